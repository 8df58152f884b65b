// Narrows down who could break a claim, so that a thousand assertions do not each ask about every principal.
// Each search may give too many principals, but never too few: the judge of the claim still asks about each.
import { NONE } from "../compile/name-table.js";
import { entry } from "../source/multimap.js";
import type { Region } from "./state/entities.js";
import type { GrantIndex } from "./state/grant-index.js";
import type { PolicyState } from "./state/policy-state.js";

/** One action with one resource of a claim. */
export type Regions = readonly [action: Region, resource: Region];

/** Gives principals, and `undefined` for a step that found none, so that two searches can be run side by side. */
export type Search = Iterable<number | undefined>;

/** A permit that misses more principals than this narrows nothing down. */
const MOST_OUTSIDERS = 64;

const knownOutsiders = new WeakMap<PolicyState, { version: number; lists: Map<string, number[]> }>();

/** What the search that ends first has found. There must be at least one. */
export function quickest(searches: readonly Search[]): Set<number> {
  const running = searches.map((search) => ({ steps: search[Symbol.iterator](), found: new Set<number>() }));
  for (;;) {
    for (const { steps, found } of running) {
      const { done, value } = steps.next();
      if (done) return found;
      if (value !== undefined) found.add(value);
    }
  }
}

export function* everyone({ principals: { names } }: PolicyState): Search {
  for (let id = 0; id < names.size; id++) if (names.has(id)) yield id;
}

/** Those that these names and patterns stand for, with `NONE` for a name that the policy does not know. */
export function* namedBy({ principals: { order } }: PolicyState, regions: readonly Region[]): Search {
  for (const { own, roots } of regions) {
    yield own;
    const seen = new Set(roots);
    for (const principal of roots) yield principal;
    for (const principal of seen) {
      for (const child of order.childrenOf(principal)) {
        seen.add(child);
        yield child;
      }
    }
  }
}

/** The members of some categories. Members of an `exempt` one may be left out. */
export function* membersOf(state: PolicyState, categories: readonly number[], exempt: readonly number[] = []): Search {
  const { auth } = state.orders;
  const exempted = new Set(exempt);
  const seen = new Set(categories);
  for (const category of seen) {
    if (exempted.size > 0 && auth.aboveAmong(category, exempted).length > 0) continue;
    for (const assigned of state.membership.assignedTo(category)) {
      yield* namedBy(state, [state.principals.regionOf(assigned)]);
    }
    for (const child of auth.childrenOf(category)) {
      seen.add(child);
      yield undefined;
    }
  }
}

/** Those who may be granted some of an access. Members of an `exempt` category may be left out. */
export function* mayBeGranted(state: PolicyState, access: readonly Regions[], exempt: readonly number[] = []): Search {
  const { permit, forbid } = state.grants;
  for (const regions of access) {
    const permitted = permit.overlapping(...regions).map(({ category }) => category);
    yield* membersOf(state, permitted, exempt.concat(categoriesCovering(forbid, regions)));
  }
}

/** Those among the named who may be refused some of an access. */
export function* mayBeRefused(state: PolicyState, named: readonly Region[], access: readonly Regions[]): Search {
  const { permit, ban, forbid } = state.grants;
  for (const regions of access) {
    const permitted = categoriesCovering(permit, regions);
    let outsiders: number[] | undefined;
    for (const category of permitted) {
      outsiders ??= fewOutsiders(state, named, [category]);
      yield undefined;
    }
    yield* outsiders ?? fewOutsiders(state, named, permitted) ?? namedBy(state, named);
    const denials = forbid.overlapping(...regions).concat(ban.overlapping(...regions));
    for (const denial of denials) yield* state.reachedBy(denial);
  }
}

/** The categories with a grant that covers the whole of both regions. */
export function categoriesCovering(grants: GrantIndex, [action, resource]: Regions): number[] {
  if (action.own === NONE || resource.own === NONE) return [];
  return grants.covering(action.own, resource.own).map(({ category }) => category);
}

/** Those among the named who are in none of the categories, unless they are many. Kept until the state changes. */
function fewOutsiders(state: PolicyState, named: readonly Region[], categories: number[]): number[] | undefined {
  let known = knownOutsiders.get(state);
  if (known?.version !== state.version) known = { version: state.version, lists: new Map() };
  knownOutsiders.set(state, known);
  const key = JSON.stringify([
    named.map((region) => region.named).map(({ text, pattern }) => [text, pattern]),
    categories,
  ]);
  const list = entry(known.lists, key, () => {
    const wanted = new Set(categories);
    const outsiders: number[] = [];
    for (const principal of namedBy(state, named)) {
      if (principal === undefined || state.membership.standing(principal).auth.meets(wanted)) continue;
      if (outsiders.push(principal) > MOST_OUTSIDERS) break;
    }
    return outsiders;
  });
  return list.length > MOST_OUTSIDERS ? undefined : list;
}
