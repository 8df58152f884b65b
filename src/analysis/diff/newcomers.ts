import { type Form, isFixed, matchForm } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Policy } from "../../compile/policy.js";
import type { PolicyState } from "../state/policy-state.js";

/** Starts the name of a stand-in. It is half of a surrogate pair, so that no pattern but `"*"` lies above one. */
const MARK = "\udfff";

/**
 * A category that events fill may be empty as written, and what it gives would then change unseen. So each that both
 * versions can fill gets a stand-in for whoever joins it. Gives the categories' names by stand-in, numbered as in `after`.
 */
export function addNewcomers(
  before: PolicyState,
  after: PolicyState,
  renames: ReadonlyMap<string, string>,
): Map<number, string> {
  const newcomers = new Map<number, string>();
  const stillFilled = filledByEvents(after.policy);
  for (const name of filledByEvents(before.policy)) {
    const newName = renames.get(name) ?? name;
    if (!stillFilled.has(newName)) continue;
    const text = MARK + newName;
    if ([before, after].some(({ principals }) => principals.names.find(text) !== NONE)) continue;
    join(before, text, name);
    newcomers.set(join(after, text, newName), newName);
  }
  return newcomers;
}

function filledByEvents({ reactions, whens, families, names }: Policy): Set<string> {
  const effects = reactions.flatMap((reaction) => reaction.effects);
  const assigned = effects.flatMap((effect) => (effect.kind === "assign" ? effect.category : []));
  const derived = effects.some(({ kind }) => kind === "set") ? whens.map(({ category }) => category) : [];
  const direct: Form[] = assigned.concat(derived);
  const open = direct.filter((form) => !isFixed(form));
  const inherited = open.length > 0 ? families.flatMap(({ parents }) => parents) : [];
  const fixed = direct.concat(inherited).filter(isFixed);
  const stated = open.length > 0 ? names.category.ids().map((id) => names.category.name(id)) : [];
  const fitting = stated.filter((name) => open.some((form) => matchForm(form, name, [])));
  return new Set(fixed.map(({ literals }) => literals.join("")).concat(fitting));
}

function join(state: PolicyState, text: string, category: string): number {
  const to = state.categories.find(category);
  const { span } = state.categories.get(to);
  const from = state.principals.add({ text, pattern: false }, span);
  state.assign({ from, to, origin: { span } }, "own");
  return from;
}
