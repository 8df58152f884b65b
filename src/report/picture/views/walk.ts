// What the views share in following the edges of a policy graph.

import { AUTH } from "../../../analysis/graph/vocabulary.js";
import type { Edge, Node } from "../../../portgraph/elements.js";

/** The seeds, and all that `next` leads to from them. */
export function closure(seeds: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(seeds);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

export const forPermissions = (edge: Edge): boolean => edge.get("auth") === true;
export const forObligations = (edge: Edge): boolean => edge.get("obl") === true;
export const isBan = (edge: Edge): boolean => edge.get("auth") === AUTH.ban;
