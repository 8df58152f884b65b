// A view is the part of a graph that is to be shown.

import type { Edge, Element, Node } from "../../../portgraph/elements.js";
import { PortGraph } from "../../../portgraph/port-graph.js";
import { tonesOf } from "../marks.js";
import type { Tone } from "../picture.js";

/** Some of a graph's nodes and edges, and perhaps folded ones that stand for several. Views never change the graph. */
export interface View {
  readonly nodes: readonly Node[];
  readonly edges: readonly Edge[];
  /** What each folded node or edge stands for, in the graph itself. */
  readonly folded: ReadonlyMap<Element, readonly Element[]>;
  /** Nodes that the user asked about, which are never folded or left out. */
  readonly pinned: ReadonlySet<Node>;
  /** Judged on the whole graph, so that a node has one colour in every view. */
  readonly tone: (node: Node) => Tone;
  readonly notes: readonly string[];
  /** A line for the caption of some nodes. */
  readonly remarks?: ReadonlyMap<Node, string>;
}

export function viewOf(graph: PortGraph, { auxiliary = false }: { readonly auxiliary?: boolean } = {}): View {
  let tone: View["tone"] | undefined;
  return {
    nodes: graph.nodes.toArray(),
    edges: graph.edges.toArray().filter((edge) => auxiliary || edge.get("aux") !== true),
    folded: new Map(),
    pinned: new Set(),
    tone(node: Node): Tone {
      tone ??= tonesOf(graph);
      return tone(node);
    },
    notes: [],
  };
}

/** The nodes that are wanted, and the wanted edges between them. */
export function restricted(view: View, wanted: (node: Node) => boolean, wantedEdge?: (edge: Edge) => boolean): View {
  const kept = new Set(view.nodes.filter(wanted));
  const isKept = (edge: Edge): boolean => kept.has(edge.from.node) && kept.has(edge.to.node);
  return {
    ...view,
    nodes: [...kept],
    edges: view.edges.filter((edge) => isKept(edge) && (wantedEdge?.(edge) ?? true)),
  };
}

export function noted(view: View, note: string): View {
  return { ...view, notes: [...view.notes, note] };
}

export function membersOf<Member extends Element>(view: View, element: Member): readonly Member[] {
  return (view.folded.get(element) as readonly Member[] | undefined) ?? [element];
}

/** A view as a graph of its own, with the same ids. */
export function graphOf(view: View): PortGraph {
  const graph = new PortGraph();
  const copies = new Map<Node, Node>();
  for (const node of view.nodes) {
    const copy = graph.addNode(node.type, node.attributes, [], node.key);
    for (const { name, attributes } of node.ports) graph.port(copy, name).attributes = attributes;
    copies.set(node, copy);
  }
  for (const { type, from, to, attributes, key } of view.edges) {
    const source = graph.port(copies.get(from.node) as Node, from.name);
    graph.addEdge(type, source, graph.port(copies.get(to.node) as Node, to.name), attributes, key);
  }
  return graph;
}
