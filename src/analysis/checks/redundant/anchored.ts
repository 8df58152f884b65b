import type { Subject } from "../support/subject.js";

/** Whether a category stays in use with no grant or obligation to name it. One of a family may not. */
export function isAnchored({ state }: Subject, category: number): boolean {
  return (
    state.categories.get(category).declared ||
    state.orders.auth.childrenOf(category).length + state.orders.obl.childrenOf(category).length > 0 ||
    state.membership.directIn([category]).length > 0
  );
}
