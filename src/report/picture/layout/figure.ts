// Measures one node: its shape, its ports and its caption.

import { MAIN } from "../../../portgraph/elements.js";
import { entry } from "../../../source/multimap.js";
import { kindOf, type Shape } from "../look.js";
import type { PictureNode, Stroke } from "../picture.js";
import { shortened, textWidth } from "../text.js";

export type Point = readonly [x: number, y: number];
/** Left or right. */
export type Side = -1 | 1;

export const RADIUS = 17;
export const LABEL = { size: 12, line: 14 };
export const DETAIL = { size: 10, line: 12 };
export const PORT_SIZE = 8;
/** Edges that share a port part within this distance of the shape. */
export const FAN = 10;
const LANE = 7;
const MOST_LANES = 6;

function regular(corners: number, radius: number, turn: number, drop: number = 0): Point[] {
  return Array.from({ length: corners }, (_, i): Point => {
    const angle = 2 * Math.PI * (i / corners + turn);
    return [radius * Math.sin(angle), drop - radius * Math.cos(angle)];
  });
}

export const OUTLINES: Readonly<Partial<Record<Shape, readonly Point[]>>> = {
  pentagon: regular(5, 17, 0, 1),
  triangle: regular(3, 21, 0, 4),
  square: regular(4, 19, 1 / 8),
  diamond: regular(4, 17, 0),
  hexagon: regular(6, 18, 1 / 12),
};

export interface PortPlace {
  readonly name: string;
  readonly side: Side;
  /** From the middle of the shape. */
  readonly at: Point;
  /** The height at which the edges of each stroke leave. */
  readonly lanes: ReadonlyMap<Stroke, number>;
}

/** A node's measures: its shape with the ports on it, and its caption underneath. */
export interface Figure {
  readonly width: number;
  readonly height: number;
  /** Half the shape's width and height. */
  readonly reach: Point;
  readonly ports: readonly PortPlace[];
}

/** The end of an edge. */
export interface PortUse {
  readonly port: string;
  readonly side: Side;
  readonly stroke: Stroke;
  /** Ports and lanes are stacked by this, so that their edges do not cross at once. */
  readonly heading: number;
}

export const typeText = (type: string): string => shortened(type, 16);
export const portText = (name: string): string => (name === MAIN ? "" : shortened(name, 12));

export function figureOf(node: PictureNode, uses: readonly PortUse[]): Figure {
  const { shape } = kindOf(node.type);
  const across = shape === "box" ? Math.max(RADIUS, textWidth(typeText(node.type), 11) / 2 + 8) : RADIUS;
  const ports: PortPlace[] = [];
  let down = RADIUS;
  for (const side of [-1, 1] as const) {
    const sorted = stacked(
      uses.filter((use) => use.side === side),
      (use) => use.port,
    ).map(([port, used]) => [port, stacked(used, (use) => use.stroke).map(([stroke]) => stroke)] as const);
    const spans = sorted.map(([, strokes]) => (Math.min(strokes.length, MOST_LANES) - 1) * LANE);
    const total = spans.reduce((sum, span) => sum + span + 13, -13);
    let top = -total / 2;
    down = Math.max(down, total / 2 + (shape === "box" ? 8 : 2));
    for (const [i, [name, strokes]] of sorted.entries()) {
      const span = spans[i] as number;
      const y = shape === "box" ? top + span / 2 : Math.max(-10, Math.min(10, top + span / 2));
      const lanes = new Map(strokes.map((stroke, lane) => [stroke, top + (lane % MOST_LANES) * LANE]));
      ports.push({ name, side, at: [side * (shape === "box" ? across : halfWidth(shape, y)), y], lanes });
      top += span + 13;
    }
  }
  const details = node.status === undefined ? node.detail : [...node.detail, node.status];
  const widths = [
    ...ports.map(({ name }) => 2 * (across + FAN + 4 + textWidth(portText(name), PORT_SIZE))),
    ...node.label.map((line) => textWidth(line, LABEL.size)),
    ...details.map((line) => textWidth(line, DETAIL.size)),
  ];
  return {
    width: widths.reduce((most, width) => Math.max(most, width), 2 * across + 12),
    height: 2 * down + 6 + node.label.length * LABEL.line + details.length * DETAIL.line,
    reach: [across, down],
    ports,
  };
}

function stacked<Name>(uses: readonly PortUse[], nameOf: (use: PortUse) => Name): [Name, PortUse[]][] {
  const groups = new Map<Name, PortUse[]>();
  for (const use of uses) entry(groups, nameOf(use), () => []).push(use);
  const mean = (group: readonly PortUse[]): number => group.reduce((sum, use) => sum + use.heading, 0) / group.length;
  return [...groups].sort(([, a], [, b]) => mean(a) - mean(b));
}

function halfWidth(shape: Shape, y: number): number {
  const outline = OUTLINES[shape];
  if (!outline) return Math.sqrt(15 ** 2 - y ** 2);
  return outline.reduce((most, [x1, y1], i) => {
    const [x2, y2] = outline[(i + 1) % outline.length] as Point;
    const crosses = (y1 - y) * (y2 - y) <= 0 && Math.abs(y1 - y2) > 0.01;
    return crosses ? Math.max(most, x1 + ((x2 - x1) * (y - y1)) / (y2 - y1)) : most;
  }, 0);
}
