// A category that comes into use stays in use. It is the one change that no later effect can undo or hide.
import type { Form } from "../../compile/form.js";
import type { Effect, Policy } from "../../compile/policy.js";
import { agree, type Shape } from "./partition.js";

/** The parents of families that may be in no family themselves. An effect that names one does nothing until it is in use. */
function bareParents({ families }: Policy): Form[] {
  const isPlain = ({ slots }: Form): boolean => new Set(slots).size === slots.length;
  const declared = new Set(families.flatMap(({ form }) => (isPlain(form) ? JSON.stringify(form.literals) : [])));
  return families
    .flatMap(({ parents }) => parents)
    .filter(({ slots, literals }) => slots.length > 0 && !declared.has(JSON.stringify(literals)));
}

/** Whether it matters that a category comes into use with no member: a ban passes up from it, or its parent becomes usable. */
export function isUseSeen(policy: Policy): boolean {
  return policy.familyGrants.some(({ kind }) => kind === "ban") || bareParents(policy).length > 0;
}

/** Where these effects run several times in one step, whether only the last run with each set of values matters. */
export function isLastRunEnough(effects: readonly Effect[], policy: Policy): boolean {
  const bare = bareParents(policy).map(endsOf);
  const mixed = policy.whens.filter(({ category, attributes }) => category.slots.length > 0 && attributes.length > 1);
  return effects.every((effect) => {
    if (effect.kind === "set") return mixed.every(({ attributes }) => !attributes.includes(effect.attribute));
    const category = categoryOf(effect);
    return !category?.slots.length || bare.every((parent) => !agree(parent, endsOf(category)));
  });
}

export function categoryOf(effect: Effect): Form | undefined {
  return "grant" in effect ? effect.grant.category : "category" in effect ? effect.category : undefined;
}

function endsOf({ literals }: Form): Shape {
  return { prefix: literals[0] as string, suffix: literals.at(-1) as string };
}
