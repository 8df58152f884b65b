// Finds the assignments and inclusions that bring a category's grants or obligations to someone in one version only.
import { NONE } from "../../compile/name-table.js";
import type { Link } from "../../compile/policy.js";
import type { Hierarchy } from "../state/hierarchy.js";
import type { Order } from "../state/membership.js";
import type { PolicyState } from "../state/policy-state.js";
import { type Edge, linkEdge, type Side } from "./sides.js";

/** How grants or obligations get from their categories to principals. */
export interface Route {
  readonly order: Order;
  /** As bans do. */
  readonly passesUp: boolean;
}

/** An edge that may bring these items to these principals, where the other version does not. */
export interface Opening<Item> {
  readonly edge: Edge;
  readonly principals: readonly number[];
  readonly items: readonly Item[];
}

/** Below this many steps, a walk is cheaper than asking about each item. */
const SHORT_WALK = 64;

/**
 * The assignments and inclusions through which an item's category reaches a principal on this side only.
 * On any such path, one edge leaves what the other version also reaches for good, so only that edge is followed.
 */
export function* openings<Item>(
  side: Side,
  route: Route,
  stated: ReadonlyMap<number, readonly Item[]>,
): Generator<Opening<Item>> {
  if (stated.size === 0) return;
  const { here, there, across } = side;
  const [ours, theirs] = [here.orders[route.order], there.orders[route.order]];
  const twin = (category: number): number => across.category[category] as number;
  const unreached = (start: number, reached: (category: number) => boolean): Item[] =>
    beyond(ours, start, route.passesUp, stated, (category) => twin(category) !== NONE && reached(twin(category)));

  for (const holder of here.principals.names.ids()) {
    const other = across.principal[holder] as number;
    const { pattern } = here.principals.names.get(holder);
    const passesDown = !pattern || !there.membership.linksOf(other, "when").some(({ alone }) => alone);
    for (const link of assignmentsOf(here, holder)) {
      if (there.membership.link(other, twin(link.to), "own")) continue;
      const items = unreached(link.to, (category) => passesDown && reaches(there, route, category, other));
      if (items.length === 0) continue;
      yield { edge: linkEdge(side, "principal", link), items, principals: here.membership.reach(link) };
    }
  }
  for (const link of here.categories.ids().flatMap((category) => ours.linksOf(category))) {
    const [near, far] = route.passesUp ? [link.to, link.from] : [link.from, link.to];
    if (twin(near) === NONE) continue;
    const items = unreached(far, (category) =>
      route.passesUp ? theirs.reaches(category, twin(near)) : theirs.reaches(twin(near), category),
    );
    if (items.length === 0) continue;
    const principals = reachedFrom(there, route, twin(near))
      .map((principal) => side.back.principal[principal] as number)
      .filter((principal) => reaches(here, route, near, principal));
    yield { edge: linkEdge(side, "category", link), items, principals };
  }
}

/** The principals that what is stated on a category reaches. */
export function reachedFrom({ membership, orders }: PolicyState, route: Route, category: number): number[] {
  if (!route.passesUp) return membership.members([category], route.order);
  return membership.directIn(orders[route.order].allAbove([category]));
}

export function reaches(state: PolicyState, route: Route, category: number, principal: number): boolean {
  const standing = state.membership.standing(principal);
  if (!route.passesUp) return standing[route.order].has(category);
  return state.orders[route.order].aboveAmong(category, standing.direct).length > 0;
}

function assignmentsOf({ membership }: PolicyState, holder: number): Link[] {
  return membership.linksOf(holder, "own").concat(membership.linksOf(holder, "when"));
}

/** What is stated on the nodes above (or below) `start`, short of those that are `known`. It costs the less of a walk and a pass over `stated`. */
export function beyond<Item>(
  order: Hierarchy,
  start: number,
  down: boolean,
  stated: ReadonlyMap<number, readonly Item[]>,
  known: (node: number) => boolean,
): Item[] {
  if (known(start)) return [];
  let nodes = new Set([start]);
  for (const node of nodes) {
    for (const next of down ? order.childrenOf(node) : order.parentsOf(node)) if (!known(next)) nodes.add(next);
    if (nodes.size <= stated.size + SHORT_WALK) continue;
    const onTheWay = (key: number): boolean => (down ? order.reaches(key, start) : order.reaches(start, key));
    nodes = new Set([...stated.keys()].filter((key) => onTheWay(key) && !known(key)));
    break;
  }
  return [...nodes].flatMap((node) => stated.get(node) ?? []);
}
