// Follows the stated edges of a policy graph.

import { endsOf } from "../../../analysis/graph/typing.js";
import { AUTH } from "../../../analysis/graph/vocabulary.js";
import type { Edge, Node } from "../../../portgraph/elements.js";

/** The seeds, and all that `next` leads to from them. */
export function closure(seeds: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(seeds);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

/** One step along the stated edges of a type: `up` is towards its second letter, or towards the broader end. */
export function along(node: Node, type: string, way: "up" | "down", wanted?: (edge: Edge) => boolean): Node[] {
  const [near, far] = way === "up" ? ([0, 1] as const) : ([1, 0] as const);
  const found: Node[] = [];
  for (const edge of node.edges(type)) {
    const ends = endsOf(edge, type);
    if (ends[near] === node && edge.get("aux") !== true && (!wanted || wanted(edge))) found.push(ends[far]);
  }
  return found;
}

export const forPermissions = (edge: Edge): boolean => edge.get("auth") === true;
export const forObligations = (edge: Edge): boolean => edge.get("obl") === true;
export const isBan = (edge: Edge): boolean => edge.get("auth") === AUTH.ban;
