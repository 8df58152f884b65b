// The types of the nodes and edges of a policy graph, and the names of their attributes.

import type { Named } from "../../compile/name-table.js";
import type { EntityKind } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import { nfc } from "../../source/normal-form.js";
import type { GrantKind } from "../../syntax/policy/ast.js";

export const NODE_TYPE: Readonly<Record<EntityKind, string>> = {
  principal: "P",
  category: "C",
  action: "A",
  resource: "R",
};

export const ENTITY_KIND: ReadonlyMap<string, EntityKind> = new Map(
  Object.entries(NODE_TYPE).map(([kind, type]) => [type, kind as EntityKind]),
);

/** The name of the entity that a `P`, `C`, `A` or `R` node stands for. */
export function entityName(node: Node): Named {
  const ent = nfc(String(node.get("ent")));
  const pattern = node.type !== "C" && node.get("pattern") === true && ent.endsWith("*");
  return { text: pattern ? ent.slice(0, -1) : ent, pattern };
}

export const NODE_TYPES: ReadonlySet<string> = new Set(["P", "C", "A", "R", "Pr", "O", "D", "E", "G", "N"]);

/** The ports of `C`, `E` and `G`. The other nodes have only `Main`. */
export const DIRECTED_PORTS: readonly string[] = ["Main", "In", "Out"];

/** The types of the nodes that each type of edge joins. */
export const EDGE_ENDS: ReadonlyMap<string, readonly [string, string]> = new Map(
  "P C,C C,C Pr,C O,Pr A,Pr R,O Pr,O G,D P,D Pr,D E,E E,E P,E A,E R,E G,G G,A A,R R,N G".split(",").map((pair) => {
    const [from = "", to = ""] = pair.split(" ");
    return [from + to, [from, to]];
  }),
);

/** These edges leave `Out` and enter `In`. The others join `Main` to `Main`. */
export const DIRECTED_EDGES: ReadonlySet<string> = new Set(["CC", "EE", "GG"]);

/** Auxiliary edges that tell the duty rules about one event, and last for one run. */
const TEMPORARY_TYPES = [
  "does",
  "meets",
  "opens",
  "closes",
  "cancels",
  "pauses",
  "resumes",
  "member",
  "starts",
] as const;
export type TemporaryType = (typeof TEMPORARY_TYPES)[number];

/** The types of the nodes and edges that are about events and duties, and no part of the policy. */
export const HISTORY_TYPES: ReadonlySet<string> = new Set([
  ...[...NODE_TYPES, ...EDGE_ENDS.keys()].filter((type) => /^[DE]/.test(type)),
  ...TEMPORARY_TYPES,
]);

/** The `ge` of an `OG` or `NG` edge, by the clause that names the scheme. `past` is for a look-back. */
export const ROLES = {
  after: "i",
  before: "f",
  unless: "cancel",
  from: "pause",
  until: "resume",
  past: "past",
} as const;

/** The `ev` of a `DE` edge: the event opened the duty, ended it, or came too late to fulfil it. */
export const EVENT_ROLES: readonly string[] = ["i", "f", "late"];

/** A `within` attribute as the policy would write it: `24h` and `60s`, since `1d` and `1m` are easily misread. */
export function durationText(microseconds: number): string {
  if (microseconds === 3600e6) return "1h";
  const units = Object.entries({ d: 86_400e6, h: 3600e6, m: 60e6 });
  const [unit, length] = units.find(([, each]) => microseconds > each && microseconds % each === 0) ?? ["s", 1e6];
  return `${microseconds / length}${unit}`;
}

/** The `auth` of a `CPr` edge. */
export const AUTH: Readonly<Record<GrantKind, string>> = { permit: "A", ban: "B", forbid: "F" };

export function grantKindOf(auth: unknown): GrantKind | undefined {
  return (Object.keys(AUTH) as GrantKind[]).find((kind) => AUTH[kind] === auth);
}

const CLASHES = /^_*(?:type|ent|pattern)$/;

/** What a principal's attribute is called on its node: one that would clash with the node's own gets a `_` in front. */
export function nodeAttribute(name: string): string {
  return CLASHES.test(name) ? `_${name}` : name;
}

/** The reverse; none for the node's own attributes. */
export function principalAttribute(name: string): string | undefined {
  if (!CLASHES.test(name)) return name;
  return name.startsWith("_") ? name.slice(1) : undefined;
}

const EVENT_CLASHES = /^_*(?:type|ent|now|number|time|clock|subject|action|resource|decision)$/;

/** Likewise for an event's attribute. */
export function fieldAttribute(name: string): string {
  return EVENT_CLASHES.test(name) ? `_${name}` : name;
}
