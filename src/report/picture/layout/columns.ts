// Gives each node of a picture its column.

import { entry } from "../../../source/multimap.js";
import type { Picture, PictureEdge } from "../picture.js";

/** From left to right, as a policy is read. A tier takes as many columns as its own edges need. */
const TIERS: ReadonlyMap<string, number> = new Map(
  Object.entries({ P: 0, C: 1, E: 1, O: 2, N: 2, D: 2, Pr: 3, G: 3, A: 4, R: 4 }),
);

/** A history runs down one column. */
export function isUpright({ type }: PictureEdge): boolean {
  return type === "EE";
}

/** The column of each node. No edge but an upright one or a loop stays within a column. */
export function columnsOf({ nodes, edges }: Picture): Map<string, number> {
  const isPolicy = nodes.every(({ type }) => TIERS.has(type));
  const tiers = new Map(nodes.map(({ id, type }) => [id, isPolicy ? (TIERS.get(type) as number) : 0]));
  const columns = new Map<string, number>();
  let start = 0;
  for (const tier of [...new Set(tiers.values())].sort()) {
    const ids = [...tiers.keys()].filter((id) => tiers.get(id) === tier);
    const within = edges.filter(
      (edge) => tiers.get(edge.from.node) === tier && tiers.get(edge.to.node) === tier && !isUpright(edge),
    );
    const first = start;
    for (const [id, depth] of depths(ids, within)) {
      columns.set(id, first + depth);
      start = Math.max(start, first + depth + 1);
    }
  }
  return columns;
}

/** The longest way to each node. A cycle is cut at its first node. */
function depths(ids: readonly string[], edges: readonly PictureEdge[]): Map<string, number> {
  const before = new Map<string, string[]>();
  const beside = new Map<string, string[]>();
  for (const { from, to } of edges) {
    if (from.node === to.node) continue;
    entry(before, to.node, () => []).push(from.node);
    entry(beside, to.node, () => []).push(from.node);
    entry(beside, from.node, () => []).push(to.node);
  }
  const found = new Map<string, number>();
  const waiting = new Set(ids);
  while (waiting.size > 0) {
    const ready = [...waiting].filter((id) => (before.get(id) ?? []).every((other) => found.has(other)));
    for (const id of ready.length > 0 ? ready : [...waiting].slice(0, 1)) {
      found.set(
        id,
        (beside.get(id) ?? []).reduce((most, other) => Math.max(most, (found.get(other) ?? -1) + 1), 0),
      );
      waiting.delete(id);
    }
  }
  return found;
}
