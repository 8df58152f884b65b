// Parses a Tulip file into its nodes, edges and properties.

import type { Source } from "../../source/source.js";
import { figure, quoted } from "../../source/wording.js";
import { Scanner } from "./scanner.js";

export type Kind = "node" | "edge";

export interface TulipProperty {
  readonly type: string;
  readonly defaults: Record<Kind, string>;
  readonly values: Readonly<Record<Kind, Map<number, string>>>;
}

/** The root graph of a file. Its subgraphs, and their own properties, are passed over. */
export interface TulipFile {
  readonly nodes: Set<number>;
  readonly edges: Map<number, readonly [from: number, to: number]>;
  readonly properties: Map<string, TulipProperty>;
}

/** A range of a few characters can name any number of nodes. */
const MOST_NODES = 1_000_000;
const PASSED_OVER = "date author comments cluster graph_attributes attributes displaying controller scene views".split(
  " ",
);
const VALID: ReadonlyMap<string, RegExp> = new Map([
  ["bool", /^\s*(?:true|false|0|1)\s*$/i],
  ["int", /^\s*[+-]?\d+\s*$/],
  ["double", /^\s*[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf|nan)\s*$/i],
]);

export function parseTulip(source: Source): TulipFile {
  const scanner = new Scanner(source);
  if (scanner.peek() !== "(" || scanner.clause() !== "tlp") throw scanner.error("it does not start with `(tlp`");
  const version = scanner.string();
  if (!/^2\.[0-3]$/.test(version)) throw scanner.error(`its version is ${quoted(version)}, and cbaco reads 2.0 to 2.3`);
  const file: TulipFile = { nodes: new Set(), edges: new Map(), properties: new Map() };
  let edges = 0;
  let listed = 0;
  const addNodes = (from: number, to: number): void => {
    // A node may be counted in `nb_nodes` and then listed.
    const most = Math.max(MOST_NODES, source.text.length >> 4);
    listed += to - from + 1;
    if (listed > 2 * most || to - from >= most) throw scanner.error(`it has more than ${figure(most)} nodes`);
    for (let id = from; id <= to; id++) file.nodes.add(id);
  };
  for (let name = scanner.clause(); name !== undefined; name = scanner.clause()) {
    if (name === "nodes") readNodes(scanner, addNodes);
    else if (name === "edge") readEdge(scanner, file);
    else if (name === "property") readProperty(scanner, file);
    else if (name === "nb_nodes" || name === "nb_edges") {
      // In Tulip this clause makes the nodes, whether or not they are then listed.
      if (name === "nb_nodes") addNodes(0, scanner.integer() - 1);
      else edges = scanner.integer();
      scanner.close();
    } else if (PASSED_OVER.includes(name)) scanner.skip();
    else throw scanner.error(`there is no clause ${quoted(name)}`);
  }
  if (scanner.peek() !== "") throw scanner.expected("nothing after the last bracket");
  if (edges > file.edges.size)
    throw scanner.error(`\`nb_edges\` is ${figure(edges)}, and it lists ${figure(file.edges.size)}`);
  return file;
}

function readNodes(scanner: Scanner, add: (from: number, to: number) => void): void {
  while (scanner.peek() !== ")") {
    const word = scanner.word();
    const [, first = word, last = word] = /^(\d+)\.\.(\d+)$/.exec(word) ?? [];
    const [from, to] = [scanner.integer(first), scanner.integer(last)];
    if (to < from) throw scanner.error(`the range ${quoted(word)} runs backwards`);
    add(from, to);
  }
  scanner.close();
}

function existing(scanner: Scanner, file: TulipFile, kind: Kind): number {
  const id = scanner.integer();
  if (!(kind === "node" ? file.nodes : file.edges).has(id)) throw scanner.error(`there is no ${kind} ${id}`);
  return id;
}

function readEdge(scanner: Scanner, file: TulipFile): void {
  const id = scanner.integer();
  if (file.edges.has(id)) throw scanner.error(`edge ${id} is listed twice`);
  file.edges.set(id, [existing(scanner, file, "node"), existing(scanner, file, "node")]);
  scanner.close();
}

function readProperty(scanner: Scanner, file: TulipFile): void {
  if (scanner.integer() !== 0) {
    scanner.skip();
    return;
  }
  const given = scanner.peek() === '"' ? scanner.string() : scanner.word();
  const type = given === "metric" ? "double" : given;
  const name = scanner.string();
  if (file.properties.has(name)) throw scanner.error(`the property ${quoted(name)} is listed twice`);
  const property: TulipProperty = {
    type,
    defaults: { node: "", edge: "" },
    values: { node: new Map(), edge: new Map() },
  };
  file.properties.set(name, property);
  const value = (): string => {
    const text = scanner.string();
    if (text !== "" && VALID.get(type)?.test(text) === false)
      throw scanner.error(`${quoted(text)} is no ${quoted(type)}`);
    return text;
  };
  for (let clause = scanner.clause(); clause !== undefined; clause = scanner.clause()) {
    if (clause === "default") Object.assign(property.defaults, { node: value(), edge: value() });
    else if (clause === "node" || clause === "edge")
      property.values[clause].set(existing(scanner, file, clause), value());
    else throw scanner.error(`expected \`default\`, \`node\` or \`edge\`, not ${quoted(clause)}`);
    scanner.close();
  }
}
