import type { WantedAttribute } from "../source/event.js";
import { leavesOf, readsOf } from "./lower-condition.js";
import type { Obligation, Reading, Scheme } from "./policy.js";

/** Tells the readers which attributes the policy reads, and which of them hold numbers or times. */
export function eventAttributes(
  names: readonly string[],
  schemes: readonly Scheme[],
  obligations: readonly Obligation[],
): WantedAttribute[] {
  const numeric = new Set(schemes.flatMap(numericAttributes));
  const times = new Set(deadlineSlots(schemes, obligations).flatMap(([scheme, slot]) => binding(scheme, slot)));
  return names.map((name, index) => ({ name, numeric: numeric.has(index), time: times.has(index) }));
}

/** The attributes that give a variable its value. */
function binding(scheme: Scheme, slot: number): number[] {
  const binders = scheme.pattern?.where?.binders ?? [];
  return binders.flatMap(({ left, right }) =>
    left.of === "attribute" && right.slots.includes(slot) ? left.index : [],
  );
}

function numericAttributes(scheme: Scheme): number[] {
  const attributes = ({ of, index }: Reading): number[] => (of === "attribute" ? [index] : binding(scheme, index));
  return (scheme.pattern?.where?.tests ?? [])
    .flatMap(({ test }) => leavesOf(test))
    .filter((leaf) => leaf.kind === "compare" && (typeof leaf.right === "number" || /[<>]/.test(leaf.comparator)))
    .flatMap(readsOf)
    .flatMap(attributes);
}

/** The variables of schemes whose values end up in some `by`. */
function deadlineSlots(schemes: readonly Scheme[], obligations: readonly Obligation[]): [Scheme, number][] {
  const found = new Map<string, [Scheme, number]>();
  const note = (scheme: Scheme, slot: number): unknown => found.set(`${scheme.index} ${slot}`, [scheme, slot]);
  for (const { after, by } of obligations) {
    after?.arguments.forEach((argument, position) => {
      if (by !== undefined && argument?.slots[0] === by) note(schemes[after.scheme] as Scheme, position);
    });
  }
  if (found.size === 0) return [];
  const children = schemes.map((): [Scheme, Scheme["parents"][number]][] => []);
  for (const child of schemes) for (const parent of child.parents) children[parent.scheme]?.push([child, parent]);
  for (const [scheme, position] of found.values()) {
    for (const [child, reference] of children[scheme.index] ?? []) {
      for (const slot of reference.arguments[position]?.slots ?? []) note(child, slot);
    }
  }
  return [...found.values()];
}
