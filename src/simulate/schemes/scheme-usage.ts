// Follows how well the policy's words fit the log's: the events of each scheme, the attributes that no event has, and
// the actions that are nearly a scheme's. A rule that matches nothing would otherwise look like a rule that was kept.

import { referencesIn } from "../../analysis/checks/support/scheme-edges.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { type Form, matchForm } from "../../compile/form.js";
import { isImported } from "../../compile/kubernetes.js";
import { leavesIn } from "../../compile/lower-condition.js";
import { type Named, NONE } from "../../compile/name-table.js";
import type { Never, Policy, Scheme } from "../../compile/policy.js";
import { detached } from "../../source/detached.js";
import type { HistoryEvent } from "../../source/event.js";
import { listsBy } from "../../source/multimap.js";
import { isMisspelling } from "../../source/suggest.js";
import type { Instance } from "../occurrence.js";
import type { Store } from "../store/store.js";

/** A log with more different actions than this has some of them looked at more than once. */
const MOST_REMEMBERED_ACTIONS = 10_000;

/** A row of the store. */
export interface SchemeTotals {
  events: number;
  /** Of the log's actions that are nearly the scheme's and that no scheme or obligation names, the first by the alphabet. */
  nearly: string | undefined;
}

/** The schemes that some rule refers to, and those that are `in` them. */
function schemesInUse(policy: Policy): Scheme[] {
  const edges = policy.schemes.flatMap(({ index, parents }) =>
    parents.map(({ scheme }) => ({ index, parent: scheme })),
  );
  const children = listsBy(edges, ({ parent }) => parent);
  const used = new Set(referencesIn(policy).map(({ scheme }) => scheme));
  for (const scheme of used) for (const { index } of children.get(scheme) ?? []) used.add(index);
  return policy.schemes.filter(({ index }) => used.has(index));
}

/** An attribute that a `never` reads from the events of its scheme. */
export interface RuleAttribute {
  readonly rule: Never;
  readonly at: number;
  readonly name: string;
}

/** What `seenAttributes` holds once an event of the rule's scheme has had the attribute. */
function seenKey({ schemes }: Policy, { rule, name }: RuleAttribute): string {
  return `${schemes[rule.trigger.scheme]?.name}\0${name}`;
}

function ruleAttributes({ nevers, eventAttributes }: Policy): RuleAttribute[] {
  return nevers.flatMap((rule) => {
    // `matches _` expects that the attribute may be missing.
    const leaves = leavesIn(rule.where).filter((leaf) => leaf.kind !== "matches" || leaf.forms);
    const reads = leaves.flatMap((leaf) => ("left" in leaf ? leaf.left : []));
    const attributes = new Set(reads.flatMap(({ of, index }) => (of === "attribute" ? index : [])));
    return [...attributes].map((at) => ({ rule, at, name: eventAttributes[at]?.name as string }));
  });
}

export class SchemeUsage {
  /** By the scheme's index. */
  readonly totals: readonly SchemeTotals[];
  /** The numbers of the attributes that no event has had. */
  private unseen: number[];
  /** By scheme: those that none of its events has had. */
  private readonly unseenByRules: Map<number, RuleAttribute[]>;
  /** The actions that schemes and obligations name, and the templates that schemes have in their place. */
  private readonly named: ReadonlySet<number>;
  private readonly templates: readonly Form[];
  private wanted: Map<string, { readonly action: Named; readonly scheme: Scheme }[]> | undefined = undefined;
  private readonly seenActions = new Set<string>();
  /** By entity: whether it is the policy's name for an action that has been looked at. That spares hashing the text. */
  private readonly seenEntities: boolean[] = [];

  constructor(
    private readonly state: PolicyState,
    private readonly store: Store,
  ) {
    const { schemes, obligations, eventAttributes } = state.policy;
    const places = schemes.flatMap(({ pattern }) => pattern?.action ?? []);
    this.totals = schemes.map(({ name }) => store.schemeTotals.ensure(name, () => ({ events: 0, nearly: undefined })));
    this.unseen = eventAttributes.flatMap(({ name }, at) => (store.seenAttributes.has(name) ? [] : at));
    this.unseenByRules = listsBy(
      ruleAttributes(state.policy).filter((each) => !store.seenAttributes.has(seenKey(state.policy, each))),
      ({ rule }) => rule.trigger.scheme,
    );
    this.named = new Set([
      ...places.flatMap((place) => ("entities" in place ? place.entities : [])),
      ...obligations.map(({ action }) => action),
    ]);
    this.templates = places.flatMap((place) => ("form" in place && place.form.literals.join("") ? place.form : []));
  }

