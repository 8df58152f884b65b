// Draws a whole picture as SVG.

import type { Point } from "../layout/figure.js";
import { type Layout, layOut } from "../layout/layout.js";
import type { Placed, Route } from "../layout/route.js";
import { INK } from "../look.js";
import type { Picture } from "../picture.js";
import { wrapped, xml } from "../text.js";
import { legendOf, legendSvg } from "./legend.js";
import { edgeSvg, nodeSvg, textSvg } from "./svg-parts.js";

export interface SvgOptions {
  /** What a screen reader calls the picture. */
  readonly title: string;
  /** Leaves out the legend and the notes, for a page that shows them itself. */
  readonly bare?: boolean;
}

const PADDING = 20;
const NARROWEST = 600;
const NOTE = { size: 12, line: 17 };

/** An `<svg>` element, for a file or a page. Each node and edge is a group with its id as `data-id`. */
export async function drawSvg(picture: Picture, options: SvgOptions): Promise<string> {
  return svgOf(picture, await layOut(picture), options);
}

/** The layout may be that of a larger picture, which lets two pictures keep their nodes in the same places. */
export function svgOf(picture: Picture, layout: Layout, { title, bare }: SvgOptions): string {
  const width = bare ? layout.width : Math.max(layout.width + PADDING, NARROWEST);
  const foot = bare ? { svg: "", height: 0 } : footOf(picture, width - 2 * PADDING);
  const top = bare ? 0 : PADDING / 2;
  const body = [
    drawingSvg(picture, layout, [(width - layout.width) / 2, top]),
    foot.svg &&
      `<g class="legend" transform="translate(${PADDING} ${Math.round(top + layout.height)})">${foot.svg}</g>`,
  ];
  return svgElement(body.join("\n"), width, top + layout.height + foot.height, title);
}

export function drawingSvg({ nodes, edges }: Picture, layout: Layout, [x, y]: Point): string {
  return [
    `<g text-anchor="middle" transform="translate(${Math.round(x)} ${Math.round(y)})">`,
    ...edges.map((edge) => edgeSvg(edge, layout.edges.get(edge.id) as Route)),
    ...nodes.map((node) => nodeSvg(node, layout.nodes.get(node.id) as Placed)),
    "</g>",
  ].join("\n");
}

export function svgElement(body: string, width: number, height: number, title: string): string {
  const [across, down] = [Math.ceil(width), Math.ceil(height)];
  const size = `width="${across}" height="${down}" viewBox="0 0 ${across} ${down}"`;
  const font = `font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" fill="${INK}" stroke-linejoin="round"`;
  const paper = `<rect class="paper" width="${across}" height="${down}" fill="#fff"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${xml(title)}" ${size} ${font}>\n${paper}\n${body}\n</svg>`;
}

/** A rule, the notes and the legend. */
export function footOf(picture: Picture, width: number): { svg: string; height: number } {
  const lines = picture.notes.flatMap((note) => wrapped(note, 12, Math.floor(width / (0.56 * NOTE.size))));
  const notes = lines.map((line, i) => textSvg(line, [0, 10 + (i + 1) * NOTE.line], NOTE.size, 'class="note"'));
  const top = 12 + (lines.length > 0 ? lines.length * NOTE.line + 8 : 0);
  const legend = legendSvg(legendOf([picture]), width);
  const rule = `<path d="M0 4H${Math.round(width)}" stroke="#dde2e8"/>`;
  return {
    svg: `${rule}${notes.join("")}<g transform="translate(0 ${top})">${legend.svg}</g>`,
    height: top + legend.height + 12,
  };
}
