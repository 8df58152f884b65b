// Finds the paths by which grants and obligations reach principals.

import { along, endsOf } from "../../../analysis/graph/typing.js";
import { AUTH } from "../../../analysis/graph/vocabulary.js";
import type { Edge, Node } from "../../../portgraph/elements.js";
import { restricted, type View } from "./view.js";

/** The seeds, and all that `next` leads to from them. */
export function closure(seeds: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(seeds);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

export const forPermissions = (edge: Edge): boolean => edge.get("auth") === true;
export const forObligations = (edge: Edge): boolean => edge.get("obl") === true;
const isBan = (edge: Edge): boolean => edge.get("auth") === AUTH.ban;

/** Nodes to show. Of the `CPr` and `CO` edges between them, only the `statements` are shown. */
export interface Selection {
  readonly nodes: Iterable<Node>;
  readonly statements?: Iterable<Edge>;
}

/** How each kind of statement travels from a principal's direct category to the category that it is made of. */
const ROUTES = [
  { carries: (edge: Edge) => edge.type === "CPr" && !isBan(edge), out: "up", back: "down", order: forPermissions },
  { carries: (edge: Edge) => edge.type === "CPr" && isBan(edge), out: "down", back: "up", order: forPermissions },
  { carries: (edge: Edge) => edge.type === "CO", out: "up", back: "down", order: forObligations },
] as const;

export function isStatement(edge: Edge): boolean {
  return (edge.type === "CPr" || edge.type === "CO") && edge.get("aux") !== true;
}

/** Every path by which one of the statements reaches one of these principals or categories, or anyone at all. */
export function pathsTo(statements: readonly Edge[], holders?: readonly Node[]): { nodes: Node[]; statements: Edge[] } {
  const starts = holders?.flatMap((node) => (node.type === "P" ? along(node, "PC", "up") : [node]));
  const found = ROUTES.map(({ carries, out, back, order }) => {
    const reached = starts && closure(starts, (node) => along(node, "CC", out, order));
    const isReached = (node: Node): boolean => reached?.has(node) ?? true;
    const used = statements.filter((edge) => carries(edge) && isReached(endsOf(edge, edge.type)[0]));
    const sources = used.map((edge) => endsOf(edge, edge.type)[0]);
    const categories = [...closure(sources, (node) => along(node, "CC", back, order).filter(isReached))];
    const members = holders ? [] : categories.flatMap((node) => along(node, "PC", "down"));
    return { nodes: [...categories, ...members, ...used.map((edge) => endsOf(edge, edge.type)[1])], used };
  });
  return { nodes: found.flatMap(({ nodes }) => nodes), statements: found.flatMap(({ used }) => used) };
}

/** A pattern may stand for thousands of names, which must be free to fold. */
const MOST_PINNED = 12;

/** The edges without which a node of each type makes no sense. */
const NEEDS: ReadonlyMap<string, readonly string[]> = new Map([
  ["O", ["OPr", "OG"]],
  ["N", ["NG"]],
  ["Pr", ["PrA", "PrR"]],
  ["D", ["DP", "DPr", "DE"]],
]);

/** Shows the pinned nodes and the selections, with whatever their nodes need. */
export function selected(view: View, pinned: readonly Node[], selections: readonly Selection[]): View {
  const statements = new Set(selections.flatMap((each) => [...(each.statements ?? [])]));
  const kept = closure([...pinned, ...selections.flatMap(({ nodes }) => [...nodes])], (node) =>
    (NEEDS.get(node.type) ?? []).flatMap((type) => along(node, type, "up")),
  );
  const part = restricted(
    view,
    (node) => kept.has(node),
    (edge) => !isStatement(edge) || statements.has(edge),
  );
  return { ...part, pinned: new Set(pinned.slice(0, MOST_PINNED)) };
}

/** A category's members, and the narrower categories on their way. */
export function membersUnder(category: Node): Selection {
  return { nodes: closure([category], (node) => [...along(node, "CC", "down"), ...along(node, "PC", "down")]) };
}

/** The categories that a principal or a category is in. */
export function categoriesOver(holder: Node): Selection {
  return { nodes: closure([holder], (node) => [...along(node, "PC", "up"), ...along(node, "CC", "up")]) };
}

/** For actions or resources: the nodes that overlap them, and the groups that lie between them and some of those. */
export function overlapOf(nodes: readonly Node[]): { has(node: Node): boolean; wayTo(ends: readonly Node[]): Node[] } {
  const reach = (from: Iterable<Node>, way: "up" | "down"): Set<Node> =>
    closure(from, (node) => (node.type === "A" || node.type === "R" ? along(node, node.type + node.type, way) : []));
  const below = reach(nodes, "down");
  const overlapping = reach(below, "up");
  return {
    has: (node) => overlapping.has(node),
    wayTo(ends: readonly Node[]): Node[] {
      const [above, aboveEnds, belowEnds] = [reach(nodes, "up"), reach(ends, "up"), reach(ends, "down")];
      const shared = [...below].filter(
        (node) => belowEnds.has(node) && along(node, node.type + node.type, "up").length > 1,
      );
      const overShared = reach(shared, "up");
      return [...overlapping].filter(
        (node) =>
          (belowEnds.has(node) && (above.has(node) || overShared.has(node))) ||
          (below.has(node) && (aboveEnds.has(node) || overShared.has(node))),
      );
    },
  };
}
