import { type Form, isFixed, matchForm } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Policy } from "../../compile/policy.js";
import type { PolicyState } from "../state/policy-state.js";

/** Starts the name of a stand-in. It is half of a surrogate pair, so that no pattern but `"*"` lies above one. */
const MARK = "\udfff";

/**
 * A category that events fill may be empty as written, and what it gives would then change unseen. So each gets a
 * stand-in for whoever joins it. Gives the categories' names by the names of their stand-ins.
 */
export function addNewcomers(
  before: PolicyState,
  after: PolicyState,
  renames: ReadonlyMap<string, string>,
): Map<string, string> {
  const newcomers = new Map<string, string>();
  const add = (was: string, is: string): void => {
    const text = MARK + is;
    if ([before, after].some(({ principals }) => principals.names.find(text) !== NONE)) return;
    join(before, text, was);
    join(after, text, is);
    newcomers.set(text, is);
  };
  const stillFilled = filledByEvents(after.policy);
  for (const name of filledByEvents(before.policy)) {
    if (stillFilled.has(renames.get(name) ?? name)) add(name, renames.get(name) ?? name);
  }
  for (const [{ policy }, other] of [
    [before, after],
    [after, before],
  ] as const) {
    const lacks = (name: string): boolean =>
      other.categories.find(name) === NONE && !other.policy.families.some(({ form }) => matchForm(form, name, []));
    for (const name of namedByEvents(policy).filter(lacks)) add(name, name);
  }
  return newcomers;
}

/** The categories whose names come from an event's own text, as in `assign $who to $role`. */
export function namedByEvents(policy: Policy): string[] {
  const { category } = policy.names;
  const open = targets(policy).filter((form) => !isFixed(form));
  const names = open.length > 0 ? category.ids().map((id) => category.name(id)) : [];
  return names.filter((name) => open.some((form) => matchForm(form, name, [])));
}

function filledByEvents(policy: Policy): Set<string> {
  const direct = targets(policy);
  const inherited = direct.every(isFixed) ? [] : policy.families.flatMap(({ parents }) => parents);
  const fixed = direct.concat(inherited).filter(isFixed);
  return new Set(fixed.map(({ literals }) => literals.join("")).concat(namedByEvents(policy)));
}

/** What `assign` names, and the categories that `set` may fill through `when`. */
function targets({ reactions, whens }: Policy): Form[] {
  const effects = reactions.flatMap((reaction) => reaction.effects);
  const assigned = effects.flatMap((effect) => (effect.kind === "assign" ? effect.category : []));
  return assigned.concat(effects.some(({ kind }) => kind === "set") ? whens.map(({ category }) => category) : []);
}

function join(state: PolicyState, text: string, category: string): void {
  const to = state.categories.find(category);
  if (to === NONE) return;
  const { span } = state.categories.get(to);
  const from = state.principals.add({ text, pattern: false }, span);
  state.assign({ from, to, origin: { span } }, "own");
}
