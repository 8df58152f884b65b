// Keeps room for the edges that pass through a column.

import { entry, setAt } from "../../../source/multimap.js";
import type { PictureEdge } from "../picture.js";
import type { Link, Slot } from "./rows.js";

export interface Threads {
  /** The slots of each edge, from its first node to its second. */
  readonly ways: ReadonlyMap<PictureEdge, readonly Slot[]>;
  readonly links: readonly Link[];
}

/** Adds a slot in each column that an edge passes. Like edges at the busier of their two ports share those slots. */
export function thread(edges: readonly PictureEdge[], slots: Map<string, Slot>): Threads {
  const bundlesOf = (edge: PictureEdge): string[] =>
    [edge.from, edge.to].map(({ node, port }, i) => `${node} ${i} ${edge.stroke} ${edge.marks ?? ""} ${port}`);
  const endsOf = ({ from, to }: PictureEdge): [Slot, Slot] => [
    slots.get(from.node) as Slot,
    slots.get(to.node) as Slot,
  ];
  const sizes = new Map<string, number>();
  for (const edge of edges) {
    const [from, to] = endsOf(edge);
    if (Math.abs(from.column - to.column) < 2) continue;
    for (const bundle of bundlesOf(edge)) sizes.set(bundle, (sizes.get(bundle) ?? 0) + 1);
  }
  const ways = new Map<PictureEdge, Slot[]>();
  const next = new Map<Slot, Set<Slot>>();
  for (const edge of edges) {
    const [from, to] = endsOf(edge);
    const [bundle] = bundlesOf(edge).sort((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
    const step = Math.sign(to.column - from.column);
    const way = [from];
    for (let column = from.column + step; column !== to.column; column += step) {
      way.push(entry(slots, `${column} ${bundle}`, () => ({ column, height: 4 })));
    }
    way.push(to);
    ways.set(edge, way);
    const chain = step < 0 ? way.toReversed() : way;
    if (from !== to) for (const [i, slot] of chain.slice(1).entries()) setAt(next, chain[i] as Slot).add(slot);
  }
  return { ways, links: [...next].flatMap(([from, targets]) => [...targets].map((to) => ({ from, to }))) };
}
