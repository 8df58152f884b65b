// Finds the edges that are stated twice, and the grants that are on one request.
import type { Grant, Inclusion, Link } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { ORDERS, type PolicyState } from "../../state/policy-state.js";

/** For each edge that says nothing new, the one that says it already. */
export type Repeats<Edge> = ReadonlyMap<Edge, Edge>;

export function repeats<Edge>(edges: readonly Edge[], keyOf: (edge: Edge) => string | number): Repeats<Edge> {
  const firsts = new Map<string | number, Edge>();
  const found = new Map<Edge, Edge>();
  for (const edge of edges) {
    const key = keyOf(edge);
    const first = firsts.get(key);
    if (first) found.set(edge, first);
    else firsts.set(key, edge);
  }
  return found;
}

export function linkRepeats<Edge extends Link>(links: readonly Edge[]): Repeats<Edge> {
  const width = links.reduce((most, { to }) => Math.max(most, to), 0) + 1;
  return repeats(links, ({ from, to }) => from * width + to);
}

/** One in both orders makes one in a single order a repeat, whichever is written first. */
export function inclusionRepeats(inclusions: readonly Inclusion[]): Repeats<Inclusion> {
  const both = inclusions.filter(({ auth, obl }) => auth && obl);
  if (both.length === inclusions.length) return linkRepeats(both);
  const single = inclusions.filter(({ auth, obl }) => auth !== obl);
  return new Map(ORDERS.flatMap((order) => [...linkRepeats(both.concat(single.filter((link) => link[order])))]));
}

export function grantRepeats({ policy, grants }: PolicyState): Repeats<Grant> {
  const found = new Map<Grant, Grant>();
  for (const grant of policy.grants) {
    const first = grants[grant.kind].find(grant.category, grant.action, grant.resource);
    if (first && first !== grant) found.set(grant, first);
  }
  return found;
}

export function distinct<Edge>(edges: readonly Edge[], repeated: Repeats<Edge>): readonly Edge[] {
  return repeated.size === 0 ? edges : edges.filter((edge) => !repeated.has(edge));
}

/** Grants on one action and one resource. */
export type SameRequest = readonly [Grant, ...Grant[]];

export function byRequest(state: PolicyState, grants: readonly Grant[]): SameRequest[] {
  const groups = new Map<number, Grant[]>();
  const actions = state.actions.names.size;
  for (const grant of grants) entry(groups, grant.resource * actions + grant.action, () => []).push(grant);
  return [...groups.values()] as [Grant, ...Grant[]][];
}
