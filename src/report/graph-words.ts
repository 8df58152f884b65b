// Nodes, edges and values as text, in the spelling of rules.

import { type Key, MAIN } from "../portgraph/elements.js";
import type { AttributesJson, EdgeJson, EndJson, NodeJson } from "../portgraph/graph-json.js";
import type { Value } from "../portgraph/value.js";
import { visible } from "./visible.js";

// Nodes and edges on a terminal, spelled much as in a rule.

/** A node goes by its `ent`, or else by its id. */
export function nodeName(key: Key, ent: Value | null | undefined): string {
  return visible(String(ent ?? (typeof key === "number" ? `#${key}` : key)));
}

export function valueText(value: Value | null | undefined): string {
  return value === null || value === undefined ? "(none)" : visible(JSON.stringify(value));
}

function braces(attributes: AttributesJson): string {
  const entries = Object.entries(attributes).map(([name, value]) => `${visible(name)} = ${valueText(value)}`);
  return entries.length > 0 ? ` { ${entries.join(", ")} }` : "";
}

export function nodeText({ id, type, ent, attributes }: NodeJson): string {
  return `${nodeName(id, ent)}: ${visible(type)}${braces(attributes ?? {})}`;
}

export function linkText({ from, to }: EdgeJson, nameOf: (node: Key) => string): string {
  const end = ({ node, port }: EndJson): string => nameOf(node) + (port === MAIN || !port ? "" : `.${visible(port)}`);
  return `${end(from)} -- ${end(to)}`;
}

export function edgeText(edge: EdgeJson, nameOf: (node: Key) => string): string {
  const { type, aux, attributes } = edge;
  return linkText(edge, nameOf) + braces({ ...(type && { type }), ...(aux && { aux }), ...attributes });
}
