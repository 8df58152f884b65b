// Which nodes and edges a policy graph may have, one at a time, and how to read an edge by its type.

import type { NetChange } from "../../portgraph/change-feed.js";
import type { Cause, Edge, Element, Node } from "../../portgraph/elements.js";
import { CbacoError } from "../../source/error.js";
import { quoted } from "../../source/wording.js";
import { DUTY_STATE_WORDS } from "../../syntax/policy/ast.js";
import { DIRECTED_EDGES, EDGE_ENDS, EVENT_ROLES, grantKindOf, NODE_TYPES, ROLES } from "./vocabulary.js";

/** A rule left something that is no policy. */
export function illTyped(cause: Cause | undefined, event: number | undefined, fault: string): CbacoError {
  const who = cause ? `rule ${quoted(cause.name)}` : "a rule";
  const when = event === undefined ? "" : ` at event ${event}`;
  return new CbacoError(`${who} left an ill-typed policy graph${when}: ${fault}`, {
    span: cause?.span,
    hint: "docs/policy-graph.md lists the nodes and edges that a policy may have; an edge with `aux = true` is free",
  });
}

/** Of the rules that last touched some elements, a user's own rather than a standard one. */
export function likeliestCause(elements: readonly Pick<Element, "cause">[]): Cause | undefined {
  const causes = elements.flatMap(({ cause }) => cause ?? []);
  return causes.find(({ span }) => !span?.source.path.startsWith("std/")) ?? causes[0];
}

export function nodeWords(node: Element): string {
  const ent = node.get("ent");
  return ent === undefined ? `a ${quoted(node.type)} node` : `${node.type} ${quoted(String(ent))}`;
}

export function edgeWords(edge: Edge): string {
  return `the ${quoted(edge.type)} edge between ${endsOf(edge, edge.type).map(nodeWords).join(" and ")}`;
}

export function nodeFault(node: Node): string | undefined {
  if (!NODE_TYPES.has(node.type)) return `${quoted(node.type)} is not a type of node`;
  const needsName = !["Pr", "D", "E"].includes(node.type);
  return needsName && node.get("ent") === undefined ? `${nodeWords(node)} has no \`ent\`` : undefined;
}

const FIXED_NODES = new Map([
  ["O", ["ent", "holders", "action", "within", "period", "by", "except", "condition", "families"]],
  ["N", ["ent", "condition", "exception"]],
  ["G", ["ent"]],
]);

export function onlyByText(change: string): string {
  return `it ${change}, which only the policy's text may`;
}

/** A node keeps its type, and obligations and schemes stay as they are written. */
export function changeFault(node: Node, change: NetChange): string | undefined {
  if (change.kind === "set" && change.attribute === "type") return `it changed the type of ${nodeWords(node)}`;
  const fixed = FIXED_NODES.get(change.kind === "removed" ? change.type : node.type);
  if (!fixed) return undefined;
  if (change.kind !== "set") return onlyByText(`${change.kind === "added" ? "added" : "deleted"} ${nodeWords(node)}`);
  const { attribute } = change;
  return fixed.includes(attribute) ? onlyByText(`changed the ${quoted(attribute)} of ${nodeWords(node)}`) : undefined;
}

export function edgeFault(edge: Edge): string | undefined {
  const { type, from, to } = edge;
  const between = (): string => `${nodeWords(from.node)} and ${nodeWords(to.node)}`;
  const ends = EDGE_ENDS.get(type);
  if (!ends) return `the edge between ${between()} has ${type === "" ? "no type" : `the unknown type ${quoted(type)}`}`;
  const fits = (a: Node, b: Node): boolean => a.type === ends[0] && b.type === ends[1];
  if (!fits(from.node, to.node) && !fits(to.node, from.node)) return `a ${quoted(type)} edge joins ${between()}`;
  const ports = [from.name, to.name].sort().join(" and ");
  const wanted = DIRECTED_EDGES.has(type) ? "In and Out" : "Main and Main";
  if (ports !== wanted) return `the ${quoted(type)} edge between ${between()} joins ${ports}, and must join ${wanted}`;
  if (type === "CPr" && !grantKindOf(edge.get("auth"))) {
    return `the \`CPr\` edge between ${between()} needs an \`auth\` of "A", "B" or "F"`;
  }
  if (type === "CC" && edge.get("auth") !== true && edge.get("obl") !== true) {
    return `the \`CC\` edge between ${between()} needs \`auth\` or \`obl\` to be true`;
  }
  return undefined;
}

/** Only a whole graph is held to this. While a history runs, a rule may give an edge a role of its own. */
export function roleFault(edge: Edge): string | undefined {
  const { type } = edge;
  const [attribute, roles] = type === "DE" ? ["ev", EVENT_ROLES] : ["ge", Object.values(ROLES)];
  if (["DE", "OG", "NG"].includes(type) && !roles.some((role) => role === edge.get(attribute))) {
    return `${edgeWords(edge)} needs one of ${roles.join(", ")} as its ${quoted(attribute)}`;
  }
  return undefined;
}

/** The paper gives an edge its direction by `target`, and cbaco by its ends. A renamed node leaves a stale one, which is harmless. */
export function targetFault(edge: Edge): string | undefined {
  const target = edge.get("target");
  const [from, to] = endsOf(edge, edge.type);
  if (target === undefined || from.type !== to.type || target !== from.get("ent") || target === to.get("ent"))
    return undefined;
  return `${edgeWords(edge)} runs to ${nodeWords(to)}, but its \`target\` is the other end`;
}

const CHOICES: ReadonlyMap<string, readonly [attribute: string, choices: readonly string[]]> = new Map([
  ["O", ["holders", ["each", "self", "any", "anyone"]]],
  ["D", ["state", DUTY_STATE_WORDS]],
]);

/** Without the attribute, a node has the first of its choices. */
export function choiceFault(node: Node): string | undefined {
  const [attribute = "", choices = []] = CHOICES.get(node.type) ?? [];
  const value = choices.length > 0 ? node.get(attribute) : undefined;
  if (value === undefined || choices.some((choice) => choice === value)) return undefined;
  return `${nodeWords(node)} needs one of ${choices.join(", ")} as its ${quoted(attribute)}, and has ${quoted(String(value))}`;
}

/** An edge's nodes in the order of its type's letters; for two of one type, the narrower first. */
export function endsOf({ from, to }: Edge, type: string): readonly [Node, Node] {
  const reversed = DIRECTED_EDGES.has(type) ? from.name === "In" : from.node.type !== EDGE_ENDS.get(type)?.[0];
  return reversed ? [to.node, from.node] : [from.node, to.node];
}

export const isStated = (edge: Edge): boolean => edge.get("aux") !== true;

/** A node's edges of a type that are not auxiliary. */
export const statedEdges = (node: Node, type: string): Edge[] => node.edges(type).filter(isStated);

/** One step along the stated edges of a type: `up` is towards its second letter, or towards the broader end. */
export function along(node: Node, type: string, way: "up" | "down", wanted?: (edge: Edge) => boolean): Node[] {
  const [near, far] = way === "up" ? ([0, 1] as const) : ([1, 0] as const);
  const found: Node[] = [];
  for (const edge of node.edges(type)) {
    const ends = endsOf(edge, type);
    if (ends[near] === node && isStated(edge) && (!wanted || wanted(edge))) found.push(ends[far]);
  }
  return found;
}
