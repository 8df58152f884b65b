// Writes a port graph as a Tulip file.

import { entry } from "../../source/multimap.js";
import { type Edge, type Element, MAIN, type Node } from "../elements.js";
import { nodeJson } from "../graph-json.js";
import type { PortGraph } from "../port-graph.js";
import { OWN, propertyName, spell, TULIP_VERSION } from "./spelling.js";

export interface Property {
  readonly name: string;
  readonly type: string;
  readonly defaults: readonly [node: string, edge: string];
  node?(node: Node): string;
  edge?(edge: Edge): string;
}

const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** Version 2.3 of Tulip's format. `look` is the properties that Tulip draws from. */
export function writeTulip(graph: PortGraph, look: readonly Property[], write: (text: string) => void): void {
  const [nodes, edges] = [graph.nodes.toArray(), graph.edges.toArray()];
  const numbers = new Map(nodes.map((node, i) => [node, i]));
  write('(tlp "2.3"\n(comments "A port graph, written by cbaco.")\n');
  write(
    `(nb_nodes ${nodes.length})\n(nodes${nodes.length > 0 ? " 0" : ""}${nodes.length > 1 ? `..${nodes.length - 1}` : ""})\n`,
  );
  write(`(nb_edges ${edges.length})\n`);
  for (const [i, { from, to }] of edges.entries())
    write(`(edge ${i} ${numbers.get(from.node)} ${numbers.get(to.node)})\n`);

  const open = ({ name, type, defaults }: Property): void =>
    write(`(property 0 ${type} ${quote(name)}\n(default ${defaults.map(quote).join(" ")})\n`);
  for (const property of [...structure(graph), ...look]) {
    open(property);
    const put = (kind: "node" | "edge", i: number, value: string | undefined): void => {
      if (value !== undefined && value !== property.defaults[kind === "node" ? 0 : 1])
        write(`(${kind} ${i} ${quote(value)})\n`);
    };
    for (const [i, node] of nodes.entries()) put("node", i, property.node?.(node));
    for (const [i, edge] of edges.entries()) put("edge", i, property.edge?.(edge));
    write(")\n");
  }

  const attributes = new Map<string, string[]>();
  const gather = (kind: string, elements: readonly Element[]): void => {
    for (const [i, element] of elements.entries()) {
      for (const [name, value] of element.attributes)
        entry(attributes, name, () => []).push(`(${kind} ${i} ${quote(spell(value))})\n`);
    }
  };
  gather("node", nodes);
  gather("edge", edges);
  for (const [name, lines] of attributes) {
    open({ name: propertyName(name), type: "string", defaults: ["", ""] });
    for (const line of lines) write(line);
    write(")\n");
  }
  write(")\n");
}

function structure({ position, banned }: PortGraph): Property[] {
  const id = ({ key }: Element): string => spell(key);
  const type = (element: Element): string => (element.type === "" ? "" : spell(element.type));
  const ports = (node: Node): string =>
    JSON.stringify(nodeJson(node).ports.map((port) => (port.attributes ? port : port.name)));
  return [
    { name: OWN.version, type: "int", defaults: [`${TULIP_VERSION}`, `${TULIP_VERSION}`] },
    { name: OWN.id, type: "string", defaults: ["", ""], node: id, edge: id },
    { name: OWN.ports, type: "string", defaults: ["", ""], node: ports },
    { name: OWN.from, type: "string", defaults: ["", MAIN], edge: ({ from }) => spell(from.name) },
    { name: OWN.to, type: "string", defaults: ["", MAIN], edge: ({ to }) => spell(to.name) },
    { name: OWN.position, type: "bool", defaults: ["true", "false"], node: (node) => `${position.has(node)}` },
    { name: OWN.banned, type: "bool", defaults: ["false", "false"], node: (node) => `${banned.has(node)}` },
    { name: "type", type: "string", defaults: ["", ""], node: type, edge: type },
  ];
}
