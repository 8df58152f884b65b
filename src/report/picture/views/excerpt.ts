// Cuts a large graph down to the nodes near some chosen ones.

import type { Node } from "../../../portgraph/elements.js";
import { topologyOf } from "../../../portgraph/graphology.js";
import { counted, figure } from "../../../source/wording.js";
import { noted, restricted, type View } from "./view.js";

/** For a graph that cannot be folded: what lies nearest to the pinned nodes, or to the first. */
export function excerpt(view: View, most: { readonly nodes: number; readonly edges: number }): View {
  const links = view.edges.map(({ from, to }) => [from.node, to.node] as const);
  const topology = topologyOf(view.nodes, links);
  const neighbours = (node: Node): Node[] => topology.mapNeighbors(node.id, (_, other) => other.node);
  const kept = nearest([...view.pinned], view.nodes, neighbours, most.nodes);
  const part = restricted(view, (node) => kept.has(node));
  const edges = part.edges.slice(0, most.edges);
  const nodeCount = `${figure(kept.size)} of ${counted(view.nodes.length, "node")}`;
  return noted(
    { ...part, edges },
    `Only ${nodeCount} and ${figure(edges.length)} of ${counted(view.edges.length, "edge")} are drawn.`,
  );
}

/** Up to `most` nodes: the seeds, then outwards from them, and then from each spare node in turn. */
export function nearest(
  seeds: readonly Node[],
  spare: Iterable<Node>,
  next: (node: Node) => Iterable<Node>,
  most: number,
): Set<Node> {
  const kept = new Set(seeds.slice(0, most));
  const queue = [...kept];
  const spares = spare[Symbol.iterator]();
  for (let i = 0; kept.size < most; ) {
    const node = queue[i];
    const start = node ? undefined : spares.next();
    if (start?.done) break;
    if (node) i++;
    for (const other of node ? next(node) : [start?.value as Node]) {
      if (kept.size === most) break;
      if (!kept.has(other)) queue.push(other);
      kept.add(other);
    }
  }
  return kept;
}
