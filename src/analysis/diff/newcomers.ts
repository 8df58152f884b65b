// A category may be empty as written, and what it gives would then change unseen. So each is given a made-up member.
import { type Form, isFixed, matchForm } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Policy } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import { MADE_UP } from "../checks/support/forms.js";
import { effectsOf, groupsFromLogs } from "../checks/support/possible-changes.js";
import type { PolicyState } from "../state/policy-state.js";
import type { Renames } from "./sides.js";

/** The category that a principal was made up to join, as the new version calls it. None for a real principal. */
export function joinedBy(name: string): string | undefined {
  return name.startsWith(MADE_UP) ? name.slice(MADE_UP.length) : undefined;
}

/** Puts a newcomer in each category that events can fill. The report lists what those gain and lose. */
export function addExpectedNewcomers(before: PolicyState, after: PolicyState, renames: Renames): void {
  const stillFilled = filledByEvents(after.policy);
  for (const was of filledByEvents(before.policy)) {
    const is = renames.get(was) ?? was;
    if (stillFilled.has(is)) addNewcomer(before, after, was, is);
  }
  for (const [{ policy }, other] of [
    [before, after],
    [after, before],
  ] as const) {
    const lacks = (name: string): boolean =>
      other.categories.find(name) === NONE && !other.policy.families.some(({ form }) => matchForm(form, name, []));
    for (const name of namedByEvents(policy).filter(lacks)) addNewcomer(before, after, name, name);
  }
}

/** Puts a newcomer in every category that both versions have. */
export function addAllNewcomers(before: PolicyState, after: PolicyState, renames: Renames): void {
  for (const id of before.categories.ids()) {
    const was = before.categories.name(id);
    const is = renames.get(was) ?? was;
    if (after.categories.find(is) !== NONE) addNewcomer(before, after, was, is);
  }
}

function addNewcomer(before: PolicyState, after: PolicyState, was: string, is: string): void {
  const text = MADE_UP + is;
  if ([before, after].some(({ principals }) => principals.names.find(text) !== NONE)) return;
  const [old, now] = [before.categories.find(was), after.categories.find(is)];
  if ((old === NONE || hasStandIn(before, old)) && (now === NONE || hasStandIn(after, now))) return;
  const { span } = now === NONE ? before.categories.get(old) : after.categories.get(now);
  join(before, text, old, span);
  join(after, text, now, span);
}

/** In a cluster, a group has a principal of its own name that stands for its members already. */
export function hasStandIn({ actions, principals, categories, membership }: PolicyState, category: number): boolean {
  if (!actions.names.parts) return false;
  const links = membership.linksOf(principals.names.find(categories.name(category)), "own");
  return links.length === 1 && links[0]?.to === category;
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

/** What `assign` and a log's groups name, and the categories that `set` may fill through `when`. */
function targets(policy: Policy): Form[] {
  const effects = effectsOf(policy);
  const assigned = effects.flatMap((effect) => (effect.kind === "assign" ? effect.category : []));
  const derived = effects.some(({ kind }) => kind === "set") ? policy.whens.map(({ category }) => category) : [];
  return assigned.concat(derived, groupsFromLogs(policy));
}

/** The newcomer is made even if this version lacks the category, so that it is alike in all else. */
function join(state: PolicyState, text: string, to: number, span: Span): void {
  const from = state.principals.add({ text, pattern: false }, span);
  if (to !== NONE) state.assign({ from, to, origin: { span: state.categories.get(to).span } }, "own");
}
