// A port graph as a graphology graph: for the library's users, for export, and to search it with graphology's library.
// Rewriting does not work on this form, since keeping it current nearly doubles the cost of each event.

import { MultiDirectedGraph } from "graphology";
import type { Edge, Node } from "./elements.js";
import type { Value } from "./value.js";

export type Fields = Record<string, Value>;

/** A copy with plain attributes. A node's key is its type and its name, such as `P:ann`; an edge names its two ports. */
export function graphologyCopy(nodes: Iterable<Node>, edges: Iterable<Edge>): MultiDirectedGraph<Fields, Fields> {
  const graph = new MultiDirectedGraph<Fields, Fields>();
  const keys = new Map<Node, string>();
  for (const node of nodes) {
    let key = `${node.type}:${node.get("ent") ?? node.key}`;
    while (graph.hasNode(key)) key += `#${node.id}`;
    keys.set(node, graph.addNode(key, { type: node.type, ...Object.fromEntries(node.attributes) }));
  }
  for (const { id, type, attributes, from, to } of edges) {
    const fields = { type, ...Object.fromEntries(attributes), fromPort: from.name, toPort: to.name };
    graph.addEdgeWithKey(`e${id}`, keys.get(from.node), keys.get(to.node), fields);
  }
  return graph;
}

/** Only which node leads to which, for a search. A node's key is its `id`, and its one attribute is the node itself. */
export type Topology = MultiDirectedGraph<{ node: Node }>;

export function topologyOf(nodes: Iterable<Node>, links: Iterable<readonly [from: Node, to: Node]>): Topology {
  const graph: Topology = new MultiDirectedGraph();
  for (const node of nodes) graph.addNode(node.id, { node });
  for (const [from, to] of links) graph.addEdge(from.id, to.id);
  return graph;
}
