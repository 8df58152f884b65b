import type { Cause, Row } from "../../analysis/diff/causes.js";
import type { ChangedRule } from "../../analysis/diff/changed-rules.js";
import type { Shift } from "../../analysis/diff/cohorts.js";
import type { Difference, Party } from "../../analysis/diff/difference.js";
import { listsBy } from "../../analysis/diff/lists.js";
import { type Span, textOf } from "../../source/source.js";
import { counted, listed } from "../../source/wording.js";

/** What the two versions are called, and how much of a report to show. */
export interface Compared {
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

const LONGEST_STATEMENT = 100;

export function placeWords(span: Span, edit: Cause["edit"] | ChangedRule["change"], { oldPrefix }: Compared): string {
  return `${edit === "removed" ? oldPrefix : ""}${span.source.path}:${span.source.locate(span.start).line}`;
}

/** A statement on one line. Of a long one, its start and then the word that matters. */
export function statementWords({ statement, word }: { statement: Span; word: Span }): string {
  const { source, start, end } = statement;
  const flat = (length: number): string =>
    source.text.slice(start, Math.min(end, start + length)).replace(/\s*[\r\n]\s*/g, " ");
  if (end - start <= LONGEST_STATEMENT) return flat(LONGEST_STATEMENT);
  const head = LONGEST_STATEMENT / 2;
  if (word.start - start < head || word.end - word.start > head) return `${flat(LONGEST_STATEMENT)}…`;
  const tail = source.text.slice(Math.max(word.end, end - head / 2), end).replace(/\s*[\r\n]\s*/g, " ");
  return `${flat(head).replace(/\S*$/, "")}… ${textOf(word)}${end - word.end > head / 2 ? ` …${tail.replace(/^\S*/, "")}` : tail}`;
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

export function whatWords({ items }: Row, quote: Quote, most: number): string {
  const shown = items.slice(0, most);
  const more = items.length > most ? ` and ${counted(items.length - most, "more", "more")}` : "";
  if (shown[0]?.length === 1) return shown.map(([obligation]) => quote(obligation)).join(", ") + more;
  const phrases = [...listsBy(shown, ([action]) => action)].map(
    ([action, requests]) => `${quote(action)} ${requests.map(([, resource = ""]) => quote(resource)).join(", ")}`,
  );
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
  const counts: [count: number, one: string, many: string][] = [
    [total(LISTS.gained), "permission gained", "permissions gained"],
    [total(LISTS.lost), "permission lost", "permissions lost"],
    [total(LISTS.denialsGained), "denial added", "denials added"],
    [total(LISTS.denialsLost), "denial lifted", "denials lifted"],
    [total(LISTS.obligationsGained), "obligation imposed", "obligations imposed"],
    [total(LISTS.obligationsLost), "obligation lifted", "obligations lifted"],
    [filled.size, "category changed for whoever joins it", "categories changed for whoever joins them"],
    [changed.length, "rule changed", "rules changed"],
  ];
  const parts = counts.filter(([count]) => count > 0).map(([count, one, many]) => counted(count, one, many));
  return parts.length > 0 ? parts.join(", ") : "no difference";
}
