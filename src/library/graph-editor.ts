import type { Edge, Node } from "../portgraph/elements.js";
import { edgeJson, graphJson, nodeJson } from "../portgraph/graph-json.js";
import { JsonField } from "../portgraph/json-field.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { existing, readEdge, readNode } from "../portgraph/read-graph.js";
import type { GraphEditor } from "./rewriting-types.js";

/** What an update function gets. Its arguments are checked as a graph file is, with `name` for the file's name. */
export function graphEditor(graph: PortGraph, name: string): GraphEditor {
  const argument = (label: string, raw: unknown): JsonField => new JsonField({ [label]: raw }, name).get(label);
  const node = (id: unknown): Node => existing(argument("id", id), (key) => graph.node(key), "node");
  const edge = (id: unknown): Edge => existing(argument("id", id), (key) => graph.edge(key), "edge");
  const set = (element: Node | Edge, attribute: unknown, value: unknown): void =>
    graph.set(element, argument("attribute", attribute).text(), argument("value", value).value());
  return {
    snapshot: () => graphJson(graph),
    nodes: (type) => graph.index(type).nodes.toArray().map(nodeJson),
    edgesOf: (id) => node(id).edges().map(edgeJson),
    addNode: (added) => readNode(graph, argument("node", added), undefined).key,
    addEdge: (added) => readEdge(graph, argument("edge", added), (key) => graph.node(key), undefined).key,
    removeNode: (id) => graph.remove(node(id)),
    removeEdge: (id) => graph.remove(edge(id)),
    setNode: (id, attribute, value) => set(node(id), attribute, value),
    setEdge: (id, attribute, value) => set(edge(id), attribute, value),
  };
}
