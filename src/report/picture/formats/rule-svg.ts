// Draws a rule as SVG.

import type { Rule } from "../../../syntax/strategy/script.js";
import { type Layout, layOut } from "../layout/layout.js";
import { FAINT_INK, INK } from "../look.js";
import type { Picture } from "../picture.js";
import { ruleSides } from "../rule-sides.js";
import { shortened, textWidth, wrapped } from "../text.js";
import { drawingSvg, footOf, type SvgOptions, svgElement } from "./svg.js";
import { textSvg } from "./svg-parts.js";

const MOST_ELEMENTS = 200;
const PADDING = 12;
const HEADING = 26;
const NOTE = { size: 11, line: 15 };

export function isDrawable({ slots, newEdges }: Rule): boolean {
  return slots + newEdges.length <= MOST_ELEMENTS;
}

/** The left side, the arrow node with its ports, and the right side. */
export async function drawRule(rule: Rule, { bare }: Pick<SvgOptions, "bare"> = {}): Promise<string> {
  const { left, right, arrow } = ruleSides(rule);
  const panels = [
    panel("Left side", left, await layOut(left)),
    panel("Right side", right, await layOut(right)),
  ] as const;
  const ports = arrow.flatMap((line) => wrapped(line, 3, 30));
  const name = wrapped(rule.name, 2, 20);
  const gap = [...ports, ...name].reduce((most, line) => Math.max(most, textWidth(line, 12) + 16), 100);
  const height = Math.max(panels[0].height, panels[1].height, 110 + ports.length * NOTE.line);
  const width = 2 * PADDING + panels[0].width + gap + panels[1].width;
  const middle = Math.round(PADDING + (height - ports.length * NOTE.line) / 2 + 8);
  const body = [
    `<g class="left" transform="translate(${PADDING} ${PADDING})">${panels[0].draw(height)}</g>`,
    `<g class="arrow" text-anchor="middle" transform="translate(${Math.round(PADDING + panels[0].width + gap / 2)} ${middle})">`,
    ...name.map((line, i) => textSvg(line, [0, (i - name.length) * NOTE.line - 3], 12, 'font-weight="600"')),
    `<path d="M-28 -4H12V-11L30 0L12 11V4H-28Z" fill="${INK}"/>`,
    ...ports.map((line, i) => textSvg(line, [0, 28 + i * NOTE.line], NOTE.size, `fill="${FAINT_INK}"`)),
    "</g>",
    `<g class="right" transform="translate(${Math.round(PADDING + panels[0].width + gap)} ${PADDING})">${panels[1].draw(height)}</g>`,
  ].join("\n");
  const title = `The rule ${shortened(rule.name)}`;
  const bottom = Math.ceil(height + 2 * PADDING);
  if (bare) return svgElement(body, width, bottom, title);
  const both = { nodes: [...left.nodes, ...right.nodes], edges: [...left.edges, ...right.edges], notes: [] };
  const foot = footOf(both, width - 2 * PADDING);
  const legend = `<g class="legend" transform="translate(${PADDING} ${bottom})">${foot.svg}</g>`;
  return svgElement(`${body}\n${legend}`, width, bottom + foot.height, title);
}

function panel(
  heading: string,
  side: Picture,
  layout: Layout,
): { width: number; height: number; draw(height: number): string } {
  const notes = side.notes.flatMap((note) => wrapped(note.replace(/\s+/g, " "), 4, 52));
  const width = notes.reduce(
    (most, line) => Math.max(most, textWidth(line, NOTE.size) + 2 * PADDING),
    Math.max(120, layout.width),
  );
  const foot = notes.length * NOTE.line + (notes.length > 0 ? 10 : 0);
  return {
    width,
    height: HEADING + layout.height + foot,
    draw: (height) =>
      [
        `<rect width="${Math.round(width)}" height="${Math.round(height)}" rx="8" fill="#fafbfc" stroke="#dde2e8"/>`,
        textSvg(heading, [PADDING, 19], NOTE.size, `fill="${FAINT_INK}" font-weight="600"`),
        drawingSvg(side, layout, [(width - layout.width) / 2, (HEADING + height - foot - layout.height) / 2]),
        ...notes.map((line, i) =>
          textSvg(line, [PADDING, height - foot + (i + 0.8) * NOTE.line], NOTE.size, `fill="${FAINT_INK}"`),
        ),
      ].join("\n"),
  };
}
