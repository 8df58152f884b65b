import { endsOf } from "../../../analysis/graph/typing.js";
import { AUTH, NODE_TYPES } from "../../../analysis/graph/vocabulary.js";
import type { Edge, Node } from "../../../portgraph/elements.js";
import type { PortGraph } from "../../../portgraph/port-graph.js";
import type { Tone } from "../picture.js";

/** The seeds, and all that `next` leads to from them. */
export function closure(seeds: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(seeds);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

/** One step along the stated edges of a type: `up` is towards its second letter, or towards the broader end. */
export function along(node: Node, type: string, way: "up" | "down", wanted?: (edge: Edge) => boolean): Node[] {
  const [near, far] = way === "up" ? ([0, 1] as const) : ([1, 0] as const);
  const found: Node[] = [];
  for (const edge of node.edges(type)) {
    const ends = endsOf(edge, type);
    if (ends[near] === node && edge.get("aux") !== true && (!wanted || wanted(edge))) found.push(ends[far]);
  }
  return found;
}

export const forPermissions = (edge: Edge): boolean => edge.get("auth") === true;
export const forObligations = (edge: Edge): boolean => edge.get("obl") === true;
export const isBan = (edge: Edge): boolean => edge.get("auth") === AUTH.ban;
export const passesDown = (edge: Edge): boolean => !isBan(edge);

/** Tells which part of the policy each node is in: on the way from a principal to a grant, to an obligation, or both. */
export function tonesOf(graph: PortGraph): (node: Node) => Tone {
  const ofType = (type: string): Node[] => graph.index(type).nodes.toArray();
  const categories = (type: string, wanted?: (edge: Edge) => boolean): Node[] =>
    ofType("C").filter((node) => along(node, type, "up", wanted).length > 0);
  const requests = (...types: string[]): Node[] =>
    ofType("Pr").filter((node) => types.some((type) => node.edges(type).length > 0));
  const permissions = part(
    closure(categories("CPr", passesDown), (node) => along(node, "CC", "down", forPermissions)),
    closure(categories("CPr", isBan), (node) => along(node, "CC", "up", forPermissions)),
    requests("CPr"),
  );
  const obligations = part(
    closure(categories("CO"), (node) => along(node, "CC", "down", forObligations)),
    ofType("D").flatMap((duty) => along(duty, "DP", "up")),
    requests("OPr", "DPr"),
  );
  return (node) => {
    if (!NODE_TYPES.has(node.type)) return "plain";
    if (node.type === "E" && node.get("now") === true) return "now";
    if (["O", "D", "E", "G"].includes(node.type)) return "obligation";
    if (permissions.has(node)) return obligations.has(node) ? "both" : "permission";
    return obligations.has(node) ? "obligation" : "neither";
  };
}

/** Adds the members of the categories, and the actions and resources that the `Pr` nodes cover. */
function part(...seeds: Iterable<Node>[]): Set<Node> {
  return closure(
    seeds.flatMap((nodes) => [...nodes]),
    (node) => {
      if (node.type === "C") return along(node, "PC", "down");
      if (node.type === "Pr") return [...along(node, "PrA", "up"), ...along(node, "PrR", "up")];
      return node.type === "A" || node.type === "R" ? along(node, node.type + node.type, "down") : [];
    },
  );
}
