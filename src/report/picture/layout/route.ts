// The path of an edge between two placed nodes.

import type { PictureEdge } from "../picture.js";
import { isUpright } from "./columns.js";
import { FAN, type Figure, type Point, type Side } from "./figure.js";

export interface Column {
  readonly left: number;
  readonly right: number;
}

/** `x` and `y` are the middle of the node's shape. */
export interface Placed extends Column {
  readonly x: number;
  readonly y: number;
  readonly figure: Figure;
}

export interface Route {
  /** As SVG's `d`. */
  readonly path: string;
  /** Where the sign at the edge's end stands, and the way it points, in degrees. */
  readonly tip: Point;
  readonly angle: number;
}

/** A column that an edge passes. It says at what height, given those that would save a bend. */
export interface Stop extends Column {
  level(near: readonly number[]): number;
}

export function rounded(value: number): number {
  return Math.round(value * 10) / 10;
}

export function pointText([x, y]: Point): string {
  return `${rounded(x)} ${rounded(y)}`;
}

/** Leaves and arrives level. */
function bend(from: Point, to: Point, middle: number = (from[0] + to[0]) / 2): string {
  return `C${pointText([middle, from[1]])} ${pointText([middle, to[1]])} ${pointText(to)}`;
}

/** From port to port, level through each column on the way. */
export function routeOf(
  edge: PictureEdge,
  ends: readonly [Placed, Placed],
  sides: readonly [Side, Side],
  stops: readonly Stop[],
): Route {
  const [from, to] = [stub(edge, edge.from.port, ends[0], sides[0]), stub(edge, edge.to.port, ends[1], sides[1])];
  let path = `M${pointText(from.port)}${bend(from.port, from.lane)}H${rounded(from.border[0])}`;
  let at = from.border;
  for (const { left, right, level } of stops) {
    const y = level([at[1], to.border[1]]);
    const [near, far] = sides[0] > 0 ? [left, right] : [right, left];
    path += `${bend(at, [near, y])}H${rounded(far)}`;
    at = [far, y];
  }
  path += bend(at, to.border, sides[0] === sides[1] ? at[0] - 20 : undefined);
  path += `H${rounded(to.lane[0])}${bend(to.lane, to.port)}`;
  const isLevel = to.lane[1] === to.port[1];
  return { path, tip: isLevel ? [to.port[0] + 3 * sides[1], to.port[1]] : to.lane, angle: sides[1] < 0 ? 0 : 180 };
}

function stub(edge: PictureEdge, name: string, node: Placed, side: Side): Record<"port" | "lane" | "border", Point> {
  const { x, y, figure } = node;
  const port = figure.ports.find((each) => each.name === name && each.side === side);
  const [dx, dy] = port?.at ?? [side * (figure.reach[0] - 2), 0];
  const lane = y + (port?.lanes.get(edge.stroke) ?? 0);
  return {
    port: [x + dx, y + dy],
    lane: [x + side * (figure.reach[0] + (port ? FAN : 0)), lane],
    border: [side < 0 ? node.left : node.right, lane],
  };
}

/** Straight down from under one caption to the next shape, if no node is in the way. */
export function uprightRoute(
  edge: PictureEdge,
  [from, to]: readonly [Placed, Placed],
  nodes: ReadonlyMap<string, Placed>,
): Route | undefined {
  if (!isUpright(edge) || from.x !== to.x || from.y >= to.y) return undefined;
  if ([...nodes.values()].some(({ x, y }) => x === from.x && y > from.y && y < to.y)) return undefined;
  const tip: Point = [to.x, to.y - 16];
  return {
    path: `M${pointText([from.x, from.y - from.figure.reach[1] + from.figure.height - 2])}V${rounded(tip[1])}`,
    tip,
    angle: 90,
  };
}
