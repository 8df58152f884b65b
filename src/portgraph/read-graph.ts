// Reads a port graph from JSON.

import { nfc } from "../source/normal-form.js";
import type { Source } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { type Edge, type Key, MAIN, type Node, type Port, Region } from "./elements.js";
import { GRAPH_VERSION } from "./graph-json.js";
import { JsonField } from "./json-field.js";
import { PortGraph } from "./port-graph.js";
import { type Attributes, NO_ATTRIBUTES, type Value } from "./value.js";

type FindNode = (key: Key) => Node | undefined;

const NODE_FIELDS = ["id", "type", "ports", "attributes"];
const PORT_FIELDS = ["name", "attributes"];
const EDGE_FIELDS = ["id", "type", "from", "to", "attributes"];
/** A node's ports are searched in turn. */
const MOST_PORTS = 10_000;

/** Reads a GRAPH, or the JSON output of a run that had one result. */
export function readGraph(source: Source): PortGraph {
  const document = JsonField.parse(source);
  if (document.get("results").isAbsent || !document.get("nodes").isAbsent) return graphFrom(document);
  const [result, other] = document.get("results").items();
  if (result && !other) return graphFrom(result.get("graph"));
  throw document.get("results").error("should hold exactly one result", "save the `graph` of the result that you want");
}

export function graphFrom(field: JsonField): PortGraph {
  checkVersion(field.get("version"), GRAPH_VERSION);
  const graph = new PortGraph();
  const nodes = new Map<string, Node>();
  const find: FindNode = (key) => nodes.get(String(key));
  for (const item of field.get("nodes").items()) {
    const key = newKey(item.get("id"), find);
    nodes.set(String(key), readNode(graph, item, key));
  }
  const misnamed = ["links", "Edges", "edge"].find((name) => field.get("edges").isAbsent && !field.get(name).isAbsent);
  if (misnamed) throw field.get(misnamed).error("should be called `edges`");
  const items = field.get("edges").optionalItems();
  // Edges need no ids. They are kept if all have one, as in a trace, whose steps refer to them.
  const keyed = items.every((item) => !item.get("id").isAbsent);
  const edges = new Map<string, Edge>();
  for (const item of items) {
    const key = keyed ? newKey(item.get("id"), (id) => edges.get(String(id))) : undefined;
    const edge = readEdge(graph, item, find, key);
    if (keyed) edges.set(String(key), edge);
  }
  for (const name of ["position", "banned"] as const) {
    if (field.get(name).isAbsent) continue;
    const region = Region.of(
      field
        .get(name)
        .items()
        .map((item) => existing(item, find, "node")),
    );
    graph.locate(name, region.listed.size === nodes.size ? new Region(true) : region);
  }
  return graph;
}

export function checkVersion(field: JsonField, known: number): void {
  if (field.isAbsent || field.raw === known) return;
  if (typeof field.raw !== "number") throw field.expected("a number");
  throw field.error(`is ${field.raw}, and this cbaco reads version ${known}`, "a later cbaco may read it");
}

export function newKey(field: JsonField, find: (key: Key) => unknown): Key {
  if (find(field.key())) throw field.error(`is ${quoted(String(field.raw))}, an id that is already taken`);
  return field.key();
}

export function existing<Found>(field: JsonField, find: (key: Key) => Found | undefined, what: string): Found {
  const found = find(field.key());
  if (!found) throw field.error(`is ${quoted(String(field.raw))}, but no ${what} has that id`);
  return found;
}

/** A node that lists no ports gets those that its edges name. */
export function readNode(graph: PortGraph, field: JsonField, key: Key | undefined): Node {
  const ports = new Map<string, Attributes>();
  for (const port of field.get("ports").optionalItems()) {
    const name = (port.isObject ? port.get("name") : port).text();
    if (ports.has(name)) throw port.error(`is a second port called ${quoted(name)}`);
    if (ports.size >= MOST_PORTS) throw port.error(`is past the limit of ${MOST_PORTS} ports to a node`);
    ports.set(name, port.isObject ? attributesOf(port, PORT_FIELDS) : NO_ATTRIBUTES);
  }
  const node = graph.addNode(field.get("type").text(), attributesOf(field, NODE_FIELDS), [...ports.keys()], key);
  for (const port of node.ports) {
    for (const [name, value] of ports.get(port.name) as Attributes) graph.set(port, name, value);
  }
  if (!field.get("ports").isAbsent) portsListed.add(node);
  return node;
}

const portsListed = new WeakSet<Node>();

export function readEdge(graph: PortGraph, field: JsonField, find: FindNode, key: Key | undefined): Edge {
  const end = (side: JsonField): Port => {
    const node = existing(side.isObject ? side.get("node") : side, find, "node");
    const name = side.isObject ? side.get("port").text(MAIN) : MAIN;
    if (!node.port(name) && (portsListed.has(node) || node.ports.length >= MOST_PORTS)) {
      throw side.error(`is at the port ${quoted(name)}, which node ${quoted(String(node.key))} does not list`);
    }
    return graph.port(node, name);
  };
  const attributes = attributesOf(field, EDGE_FIELDS);
  return graph.addEdge(field.get("type").text(""), end(field.get("from")), end(field.get("to")), attributes, key);
}

/** Those under `attributes`, and any field that is not one of the format's `own`. */
function attributesOf(field: JsonField, own: readonly string[]): Attributes {
  const attributes = new Map<string, Value>();
  const nested = field.get("attributes");
  const label = own === PORT_FIELDS ? "name" : "type";
  for (const holder of [field, nested]) {
    for (const name of holder.names()) {
      if (holder === field && own.includes(name)) continue;
      if (name === label || attributes.has(nfc(name))) throw holder.get(name).error("is given twice");
      const value = holder.get(name).value();
      const isDefault = own === EDGE_FIELDS && name === "aux" && value === false;
      if (value !== undefined && !isDefault) attributes.set(nfc(name), value);
    }
  }
  return attributes.size > 0 ? attributes : NO_ATTRIBUTES;
}
