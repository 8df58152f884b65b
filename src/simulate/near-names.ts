// Warns of an event whose action or resource the policy does not know, though it is one slip from a name that a denial
// or a scheme has. Under a permit on `"*"`, or with no category, such an event would pass with no doubt at all.
// So would one that nearly does a duty's action, while that duty is pending.
import type { PolicyState } from "../analysis/state/policy-state.js";
import { isImported } from "../compile/kubernetes.js";
import { type Entity, labelOf, NONE } from "../compile/name-table.js";
import type { Policy } from "../compile/policy.js";
import { PrefixTree } from "../compile/prefix-tree.js";
import { detached } from "../source/detached.js";
import type { HistoryEvent } from "../source/event.js";
import { isMisspelling } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import type { Warning, Warnings } from "./records/warnings.js";
import type { SchemeTotals } from "./schemes/scheme-usage.js";

type Kind = "action" | "resource";
type Wanted = Pick<Entity, "text" | "pattern" | "span">;

/** Shorter names are all near each other. */
const SHORTEST = 5;
/** Each unknown name is compared with so many. */
const MOST_WANTED = 64;
const MOST_REMEMBERED = 10_000;

export class NearNames {
  private readonly wanted: Record<Kind, Wanted[]>;
  /** The entity `"*"`, which says nothing for a name's spelling. */
  private readonly anything: Record<Kind, number>;
  /** How the schemes' resource templates start. */
  private readonly templates = new PrefixTree();

  /** The obligations' actions that no scheme has, and for each unknown action so far, the one that it nearly is. */
  private readonly dutyActions: readonly Wanted[];
  private readonly nearDutyActions = new Map<string, Wanted | null>();

  constructor(
    { policy, grants, actions }: PolicyState,
    private readonly warnings: Warnings,
  ) {
    const { action, resource } = policy.names;
    const denials =
      grants.forbid.isEmpty && grants.ban.isEmpty ? [] : [...policy.grants].filter(({ kind }) => kind !== "permit");
    const ofSchemes = policy.schemes.flatMap(({ pattern }): Wanted[] => {
      const place = pattern?.resource;
      if (!place || "entities" in place) return place?.entities.map((id) => resource.get(id)) ?? [];
      const text = place.form.literals[0] as string;
      if (text !== "") this.templates.set(text, 0);
      return [{ text, pattern: true, span: place.form.span }];
    });
    const distinct = (all: Wanted[]): Wanted[] =>
      [...new Map(all.map((each) => [labelOf(each), each])).values()]
        .filter(({ text }) => text.length >= SHORTEST)
        .slice(0, MOST_WANTED);
    this.wanted = {
      // The schemes' actions are followed by `SchemeUsage`.
      action: distinct(denials.map((denial) => action.get(denial.action)).filter(({ pattern }) => !pattern)),
      resource: distinct(ofSchemes.concat(denials.map((denial) => resource.get(denial.resource)))),
    };
    const places = policy.schemes.map(({ pattern }) => pattern?.action);
    const followed = new Set(places.flatMap((place) => (place && "entities" in place ? place.entities : [])));
    const owed = policy.obligations.flatMap((each) => (followed.has(each.action) ? [] : each.action));
    const named = owed.filter((id) => !action.get(id).pattern);
    this.dutyActions = [...new Set([...named, ...actions.order.allBelow(named)])]
      .slice(0, MOST_WANTED)
      .map((id) => actions.names.get(id))
      .filter(({ text, pattern }) => !pattern && !isImported(policy, text));
    this.anything = { action: action.find("", true), resource: resource.find("", true) };
  }

  /** `action` and `resource` are the entities that decide for the event's. */
  note(event: HistoryEvent, action: number, resource: number): void {
    const { anything, wanted, templates } = this;
    if (action === anything.action && action !== NONE) this.compare("action", event.action, event.number);
    if (this.dutyActions.length > 0 && (action === NONE || action === anything.action)) this.compareWithDuties(event);
    if (wanted.resource.length === 0 || event.resource === undefined) return;
    if ((resource === NONE || resource === anything.resource) && templates.longest(event.resource) === NONE) {
      this.compare("resource", event.resource, event.number);
    }
  }

  private compareWithDuties({ action, number }: HistoryEvent): void {
    const { nearDutyActions } = this;
    let near = nearDutyActions.get(action);
    if (near === undefined) {
      if (nearDutyActions.size === MOST_REMEMBERED) nearDutyActions.clear();
      near = this.dutyActions.find(({ text }) => isMisspelling(action, text)) ?? null;
      nearDutyActions.set(detached(action), near);
    }
    if (!near) return;
    const { text, span } = near;
    this.warnings.add(span, "near duty", number, () => ({
      message: `the log has the action ${quoted(action)}, which is nearly ${quoted(text)} and so fulfils no duty`,
      hint: "spell it as the log does; if it is another action, declare it",
    }));
  }

  private compare(kind: Kind, text: string, event: number): void {
    for (const wanted of this.wanted[kind]) {
      if (!isOneSlipFrom(text, wanted)) continue;
      this.warnings.add(wanted.span, `near ${kind}`, event, () => ({
        message: `the log has the ${kind} ${quoted(text)}, which is nearly ${quoted(labelOf(wanted))} and so escapes its rules`,
        hint: `spell it as the log does; if it is another ${kind}, declare it`,
      }));
      return;
    }
  }
}

/** The schemes that matched nothing, while another did whose resource template starts nearly as theirs does. */
export function nearTemplates({ schemes }: Policy, totals: readonly SchemeTotals[]): Warning[] {
  const templates = schemes.flatMap(({ index, name, pattern }) => {
    const form = pattern?.resource && "form" in pattern.resource ? pattern.resource.form : undefined;
    const text = form?.literals[0] ?? "";
    return form && text.length >= SHORTEST
      ? { name, text, pattern: true, span: form.span, events: totals[index]?.events }
      : [];
  });
  const matched = [...new Set(templates.flatMap(({ text, events }) => (events ? text : [])))].slice(0, MOST_WANTED);
  return templates.flatMap((idle) => {
    const near = idle.events
      ? undefined
      : matched.find((text) => !text.startsWith(idle.text) && isOneSlipFrom(text, idle));
    if (near === undefined || matched.includes(idle.text)) return [];
    const message = `${quoted(idle.name)} matched nothing, and the log has resources that start with ${quoted(near)}`;
    return { span: idle.span, message, hint: "spell it as the log does" };
  });
}

/** Letter case, or one character added, dropped, changed or swapped. `ward1` and `ward2` are two names. */
function isOneSlipFrom(given: string, { text: name, pattern }: Wanted): boolean {
  if (!pattern && Math.abs(given.length - name.length) > 1) return false;
  const [text, meant] = [given.toLowerCase(), name.toLowerCase()];
  let at = 0;
  while (at < meant.length && text[at] === meant[at]) at++;
  if (/\d/.test(`${text[at] ?? ""}${meant[at] ?? ""}`) && at < meant.length) return false;
  const goesOn = (inText: number, inMeant: number): boolean =>
    pattern
      ? inMeant < meant.length && text.startsWith(meant.slice(inMeant), inText)
      : text.slice(inText) === meant.slice(inMeant);
  if (at === meant.length) return pattern || !/\d/.test(text.slice(at));
  const isSwapped = text[at] === meant[at + 1] && text[at + 1] === meant[at];
  return goesOn(at + 1, at) || goesOn(at, at + 1) || goesOn(at + 1, at + 1) || (isSwapped && goesOn(at + 2, at + 2));
}
