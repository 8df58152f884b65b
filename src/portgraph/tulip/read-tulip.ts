// Makes a port graph of a Tulip file.

import { CbacoError } from "../../source/error.js";
import { entry } from "../../source/multimap.js";
import { numberIn } from "../../source/number.js";
import type { Source } from "../../source/source.js";
import { figure, quoted } from "../../source/wording.js";
import { MAIN } from "../elements.js";
import { JsonField } from "../json-field.js";
import type { PortGraph } from "../port-graph.js";
import { graphFrom } from "../read-graph.js";
import type { Value } from "../value.js";
import { type Kind, parseTulip, type TulipFile, type TulipProperty } from "./parse-tulip.js";
import { attributeName, OWN, readValue, TULIP_VERSION } from "./spelling.js";

/** A default gives a value to every node at no cost to the file. */
const MOST_DEFAULTS = 10_000_000;
const UNTYPED = "Node";

/** Reads a file that cbaco wrote, as it was, or any other Tulip graph as nodes with a `Main` port. */
export function readTulip(source: Source): PortGraph {
  const file = parseTulip(source);
  const refusal = (message: string, hint?: string): CbacoError =>
    new CbacoError(`cannot read ${source.path}: ${message}`, { hint });
  const version = file.properties.get(OWN.version)?.defaults.node;
  if (version !== undefined && Number(version) !== TULIP_VERSION) {
    throw refusal(`\`${OWN.version}\` is ${quoted(version)}, and this cbaco reads version ${TULIP_VERSION}`);
  }
  if (version === undefined && file.properties.get("NodeType")?.type === "int") {
    const hint = "give the model as a JSON graph, and the rules as a .strat file; see docs/guides/rewriting.md";
    throw refusal("it is a PORGY workspace, which holds its rules and its ports as nodes", hint);
  }

  const isOurs = version !== undefined;
  const cell = (name: string, kind: Kind, id: number): Value | undefined => {
    const property = file.properties.get(name);
    return property && typed(property.values[kind].get(id) ?? property.defaults[kind], property, isOurs);
  };
  const attributes = {
    node: attributesOf(file, "node", isOurs, refusal),
    edge: attributesOf(file, "edge", isOurs, refusal),
  };
  // What was added in Tulip has no id of ours.
  const keyOf = (kind: Kind, id: number): Value => cell(OWN.id, kind, id) ?? (isOurs ? `tulip-${id}` : id);
  const nodes = [...file.nodes].map((id) => {
    const label = cell(OWN.id, "node", id) === undefined ? cell("viewLabel", "node", id) : undefined;
    return {
      id: keyOf("node", id),
      type: String(cell("type", "node", id) ?? (cell(OWN.id, "node", id) === undefined ? UNTYPED : "")),
      ports: portsIn(cell(OWN.ports, "node", id), () => refusal(`\`${OWN.ports}\` of node ${id} is not a JSON list`)),
      attributes: { ent: label, ...Object.fromEntries(attributes.node.get(id) ?? []) },
    };
  });
  const edges = [...file.edges].map(([id, [from, to]]) => ({
    id: keyOf("edge", id),
    type: String(cell("type", "edge", id) ?? ""),
    from: { node: keyOf("node", from), port: String(cell(OWN.from, "edge", id) ?? MAIN) },
    to: { node: keyOf("node", to), port: String(cell(OWN.to, "edge", id) ?? MAIN) },
    attributes: Object.fromEntries(attributes.edge.get(id) ?? []),
  }));
  const region = (name: string): Value[] | undefined =>
    file.properties.has(name)
      ? [...file.nodes].filter((id) => cell(name, "node", id) === true).map((id) => keyOf("node", id))
      : undefined;
  return graphFrom(
    new JsonField({ nodes, edges, position: region(OWN.position), banned: region(OWN.banned) }, source.path),
  );
}

function typed(text: string, { type }: TulipProperty, isOurs: boolean): Value | undefined {
  if (text === "") return undefined;
  if (type === "bool") return /true|1/i.test(text);
  if (type === "int" || type === "double") return numberIn(text.trim()) ?? text;
  return isOurs ? readValue(text) : text;
}

function attributesOf(
  file: TulipFile,
  kind: Kind,
  isOurs: boolean,
  refusal: (message: string) => CbacoError,
): Map<number, [string, Value][]> {
  const found = new Map<number, [string, Value][]>();
  const all = kind === "node" ? file.nodes : file.edges;
  let defaults = 0;
  for (const [title, property] of file.properties) {
    const name = attributeName(title);
    if (name === undefined || name === "type") continue;
    const [values, fallback] = [property.values[kind], property.defaults[kind]];
    defaults += fallback === "" ? 0 : all.size;
    if (defaults > MOST_DEFAULTS)
      throw refusal(`its properties have more than ${figure(MOST_DEFAULTS)} default values`);
    for (const id of (fallback === "" ? values : all).keys()) {
      const value = typed(values.get(id) ?? fallback, property, isOurs);
      if (value !== undefined) entry(found, id, () => []).push([name, value]);
    }
  }
  return found;
}

/** A node that lists no ports gets those that its edges name. */
function portsIn(text: Value | undefined, fault: () => CbacoError): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(String(text));
  } catch {
    throw fault();
  }
}
