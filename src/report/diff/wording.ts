// The words that the text and Markdown reports of a difference share.
import { type Access, targetWords } from "../../analysis/access-words.js";
import type { Cause, Row } from "../../analysis/diff/causes.js";
import type { ChangedRule } from "../../analysis/diff/changed-rules.js";
import type { Shift } from "../../analysis/diff/compare.js";
import type { Difference, Party } from "../../analysis/diff/difference.js";
import { listsBy } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { counted, listed } from "../../source/wording.js";

/** What the two versions are called, and how much of a report to show. */
export interface DiffSettings {
  readonly old: string;
  readonly new: string;
  /** Put before a path of the old version: the git ref and a colon, or nothing. */
  readonly oldPrefix: string;
  readonly all: boolean;
}

/** Makes a user's word safe for the format. */
export type Quote = (word: string) => string;

export const SHIFT_WORDS: Readonly<Record<Shift, string>> = {
  "undetermined>grant": "gain",
  "deny>grant": "gain, was denied",
  "grant>undetermined": "loss",
  "grant>deny": "loss, now denied",
  "undetermined>deny": "now denied",
  "deny>undetermined": "no longer denied",
  "absent>held": "now obliged",
  "held>absent": "no longer obliged",
};

/** The lists of a difference, and the shifts that put a triple or a pair in each. */
export const LISTS = {
  gained: ["undetermined>grant", "deny>grant"],
  lost: ["grant>undetermined", "grant>deny"],
  denialsGained: ["undetermined>deny", "grant>deny"],
  denialsLost: ["deny>undetermined", "deny>grant"],
  obligationsGained: ["absent>held"],
  obligationsLost: ["held>absent"],
} as const satisfies Record<string, readonly Shift[]>;

export function placeWords(
  span: Span,
  edit: Cause["edit"] | ChangedRule["change"],
  { oldPrefix }: DiffSettings,
): string {
  return `${edit === "removed" ? oldPrefix : ""}${span.source.path}:${span.source.locate(span.start).line}`;
}

export function whoWords({ parties }: Row, quote: Quote, most: number): string {
  const named = (list: readonly Party[]): string =>
    listed(
      list.slice(0, most).map(({ name }) => quote(name)),
      most,
      list.length,
    );
  const joining = parties.filter(({ newcomer }) => newcomer);
  const principals = parties.filter(({ newcomer }) => !newcomer);
  return [named(principals), joining.length > 0 && `whoever joins ${named(joining)}`].filter(Boolean).join("; ");
}

export function whatWords({ items }: Row, { access }: Difference, quote: Quote, most: number): string {
  const shown = items.slice(0, most);
  const more = items.length > most ? ` and ${counted(items.length - most, "more", "more")}` : "";
  if (shown[0]?.length === 1) return shown.map(([obligation]) => quote(obligation)).join(", ") + more;
  const phrases = [...listsBy(shown, ([action]) => action).values()].map((requests) => {
    const accesses = requests.map(([action, resource = ""]) => access(action, resource));
    return `${quote((accesses[0] as Access).action)} ${targetWords(accesses, quote)}`;
  });
  return phrases.join("; ") + more;
}

/** The totals, in one line. */
export function summaryWords({ changed }: Difference, causes: readonly Cause[]): string {
  const rows = causes.flatMap((cause) => cause.rows);
  const total = (shifts: readonly Shift[]): number =>
    rows
      .filter(({ shift }) => shifts.includes(shift))
      .reduce((sum, { parties, items }) => sum + parties.filter(({ newcomer }) => !newcomer).length * items.length, 0);
  const filled = new Set(rows.flatMap(({ parties }) => parties.filter(({ newcomer }) => newcomer)));
  const latent = changed.filter(({ details }) => details.length > 0).length;
  const counts: [count: number, one: string, many: string][] = [
    [total(LISTS.gained), "permission gained", "permissions gained"],
    [total(LISTS.lost), "permission lost", "permissions lost"],
    [total(LISTS.denialsGained), "denial added", "denials added"],
    [total(LISTS.denialsLost), "denial lifted", "denials lifted"],
    [total(LISTS.obligationsGained), "obligation imposed", "obligations imposed"],
    [total(LISTS.obligationsLost), "obligation lifted", "obligations lifted"],
    [filled.size, "category changed for whoever joins it", "categories changed for whoever joins them"],
    [changed.length - latent, "rule changed", "rules changed"],
    [latent, "other change that can matter", "other changes that can matter"],
  ];
  const parts = counts.filter(([count]) => count > 0).map(([count, one, many]) => counted(count, one, many));
  return parts.length > 0 ? parts.join(", ") : "no difference";
}
