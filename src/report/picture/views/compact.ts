import { folded, signatures } from "./fold.js";
import { noted, restricted, type View } from "./view.js";

/**
 * Loses no grant: a `Pr` node names its action and its resource, so those nodes go unless they show a grouping.
 * Then principals, and `Pr` nodes, that have the same edges become one.
 */
export function compact(view: View): View {
  const grouped = new Set(
    view.edges.flatMap(({ type, from, to }) => (type === "AA" || type === "RR" ? [from.node, to.node] : [])),
  );
  const lean = restricted(
    view,
    (node) => !["A", "R"].includes(node.type) || grouped.has(node) || view.pinned.has(node),
  );
  const signature = signatures(lean);
  const result = folded(lean, (node) => (node.type === "P" || node.type === "Pr" ? signature(node) : undefined));
  if (result.nodes.length === view.nodes.length) return view;
  return noted(
    result,
    "Actions and resources are folded into the hexagons, and nodes with the same edges are stacked.",
  );
}
