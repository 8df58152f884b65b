// The SVG of one node, edge, port or mark.

import {
  DETAIL,
  FAN,
  type Figure,
  LABEL,
  OUTLINES,
  PORT_SIZE,
  type Point,
  portText,
  typeText,
} from "../layout/figure.js";
import { type Placed, pointText, type Route, rounded } from "../layout/route.js";
import { FAINT_INK, INK, kindOf, type Line, MARKS, STATUS_COLOURS, STROKES, type Tip, TONES } from "../look.js";
import type { Mark, PictureEdge, PictureNode, Stroke } from "../picture.js";
import { xml } from "../text.js";

// Looks are attributes, never styles: a page's own CSS overrides them, and its security policy need not allow them.

const TIPS: Readonly<Record<Tip, string>> = {
  arrow: '<path d="M0 0L-7 -3.2V3.2Z" stroke="none"/>',
  bar: '<path d="M-2 -4.5V4.5" stroke-width="2.4"/>',
  cross: '<path d="M-8 -3.5L-1 3.5M-8 3.5L-1 -3.5" stroke-width="2"/>',
  circle: '<circle cx="-4" r="3" fill="#fff" stroke-width="1.4"/>',
  square: '<path d="M-7 -2.8h5.6v5.6h-5.6Z" fill="#fff" stroke-width="1.4"/>',
};

const SIGNS: Readonly<Partial<Record<Mark, string>>> = {
  added: "M-3 0H3M0 -3V3",
  removed: "M-3 0H3",
  absent: "M-2.4 -2.4L2.4 2.4M-2.4 2.4L2.4 -2.4",
};

function lineAttributes({ colour, width, dash }: Line): string {
  return `stroke="${colour}" stroke-width="${width}"${dash ? ` stroke-dasharray="${dash}"` : ""}`;
}

export function textSvg(text: string, [x, y]: Point, size: number, more: string = ""): string {
  return `<text x="${rounded(x)}" y="${rounded(y)}" font-size="${size}"${more && ` ${more}`}>${xml(text)}</text>`;
}

function tooltipSvg(tooltip: string): string {
  return `<title>${tooltip.split("\n").map(xml).join("\n")}</title>`;
}

export function shapeSvg(
  { type, tone, colour }: Pick<PictureNode, "type" | "tone" | "colour">,
  [across, down]: Point,
  more: string = 'class="shape"',
): string {
  const { shape } = kindOf(type);
  const look = `${more} fill="${colour ?? TONES[tone].fill}" ${lineAttributes(TONES[tone])}`;
  const outline = OUTLINES[shape];
  if (outline) return `<path d="M${outline.map(pointText).join("L")}Z" ${look}/>`;
  if (shape === "box") return `<rect ${boxAttributes([across, down - 3])} rx="7" ${look}/>`;
  const hole = shape === "ring" ? `<circle r="9" fill="#fff" stroke="${TONES[tone].colour}"/>` : "";
  return `<circle r="15" ${look}/>${hole}`;
}

export function letterSvg(type: string): string {
  return textSvg(typeText(type), [0, type === "C" ? 8.5 : 4], 11, 'class="type" font-weight="600"');
}

function boxAttributes([across, down]: Point): string {
  return `x="${rounded(-across)}" y="${rounded(-down)}" width="${rounded(2 * across)}" height="${rounded(2 * down)}"`;
}

/** What a mark adds behind a shape, and in front of it. */
export function markSvg(mark: Mark, [across, down]: Point): [behind: string, before: string] {
  const { colour } = MARKS[mark];
  const frame = `<rect ${boxAttributes([across + 5, down + 2])} rx="9"`;
  if (mark === "position" || mark === "path") return [`${frame} fill="${colour}" fill-opacity="0.2"/>`, ""];
  if (mark === "matched" || mark === "answer")
    return ["", `${frame} fill="none" stroke="${colour}" stroke-width="2.2"/>`];
  const corner = `transform="translate(${pointText([mark === "banned" ? 3 - across : across - 1, -down])})"`;
  const sign = SIGNS[mark]
    ? `<circle r="6" fill="${colour}"/><path d="${SIGNS[mark]}" stroke="#fff" stroke-width="1.6"/>`
    : `<path d="M-4 -4L4 4A5.6 5.6 0 0 0 -4 -4A5.6 5.6 0 0 0 4 4" fill="#fff" stroke="${colour}" stroke-width="1.8"/>`;
  return ["", `<g ${corner}>${sign}</g>`];
}

