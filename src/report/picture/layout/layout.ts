import { entry, setAt } from "../../../source/multimap.js";
import type { Picture, PictureEdge, PictureEnd, Stroke } from "../picture.js";
import { columnsOf } from "./columns.js";
import { type Figure, figureOf, type Side } from "./figure.js";
import { type Column, type Placed, type Route, routeOf, uprightRoute } from "./route.js";
import { type Link, rowsOf, type Slot } from "./rows.js";

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly nodes: ReadonlyMap<string, Placed>;
  readonly edges: ReadonlyMap<string, Route>;
}

const MARGIN = 12;
/** Graphviz lines up the middles of slots, and a shape lies about this far above the middle of its own. */
const RISE = 8;

/** Nodes stand in columns, and an edge bends only between columns, so it never runs through a caption. */
export async function layOut(picture: Picture): Promise<Layout> {
  const columnOf = columnsOf(picture);
  const column = ({ node }: PictureEnd): number => columnOf.get(node) as number;
  const sides = (edge: PictureEdge): [Side, Side] => {
    const way = Math.sign(column(edge.to) - column(edge.from));
    return way === 0 ? [-1, -1] : [way as Side, -way as Side];
  };
  const figures = figuresOf(picture, sides);
  const slots = new Map<string, Slot>();
  for (const [id, { height }] of figures) slots.set(id, { column: columnOf.get(id) as number, height });
  const { ways, links } = thread(picture.edges, slots);

  const rows = await rowsOf([...slots.values()], links);
  const top =
    [...rows].reduce((least, [slot, y]) => Math.min(least, y - slot.height / 2 - RISE), Infinity) - MARGIN / 2;
  const row = (slot: Slot): number => (rows.get(slot) as number) - top;
  const columns = spread(figures, columnOf, links, row);
  const nodes = new Map<string, Placed>();
  for (const [id, figure] of figures) {
    const slot = slots.get(id) as Slot;
    const { left, right } = columns[slot.column] as Column;
    nodes.set(id, { figure, left, right, x: (left + right) / 2, y: row(slot) - figure.height / 2 + figure.reach[1] });
  }
  const edges = new Map<string, Route>();
  for (const edge of picture.edges) {
    const ends = [nodes.get(edge.from.node) as Placed, nodes.get(edge.to.node) as Placed] as const;
    const stops = (ways.get(edge) ?? []).map((slot) => ({ ...(columns[slot.column] as Column), y: row(slot) - RISE }));
    edges.set(edge.id, uprightRoute(edge, ends, nodes) ?? routeOf(edge, ends, sides(edge), stops));
  }
  const bottom = [...rows.keys()].reduce((most, slot) => Math.max(most, row(slot) + slot.height / 2), 0);
  return { width: (columns.at(-1)?.right ?? 0) + MARGIN, height: bottom + MARGIN, nodes, edges };
}

function figuresOf({ nodes, edges }: Picture, sides: (edge: PictureEdge) => [Side, Side]): Map<string, Figure> {
  const uses = new Map<string, Map<Side, Map<string, Set<Stroke>>>>();
  for (const edge of edges) {
    if (edge.type === "EE") continue;
    for (const [i, { node, port }] of [edge.from, edge.to].entries()) {
      const use = entry(uses, node, () => new Map());
      setAt(
        entry(use, sides(edge)[i] as Side, () => new Map()),
        port,
      ).add(edge.stroke);
    }
  }
  return new Map(nodes.map((node) => [node.id, figureOf(node, uses.get(node.id))]));
}

/** Adds a slot in each column that an edge passes. Like edges at the busier of their two ports share those slots. */
function thread(
  edges: readonly PictureEdge[],
  slots: Map<string, Slot>,
): { ways: Map<PictureEdge, Slot[]>; links: Link[] } {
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
    const way: Slot[] = [];
    for (let column = from.column + step; column !== to.column; column += step) {
      way.push(entry(slots, `${column} ${bundle}`, () => ({ column, height: 2 })));
    }
    ways.set(edge, way);
    const chain = step < 0 ? [from, ...way, to].reverse() : [from, ...way, to];
    if (from !== to) for (const [i, slot] of chain.slice(1).entries()) setAt(next, chain[i] as Slot).add(slot);
  }
  return { ways, links: [...next].flatMap(([from, targets]) => [...targets].map((to) => ({ from, to }))) };
}

/** A column is as wide as its widest node, and the gap after it grows with the climb of the edges that cross it. */
function spread(
  figures: ReadonlyMap<string, Figure>,
  columnOf: ReadonlyMap<string, number>,
  links: readonly Link[],
  row: (slot: Slot) => number,
): Column[] {
  const widths: number[] = [];
  const climbs: number[] = [];
  for (const [id, column] of columnOf) widths[column] = Math.max(widths[column] ?? 0, figures.get(id)?.width ?? 0);
  for (const { from, to } of links) {
    if (from.column !== to.column)
      climbs[from.column] = Math.max(climbs[from.column] ?? 0, Math.abs(row(from) - row(to)));
  }
  let left = MARGIN + 8;
  return Array.from(widths, (width = 0, column) => {
    const placed = { left, right: left + width };
    left = placed.right + Math.min(220, 26 + (climbs[column] ?? 0) / 4);
    return placed;
  });
}
