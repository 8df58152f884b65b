// Pairs each category that is gone with the new one that takes its place.
import { NONE } from "../../compile/name-table.js";
import { runEffects } from "../../compile/run-effects.js";
import { append, listsBy } from "../../source/multimap.js";
import type { PolicyState } from "../state/policy-state.js";
import { clausesOf } from "./clauses.js";
import { unordered } from "./phrasing.js";
import { speltCategories } from "./watched.js";

/**
 * The new names of categories, by their old ones: each that is gone is paired with a new one of which the same is said.
 * No pairing can hide a gain or a loss, since those are decided request by request.
 */
export function renamedCategories(before: PolicyState, after: PolicyState): Map<string, string> {
  const renames = new Map<string, string>();
  const [gone, fresh] = [onlyIn(before, after), onlyIn(after, before)];
  if (gone.size === 0 || fresh.size === 0) return renames;
  const candidates = listsBy(descriptions(after, fresh).reverse(), ([, description]) => description);
  for (const [name, description] of descriptions(before, gone)) {
    const twin = candidates.get(description)?.pop();
    if (twin) renames.set(name, twin[0]);
  }
  return renames;
}

/** A name that events must spell cannot change freely, and a user's rule may spell any. */
function onlyIn({ categories, policy }: PolicyState, other: PolicyState): Set<number> {
  if (runEffects(policy).length > 0) return new Set();
  const spelt = new Set(speltCategories(policy));
  const isFree = (name: string): boolean => other.categories.find(name) === NONE && !spelt.has(name);
  return new Set(categories.ids().filter((id) => isFree(categories.name(id))));
}

/** For each of these categories, all that is said of it, in words that name none of them. */
function descriptions(state: PolicyState, unpaired: ReadonlySet<number>): [name: string, description: string][] {
  const { policy, categories } = state;
  const facts = new Map<number, string[]>();
  const note = (category: number, fact: () => string): void => {
    if (unpaired.has(category)) append(facts, category, fact());
  };
  const called = (category: number): string => (unpaired.has(category) ? "?" : categories.name(category));
  for (const { from, to } of policy.assignments) note(to, () => `has ${state.principals.names.label(from)}`);
  for (const { from, to, auth, obl } of policy.inclusions) {
    note(from, () => `in ${called(to)} ${auth} ${obl}`);
    note(to, () => `over ${called(from)} ${auth} ${obl}`);
  }
  for (const { kind, category, action, resource } of policy.grants) {
    note(category, () => `${kind} ${state.actions.names.label(action)} ${state.resources.names.label(resource)}`);
  }
  const naming = (name: string): string => called(categories.find(name));
  for (const { kind, key, text, categories: named } of clausesOf(policy, naming, () => "")) {
    for (const name of named) note(categories.find(name), () => `${kind} ${key} ${text}`);
  }
  return [...unpaired].map((id) => [categories.name(id), unordered(facts.get(id) ?? [])]);
}