export function nodeSvg(node: PictureNode, { x, y, figure }: Placed): string {
  const { id, type, tone, marks = [] } = node;
  const { reach } = figure;
  const marked = marks.map((mark) => markSvg(mark, reach));
  const captionTop = reach[1] + 1;
  const detailTop = captionTop + node.label.length * LABEL.line;
  return [
    `<g class="${["node", tone, ...marks].join(" ")}" data-id="${id}" transform="translate(${pointText([x, y])})">`,
    tooltipSvg(node.tooltip),
    ...marked.map(([behind]) => behind),
    node.members.length > 1 ? shapeSvg(node, reach, 'class="shape" transform="translate(4 -4)"') : "",
    shapeSvg(node, reach),
    letterSvg(type),
    ...marked.map(([, before]) => before),
    portsSvg(figure),
    ...node.label.map((line, i) =>
      textSvg(line, [0, captionTop + (i + 1) * LABEL.line - 1], LABEL.size, 'class="label"'),
    ),
    ...node.detail.map((line, i) =>
      textSvg(line, [0, detailTop + (i + 1) * DETAIL.line], DETAIL.size, `class="detail" fill="${FAINT_INK}"`),
    ),
    statusSvg(node.status, detailTop + (node.detail.length + 1) * DETAIL.line),
    "</g>",
  ].join("");
}

function statusSvg(status: string | undefined, y: number): string {
  if (status === undefined) return "";
  return textSvg(
    status,
    [0, y],
    DETAIL.size,
    `class="status" font-weight="700" fill="${STATUS_COLOURS.get(status) ?? FAINT_INK}"`,
  );
}

export function portSvg([x, y]: Point, isMain: boolean): string {
  return `<circle class="port" cx="${rounded(x)}" cy="${rounded(y)}" r="2.3" fill="${isMain ? INK : "#fff"}" stroke="${INK}" stroke-width="0.9"/>`;
}

function portsSvg({ ports, reach }: Figure): string {
  const drawn = ports.map(({ name, side, at, lanes }) => {
    const text = portText(name);
    const place: Point = [side * (reach[0] + FAN - 2), Math.min(...lanes.values()) - 4];
    const look = `class="port-name" fill="${FAINT_INK}" text-anchor="${side < 0 ? "end" : "start"}"`;
    return portSvg(at, text === "") + (text && textSvg(text, place, PORT_SIZE, look));
  });
  return drawn.join("");
}

export function strokeSvg(stroke: Stroke, { path, tip, angle }: Route, colour?: string): string {
  const look = { ...STROKES[stroke], colour: colour ?? STROKES[stroke].colour };
  const line = `<path class="line" d="${path}" fill="none" ${lineAttributes(look)}/>`;
  if (!look.tip) return line;
  const place = `transform="translate(${pointText(tip)})${angle ? ` rotate(${angle})` : ""}"`;
  return `${line}<g class="tip" ${place} fill="${look.colour}" stroke="${look.colour}">${TIPS[look.tip]}</g>`;
}

export function edgeSvg({ id, from, to, stroke, colour, tooltip, marks = [] }: PictureEdge, route: Route): string {
  const mark = marks.at(-1);
  const glow =
    mark && `<path d="${route.path}" fill="none" ${lineAttributes({ ...MARKS[mark], width: 6 })} opacity="0.3"/>`;
  const names = `class="${["edge", stroke, ...marks].join(" ")}" data-id="${id}" data-from="${from.node}" data-to="${to.node}"`;
  return `<g ${names}>${tooltipSvg(tooltip)}${glow ?? ""}${strokeSvg(stroke, route, colour)}</g>`;
}
