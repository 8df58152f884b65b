// Writes a port graph as JSON.

import type { Edge, Key, Node, Port } from "./elements.js";
import type { PortGraph } from "./port-graph.js";
import type { Attributes, Value } from "./value.js";

export const GRAPH_VERSION = 1;

export type AttributesJson = Record<string, Value>;

export interface PortJson {
  name: string;
  attributes?: AttributesJson;
}

export interface NodeJson {
  id: Key;
  type: string;
  /** Null for a node with no name. */
  ent: Value | null;
  attributes?: AttributesJson;
  ports: PortJson[];
}

export interface EndJson {
  node: Key;
  port: string;
}

export interface EdgeJson {
  id: Key;
  type: string;
  aux: boolean;
  from: EndJson;
  to: EndJson;
  attributes?: AttributesJson;
}

export interface GraphJson {
  version: number;
  nodes: NodeJson[];
  edges: EdgeJson[];
  position: Key[];
  banned: Key[];
}

/** `{ attributes }` without the one that has a field of its own, or `{}` if none is left. */
function others(attributes: Attributes, shown?: string): { attributes?: AttributesJson } {
  if (attributes.size === (shown !== undefined && attributes.has(shown) ? 1 : 0)) return {};
  return { attributes: Object.fromEntries([...attributes].filter(([name]) => name !== shown)) };
}

export function nodeJson({ key, type, attributes, ports }: Node): NodeJson {
  return {
    id: key,
    type,
    ent: attributes.get("ent") ?? null,
    ...others(attributes, "ent"),
    ports: ports.map((port) => ({ name: port.name, ...others(port.attributes) })),
  };
}

function endJson(port: Port): EndJson {
  return { node: port.node.key, port: port.name };
}

export function edgeJson(edge: Edge): EdgeJson {
  const aux = edge.get("aux");
  return {
    id: edge.key,
    type: edge.type,
    aux: aux === true,
    from: endJson(edge.from),
    to: endJson(edge.to),
    ...others(edge.attributes, typeof aux === "boolean" ? "aux" : undefined),
  };
}

export function graphJson(graph: PortGraph): GraphJson {
  return {
    version: GRAPH_VERSION,
    nodes: graph.nodes.toArray().map(nodeJson),
    edges: graph.edges.toArray().map(edgeJson),
    position: graph.nodesIn(graph.position).map((node) => node.key),
    banned: graph.nodesIn(graph.banned).map((node) => node.key),
  };
}

/** Writes `graphJson(graph)` piece by piece, a node or an edge to a line, with no line end after the last brace. */
export function writeGraph(graph: PortGraph, write: (text: string) => void, indent: string = ""): void {
  const list = <T>(name: string, items: T[], json: (item: T) => unknown): void => {
    write(`${indent}  "${name}": [`);
    for (const [i, item] of items.entries()) write(`${i ? "," : ""}\n${indent}    ${JSON.stringify(json(item))}`);
    write(items.length > 0 ? `\n${indent}  ],\n` : "],\n");
  };
  const keys = (nodes: Node[]): string => JSON.stringify(nodes.map((node) => node.key));
  write(`{\n${indent}  "version": ${GRAPH_VERSION},\n`);
  list("nodes", graph.nodes.toArray(), nodeJson);
  list("edges", graph.edges.toArray(), edgeJson);
  write(`${indent}  "position": ${keys(graph.nodesIn(graph.position))},\n`);
  write(`${indent}  "banned": ${keys(graph.nodesIn(graph.banned))}\n${indent}}`);
}
