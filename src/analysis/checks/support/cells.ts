import type { Grant } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import type { PolicyState } from "../../state/policy-state.js";

/** Grants on one action and one resource. */
export type Cell = readonly [Grant, ...Grant[]];

export function cellsOf(state: PolicyState, grants: readonly Grant[]): Cell[] {
  const cells = new Map<number, Grant[]>();
  const actions = state.actions.names.size;
  for (const grant of grants) entry(cells, grant.resource * actions + grant.action, () => []).push(grant);
  return [...cells.values()] as [Grant, ...Grant[]][];
}
