// Places the nodes and edges of a picture, with Graphviz.

import { entry } from "../../../source/multimap.js";
import type { Picture, PictureEdge } from "../picture.js";
import { columnsOf, isUpright } from "./columns.js";
import { type Figure, figureOf, type PortUse, type Side } from "./figure.js";
import { type Column, type Placed, type Route, routeOf, uprightRoute } from "./route.js";
import { inOrder, type Link, rowsOf, type Slot } from "./rows.js";
import { thread } from "./threads.js";

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly nodes: ReadonlyMap<string, Placed>;
  readonly edges: ReadonlyMap<string, Route>;
}

const MARGIN = 12;
/** Graphviz lines up the middles of slots, and a shape lies about this far above the middle of its own. */
const RISE = 8;
/** An edge that would rise or fall by less than this on passing a column stays level. */
const WOBBLE = 4.5;

/** Nodes stand in columns, and an edge bends only between columns, so it never runs through a caption. */
export async function layOut(picture: Picture): Promise<Layout> {
  const columnOf = columnsOf(picture);
  const sides = ({ from, to }: PictureEdge): [Side, Side] => {
    const way = Math.sign((columnOf.get(to.node) as number) - (columnOf.get(from.node) as number));
    return way === 0 ? [-1, -1] : [way as Side, -way as Side];
  };
  const slots = new Map<string, Slot>();
  for (const [id, { height }] of figuresOf(picture, sides))
    slots.set(id, { column: columnOf.get(id) as number, height });
  const { ways, links } = thread(picture.edges, slots);
  const wayOf = (edge: PictureEdge): readonly Slot[] => ways.get(edge) as Slot[];

  const events = picture.nodes.flatMap(({ id, type }) => (type === "E" ? (slots.get(id) as Slot) : []));
  const history = events.filter(({ column }) => column === events[0]?.column);
  const sequence = history.slice(1).map((to, i) => ({ from: history[i] as Slot, to }));
  const rows = await rowsOf(
    [...slots.values()],
    [...links.filter(({ from, to }) => from.column !== to.column), ...sequence],
  );
  inOrder(rows, history);
  const top =
    [...rows].reduce((least, [slot, y]) => Math.min(least, y - slot.height / 2), Infinity) - MARGIN - RISE / 2;
  const row = (slot: Slot): number => (rows.get(slot) as number) - top;
  // The order of a node's ports does not change its size, so it can wait until it is known where their edges go.
  const figures = figuresOf(picture, sides, (edge, end) => row(wayOf(edge).at(end === 0 ? 1 : -2) as Slot));
  const columns = spread(figures, columnOf, links, row);
  const nodes = new Map<string, Placed>();
  for (const [id, figure] of figures) {
    const slot = slots.get(id) as Slot;
    const { left, right } = columns[slot.column] as Column;
    nodes.set(id, { figure, left, right, x: (left + right) / 2, y: row(slot) - figure.height / 2 + figure.reach[1] });
  }
  const edges = new Map<string, Route>();
  const levels = new Map<Slot, number>();
  for (const edge of picture.edges) {
    const ends = [nodes.get(edge.from.node) as Placed, nodes.get(edge.to.node) as Placed] as const;
    const stops = wayOf(edge)
      .slice(1, -1)
      .map((slot) => ({
        ...(columns[slot.column] as Column),
        level: (near: readonly number[]): number =>
          entry(levels, slot, () => near.find((y) => Math.abs(y - row(slot) + RISE) < WOBBLE) ?? row(slot) - RISE),
      }));
    edges.set(edge.id, uprightRoute(edge, ends, nodes) ?? routeOf(edge, ends, sides(edge), stops));
  }
  const bottom = [...rows.keys()].reduce((most, slot) => Math.max(most, row(slot) + slot.height / 2), 0);
  return { width: (columns.at(-1)?.right ?? 0) + MARGIN, height: bottom + MARGIN, nodes, edges };
}

/** `heading` is the height that an edge makes for, from its first end or its second. */
function figuresOf(
  { nodes, edges }: Picture,
  sides: (edge: PictureEdge) => [Side, Side],
  heading: (edge: PictureEdge, end: number) => number = () => 0,
): Map<string, Figure> {
  const uses = new Map<string, PortUse[]>();
  for (const edge of edges.filter((each) => !isUpright(each))) {
    for (const [end, { node, port }] of [edge.from, edge.to].entries()) {
      entry(uses, node, () => []).push({
        port,
        side: sides(edge)[end] as Side,
        stroke: edge.stroke,
        heading: heading(edge, end),
      });
    }
  }
  return new Map(nodes.map((node) => [node.id, figureOf(node, uses.get(node.id) ?? [])]));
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
