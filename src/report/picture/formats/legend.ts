// The legend under an SVG picture.

import { type Point, RADIUS } from "../layout/figure.js";
import { pointText } from "../layout/route.js";
import { FAINT_INK, KINDS, MARKS, STROKES, TONES } from "../look.js";
import type { Mark, Picture, Stroke, Tone } from "../picture.js";
import { textWidth } from "../text.js";
import { letterSvg, markSvg, portSvg, shapeSvg, strokeSvg, textSvg } from "./svg-parts.js";

export interface LegendEntry {
  /** SVG that fits in 28 by 24 around the origin. */
  readonly sample: string;
  readonly meaning: string;
}

const REACH: Point = [RADIUS, RADIUS];
const BLANK = { type: "", tone: "plain" } as const;
const ROW = 26;
const SIZE = 11;

const small = (svg: string): string => `<g transform="scale(0.62)" text-anchor="middle">${svg}</g>`;

/** Shapes, then colours, then lines, then marks: only those that the pictures use. */
export function legendOf(pictures: readonly Picture[]): LegendEntry[][] {
  const nodes = pictures.flatMap((picture) => picture.nodes);
  const edges = pictures.flatMap((picture) => picture.edges);
  const used = <Name extends string>(all: Readonly<Record<Name, { meaning: string }>>, names: Name[]): Name[] =>
    (Object.keys(all) as Name[]).filter((name) => all[name].meaning !== "" && names.includes(name));
  const shapes = [...KINDS]
    .filter(([type]) => nodes.some((node) => node.type === type))
    .map(([type, { one }]) => ({
      sample: small(shapeSvg({ type, tone: "plain" }, REACH) + letterSvg(type)),
      meaning: one,
    }));
  const tones = used<Tone>(
    TONES,
    nodes.map(({ tone }) => tone),
  ).map((tone) => ({
    sample: `<g transform="scale(0.7)">${shapeSvg({ type: tone === "now" ? "E" : "", tone }, [16, 15])}</g>`,
    meaning: TONES[tone].meaning,
  }));
  if (nodes.some(({ members }) => members.length > 1)) {
    const sheet = shapeSvg(BLANK, [14, 15]);
    tones.push({ sample: small(`<g transform="translate(5 -5)">${sheet}</g>${sheet}`), meaning: "several, folded" });
  }
  const strokes = used<Stroke>(
    STROKES,
    edges.map(({ stroke }) => stroke),
  ).map((stroke) => ({
    sample: strokeSvg(stroke, { path: "M-14 0H12", tip: [14, 0], angle: 0 }),
    meaning: STROKES[stroke].meaning,
  }));
  if (edges.length > 0) strokes.push({ sample: portSvg([8, 0], true), meaning: "Main port" });
  const marks = used<Mark>(
    MARKS,
    [...nodes, ...edges].flatMap((each) => each.marks ?? []),
  ).map((mark) => {
    const [behind, before] = markSvg(mark, [13, 14]);
    return { sample: small(behind + shapeSvg(BLANK, [10, 12]) + before), meaning: MARKS[mark].meaning };
  });
  return [shapes, tones, strokes, marks].filter((row) => row.length > 0);
}

/** Flows the entries into rows of at most `width`, from the origin down. */
export function legendSvg(legend: readonly LegendEntry[][], width: number): { svg: string; height: number } {
  let svg = "";
  let y = -ROW / 2;
  let x = Infinity;
  const roomFor = (meaning: string): number => 38 + textWidth(meaning, SIZE);
  for (const row of legend) {
    // A group starts a line of its own unless it fits in what is left of this one.
    x += 16;
    if (x + row.reduce((sum, { meaning }) => sum + roomFor(meaning), 0) > width) x = Infinity;
    for (const { sample, meaning } of row) {
      const room = roomFor(meaning);
      if (x + room > width) [x, y] = [0, y + ROW];
      const text = textSvg(meaning, [19, 4], SIZE, `fill="${FAINT_INK}"`);
      svg += `<g transform="translate(${pointText([x + 14, y])})">${sample}${text}</g>`;
      x += room;
    }
  }
  return { svg, height: y + ROW / 2 };
}
