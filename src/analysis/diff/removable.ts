// The assignments and grants that reactions can take away. `diff` compares them word for word, and the rest without them.
import type { Grant, Link, PrincipalAttribute, When } from "../../compile/policy.js";
import { listsBy } from "../../source/multimap.js";
import { fitting, mayGive, overlap } from "../checks/support/forms.js";
import { PossibleChanges } from "../checks/support/possible-changes.js";
import type { Basis } from "../state/membership.js";
import type { PolicyState } from "../state/policy-state.js";

export interface Assignment {
  readonly link: Link;
  readonly basis: Basis;
}

export interface Removable {
  /** Those that can go one by one. */
  readonly assignments: readonly Assignment[];
  /** Those that `unassign … from _` takes from a principal all at once. */
  readonly together: readonly Assignment[];
  readonly grants: readonly Grant[];
  /** Those that a `when` reads beside another attribute that an effect sets. */
  readonly attributes: readonly PrincipalAttribute[];
}

/** With a `run` effect it is everything, since a user's rule may read or remove any of it. */
export function removableIn(state: PolicyState): Removable {
  const { policy, membership, principals, categories } = state;
  const possible = new PossibleChanges(state);
  const { unbounded } = possible;
  const settable = new Set(possible.of("set").map(({ attribute }) => attribute));
  const changing = policy.whens.filter(({ attributes }) => unbounded || attributes.some((name) => settable.has(name)));
  const unstable = new Set(changing.flatMap(({ category }) => fitting(categories, category)));
  const unassigns = possible.of("unassign");
  const assignments: Assignment[] = [];
  const together: Assignment[] = [];
  for (const link of unbounded || unassigns.length > 0 ? policy.assignments : []) {
    const holder = principals.names.get(link.from);
    const effects = unassigns.filter(
      ({ who, category }) => mayGive(who, holder) && (!category || mayGive(category, categories.get(link.to))),
    );
    if (unbounded || effects.some(({ category }) => category || holder.pattern))
      assignments.push({ link, basis: "own" });
    else if (effects.length > 0) together.push({ link, basis: "own" });
  }
  for (const principal of unstable.size > 0 ? principals.names.ids() : []) {
    for (const link of membership.linksOf(principal, "when")) {
      if (unstable.has(link.to)) assignments.push({ link, basis: "when" });
    }
  }
  const revokes = unbounded || possible.of("revoke").length > 0;
  const grants = revokes ? Object.values(state.grants).flatMap((index) => index.all()) : [];
  const awaited = awaitedAttributes(policy.whens, changing, settable);
  return {
    assignments,
    together,
    grants: grants.filter((grant) => unbounded || possible.mayRevoke(grant)),
    attributes: policy.attributes.filter(({ name }) => unbounded || awaited.has(name)),
  };
}

/** The attributes whose values may come to count once another is set. Several `when`s can fill one category. */
function awaitedAttributes(
  all: readonly When[],
  changing: readonly When[],
  settable: ReadonlySet<string>,
): Set<string> {
  const byName = listsBy(all, ({ category }) => (category.slots.length > 0 ? undefined : category.literals[0]));
  return new Set(
    changing.flatMap(({ category }) => {
      const near =
        category.slots.length > 0 ? all : [undefined, category.literals[0]].flatMap((key) => byName.get(key) ?? []);
      const read = near.filter((when) => overlap(when.category, category)).flatMap(({ attributes }) => attributes);
      return read.filter((name) => read.some((other) => other !== name && settable.has(other)));
    }),
  );
}

/** Runs `compare` while each state lacks its list of assignments and its list of grants, unless all those are empty. */
export function without(
  states: readonly PolicyState[],
  assignments: readonly (readonly Assignment[])[],
  grants: readonly (readonly Grant[])[],
  compare: () => void,
): void {
  if ([...assignments, ...grants].every(({ length }) => length === 0)) return;
  states.forEach((state, at) => {
    for (const { link, basis } of assignments[at] ?? []) state.unassign(link.from, link.to, basis);
    for (const { kind, category, action, resource } of grants[at] ?? []) state.revoke(kind, category, action, resource);
  });
  compare();
  states.forEach((state, at) => {
    for (const { link, basis } of assignments[at] ?? []) state.assign(link, basis);
    for (const grant of grants[at] ?? []) state.grant(grant);
  });
}
