// Adds shapes, colours and places to a Tulip file.

import type { Node } from "../../../portgraph/elements.js";
import type { PortGraph } from "../../../portgraph/port-graph.js";
import { type Property, writeTulip } from "../../../portgraph/tulip/write-tulip.js";
import { nameOf } from "../captions.js";
import { KINDS, kindOf, type Shape, STROKES, TONES } from "../look.js";
import { colourOf } from "../marks.js";
import type { Tone } from "../picture.js";
import { strokeOf } from "../picture-of.js";
import { shortened } from "../text.js";

/** Tulip's numbers for its glyphs. */
const GLYPHS: Readonly<Record<Shape, number>> = {
  square: 4,
  diamond: 5,
  triangle: 11,
  pentagon: 12,
  hexagon: 13,
  circle: 14,
  ring: 15,
  box: 18,
};
const LABEL_BELOW = "2";

/** A graph as a `.tlp` file, with what Tulip needs to draw it. Each type of node starts in a column of its own. */
export function writeDrawnTulip(graph: PortGraph, tone: (node: Node) => Tone, write: (text: string) => void): void {
  const columns = new Map([...KINDS.keys()].map((type, x) => [type, { x, filled: 0 }]));
  const place = ({ type }: Node): string => {
    const column = columns.get(type) ?? { x: columns.size, filled: 0 };
    columns.set(type, column);
    return `(${8 * column.x},${-3 * column.filled++},0)`;
  };
  const grey = colour(STROKES.plain.colour);
  const look: Property[] = [
    { name: "viewLabel", type: "string", defaults: ["", ""], node: (node) => shortened(nameOf(node)) },
    { name: "viewLabelPosition", type: "int", defaults: [LABEL_BELOW, "0"] },
    { name: "viewShape", type: "int", defaults: ["18", "0"], node: ({ type }) => String(GLYPHS[kindOf(type).shape]) },
    { name: "viewLayout", type: "layout", defaults: ["(0,0,0)", "()"], node: place },
    {
      name: "viewColor",
      type: "color",
      defaults: [grey, grey],
      node: (node) => colour(colourOf(node) ?? TONES[tone(node)].fill),
      edge: (edge) => colour(colourOf(edge) ?? STROKES[strokeOf(edge)].colour),
    },
  ];
  writeTulip(graph, look, write);
}

function colour(hex: string): string {
  return `(${[1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16))},255)`;
}
