// Says which attributes the policy reads, and which of them hold numbers, times or lists.
// A value may travel through variables before it is compared, so each use is followed back to its attributes.
import type { WantedAttribute } from "../source/event.js";
import { type Leaf, leavesIn, slotsOf } from "./lower-condition.js";
import type { Condition, LookBack, Policy, Reading, Reference, Scheme } from "./policy.js";
import { childrenOf } from "./scheme-stages.js";

type Rules = Pick<Policy, "schemes" | "obligations" | "nevers" | "lookBacks">;

/** The parts of one scheme or rule that share its slots. */
interface RuleParts {
  readonly conditions: readonly Condition[];
  /** Those that give its variables their values. */
  readonly references: readonly Reference[];
  /** The schemes in it, if it is one. */
  readonly children: readonly (readonly [Scheme, Reference])[];
}

export function eventAttributes(names: readonly string[], rules: Rules): WantedAttribute[] {
  if (names.length === 0) return [];
  const { lookBacks } = rules;
  const partsOf = (
    own: (Condition | undefined)[],
    opening?: Reference,
    children: RuleParts["children"] = [],
  ): RuleParts => {
    const inner = own.flatMap((each) => each?.lookBacks ?? []).map((index) => lookBacks[index] as LookBack);
    return {
      conditions: [...own, ...inner.map(({ where }) => where)].filter((each) => each !== undefined),
      references: [...(opening ? [opening] : []), ...inner.map(({ scheme }) => scheme)],
      children,
    };
  };
  const children = childrenOf(rules.schemes);
  const schemes = rules.schemes.map(({ pattern, index }) => partsOf([pattern?.where], undefined, children[index]));
  const obligations = rules.obligations.map(({ where, after }) => partsOf([where], after));
  const nevers = rules.nevers.map(({ where, unless, trigger }) => partsOf([where, unless], trigger));

  const numeric = new Sources(schemes, lookBacks);
  const times = new Sources(schemes, lookBacks);
  const lists = new Set<number>();
  for (const rule of [...schemes, ...obligations, ...nevers]) {
    for (const condition of rule.conditions) {
      const leaves = leavesIn(condition);
      const sums = condition.lookBacks.filter((index) => lookBacks[index]?.kind === "sum");
      for (const index of sums) numeric.add(rule, { of: "look-back", index });
      for (const reading of leaves.flatMap(numericReadings)) numeric.add(rule, reading);
      for (const part of [...condition.binders, ...leaves]) {
        if (part.kind === "matches" && part.left.of === "attribute") lists.add(part.left.index);
      }
    }
  }
  for (const { index, by } of rules.obligations) {
    if (by !== undefined) times.add(obligations[index] as RuleParts, variable(by));
  }
  return names.map((name, index) => ({
    name,
    numeric: numeric.attributes.has(index),
    time: times.attributes.has(index),
    ...(lists.has(index) && { list: true }),
  }));
}

function variable(index: number): Reading {
  return { of: "variable", index };
}

function numericReadings(leaf: Leaf): Reading[] {
  if (leaf.kind !== "compare") return [];
  const { left, comparator, right } = leaf;
  if (typeof right !== "number" && !/[<>]/.test(comparator)) return [];
  if (typeof right !== "object") return [left];
  return [left, ...("of" in right ? [right] : right.slots.map(variable))];
}

/** The attributes from which some readings take their values. */
class Sources {
  readonly attributes = new Set<number>();
  private readonly seen = new Map<RuleParts, Set<number>>();

  constructor(
    private readonly schemes: readonly RuleParts[],
    private readonly lookBacks: readonly LookBack[],
  ) {}

  add(start: RuleParts, first: Reading): void {
    const work: [RuleParts, Reading][] = [[start, first]];
    for (const [rule, { of, index }] of work) {
      if (of === "attribute") this.attributes.add(index);
      else if (of === "variable") for (const next of this.bindersOf(rule, index)) work.push(next);
      else {
        const lookBack = this.lookBacks[index];
        if (lookBack?.kind === "sum" || lookBack?.kind === "last")
          work.push([rule, variable(lookBack.value as number)]);
      }
    }
  }

  /** Whatever may give a slot its value. Nothing, if the slot has been followed before. */
  private *bindersOf(rule: RuleParts, slot: number): Generator<[RuleParts, Reading]> {
    const seen = this.seen.get(rule) ?? new Set();
    if (seen.has(slot)) return;
    this.seen.set(rule, seen.add(slot));
    for (const { binders } of rule.conditions) {
      for (const binder of binders) if (slotsOf(binder).includes(slot)) yield [rule, binder.left];
    }
    for (const { scheme, arguments: forms } of rule.references) {
      for (const [position, form] of forms.entries()) {
        if (form?.slots.includes(slot)) yield [this.schemes[scheme] as RuleParts, variable(position)];
      }
    }
    for (const [child, { arguments: forms }] of rule.children) {
      for (const passed of forms[slot]?.slots ?? []) yield [this.schemes[child.index] as RuleParts, variable(passed)];
    }
  }
}
