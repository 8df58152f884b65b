// Writes a picture in Graphviz's DOT.

import { MAIN } from "../../../portgraph/elements.js";
import { KINDS, kindOf, type Line, type Shape, STROKES, type Tip, TONES } from "../look.js";
import type { Picture, PictureEdge, PictureNode, Stroke, Tone } from "../picture.js";
import { printable, shortened } from "../text.js";

const SHAPES: Readonly<Partial<Record<Shape, string>>> = { ring: "doublecircle" };
const TIPS: Readonly<Record<Tip, string>> = {
  arrow: "normal",
  bar: "tee",
  cross: "crowtee",
  circle: "odot",
  square: "obox",
};

/** A picture for Graphviz's own tools. */
export function writeDot({ nodes, edges, notes }: Picture, write: (text: string) => void): void {
  write("digraph policy {\n");
  write(`  graph [rankdir=LR, fontname=Helvetica, fontsize=11, labeljust=l, label=${text(notes)}]\n`);
  write("  node [fontname=Helvetica, fontsize=11, margin=0.03]\n  edge [fontname=Helvetica, fontsize=9]\n");
  for (const node of nodes) write(`  ${node.id} [${nodeAttributes(node)}]\n`);
  for (const edge of edges) write(`  ${edge.from.node} -> ${edge.to.node} [${edgeAttributes(edge)}]\n`);
  const kinds = [...KINDS].filter(([type]) => nodes.some((node) => node.type === type));
  const tones = [...new Set(nodes.map(({ tone }) => tone))].filter((tone) => tone !== "plain");
  write('  subgraph cluster_legend {\n    label="Legend"; color=gray; node [fontsize=9]\n');
  for (const [type, { one }] of kinds)
    write(`    ${type} [${shapeAttributes(type, "plain")}, label=${text([type, one])}]\n`);
  for (const tone of tones) write(`    ${tone} [${shapeAttributes("", tone)}, label=${text([TONES[tone].meaning])}]\n`);
  for (const row of [kinds.map(([type]) => type), tones]) {
    if (row.length > 1) write(`    ${row.join(" -> ")} [style=invis]\n`);
  }
  write("  }\n}\n");
}

/** Graphviz reads `\N` and `&lt;` even in a quoted string. */
function text(lines: readonly string[]): string {
  const escaped = lines.map((line) => printable(line).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"));
  return `"${escaped.join("\\n")}"`;
}

function lineAttributes({ colour, width, dash }: Line, styles: readonly string[] = []): string {
  const style = [...styles, dash === undefined ? "solid" : dash.startsWith("1 ") ? "dotted" : "dashed"];
  return `color="${colour}", penwidth=${width}, style="${style.join()}"`;
}

function shapeAttributes(type: string, tone: Tone, fill: string = TONES[tone].fill): string {
  const { shape } = kindOf(type);
  return `shape=${SHAPES[shape] ?? shape}, fillcolor="${fill}", ${lineAttributes(TONES[tone], ["filled"])}`;
}

function nodeAttributes({ type, tone, colour, marks, label, detail, status }: PictureNode): string {
  // Three types share the hexagon, and the types of other graphs share the box.
  const heading = ["hexagon", "box"].includes(kindOf(type).shape) ? [shortened(type, 24)] : [];
  return `${shapeAttributes(type, tone, colour)}${marks?.includes("answer") ? ", peripheries=3" : ""}, label=${text([...heading, ...label, ...detail, ...(status ? [status] : [])])}`;
}

const UNLABELLED: readonly Stroke[] = ["plain", "directed", "partial"];

function edgeAttributes({ from, to, stroke, colour, marks }: PictureEdge): string {
  const usual = STROKES[stroke];
  const look = { ...usual, colour: colour ?? usual.colour, width: usual.width * (marks?.includes("path") ? 2 : 1) };
  const ports = [from, to].map(({ port }) => shortened(port, 24));
  const lines = [
    ...(UNLABELLED.includes(stroke) ? [] : [look.meaning]),
    ...(ports.every((port) => port === MAIN) ? [] : [ports.join(" – ")]),
  ];
  const label = lines.length > 0 ? `, label=${text(lines)}` : "";
  return `${lineAttributes(look)}, arrowhead=${look.tip ? TIPS[look.tip] : "none"}${label}`;
}