  note(event: HistoryEvent, action: number, instances: readonly Instance[]): void {
    for (let i = 0; i < instances.length; i++) {
      const { scheme } = instances[i] as Instance;
      if (i > 0 && instances.findIndex((other) => other.scheme === scheme) < i) continue;
      const totals = this.totals[scheme] as SchemeTotals;
      this.store.journal.willChange(totals);
      totals.events++;
      if (this.unseenByRules.size > 0) this.noteRuleAttributes(event, scheme);
    }
    if (this.unseen.length > 0) this.noteAttributes(event);
    if (action === NONE || !this.seenEntities[action]) this.noteAction(event.action, action);
  }

  unseenAttributes(): string[] {
    return this.unseen.map((at) => this.state.policy.eventAttributes[at]?.name as string);
  }

  /** Those that the log has, but only on other events than those that the rule has judged. */
  misplacedAttributes(): RuleAttribute[] {
    const all = [...this.unseenByRules].flatMap(([scheme, unseen]) => (this.totals[scheme]?.events ? unseen : []));
    return all.filter(({ at }) => !this.unseen.includes(at)).sort((a, b) => a.rule.index - b.rule.index);
  }

  private noteRuleAttributes(event: HistoryEvent, scheme: number): void {
    const unseen = this.unseenByRules.get(scheme);
    if (!unseen?.some(({ at }) => hasAttribute(event, at))) return;
    const left = unseen.filter(({ at }) => !hasAttribute(event, at));
    for (const each of unseen) {
      if (hasAttribute(event, each.at)) this.store.seenAttributes.set(seenKey(this.state.policy, each), true);
    }
    if (left.length > 0) this.unseenByRules.set(scheme, left);
    else this.unseenByRules.delete(scheme);
  }

  private noteAttributes(event: HistoryEvent): void {
    const has = (at: number): boolean => hasAttribute(event, at);
    if (!this.unseen.some(has)) return;
    const { eventAttributes } = this.state.policy;
    for (const at of this.unseen.filter(has)) this.store.seenAttributes.set(eventAttributes[at]?.name as string, true);
    this.unseen = this.unseen.filter((at) => !has(at));
  }

  private noteAction(text: string, action: number): void {
    const { names, order } = this.state.actions;
    if (this.seenActions.has(text)) return;
    if (this.seenActions.size === MOST_REMEMBERED_ACTIONS) this.seenActions.clear();
    this.seenActions.add(detached(text));
    if (action !== NONE) {
      while (this.seenEntities.length <= action) this.seenEntities.push(false);
      this.seenEntities[action] = names.find(text) === action;
      // A scheme on `"*"` takes every action, and so says nothing for this one's spelling.
      if (order.aboveAmong(action, this.named).some((id) => names.get(id).text !== "")) return;
    }
    if (this.templates.some((form) => matchForm(form, text, []))) return;
    for (const alike of this.wantedActions().values()) {
      const { text: meant, pattern } = (alike[0] as (typeof alike)[number]).action;
      const ends = pattern ? [meant.length - 1, meant.length, meant.length + 1] : [text.length];
      if (!ends.some((end) => isMisspelling(text.slice(0, end), meant)) || (pattern && meant.length < 5)) continue;
      for (const { scheme } of alike) {
        const totals = this.totals[scheme.index] as SchemeTotals;
        this.store.journal.willChange(totals);
        if (totals.nearly === undefined || text < totals.nearly) totals.nearly = detached(text);
      }
    }
  }

  /** The actions of the schemes in use, with the members of each group. */
  private wantedActions(): NonNullable<typeof this.wanted> {
    const { names, order } = this.state.actions;
    const actionsOf = ({ pattern }: Scheme): Named[] => {
      const place = pattern?.action;
      if (!place) return [];
      if ("form" in place) return [{ text: place.form.literals[0] as string, pattern: true }];
      const groups = place.entities.filter((id) => !names.get(id).pattern);
      const all = [...new Set([...place.entities, ...order.allBelow(groups)])].map((id) => names.get(id));
      return all.filter(({ text }) => !isImported(this.state.policy, text));
    };
    this.wanted ??= listsBy(
      schemesInUse(this.state.policy).flatMap((scheme) => actionsOf(scheme).map((action) => ({ action, scheme }))),
      ({ action }) => `${action.pattern} ${action.text}`,
    );
    return this.wanted;
  }
}

function hasAttribute({ values, lists }: HistoryEvent, at: number): boolean {
  return (values[at] ?? lists?.[at]) !== undefined;
}
