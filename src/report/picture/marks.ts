// Reads the attributes that the visualisation rules set: `viewPart`, `viewColor` and `viewMark`.

import CSS_COLOURS from "color-name";
import { NODE_TYPES } from "../../analysis/graph/vocabulary.js";
import type { Element, Node } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { mainOf, standardScript } from "../../rewrite/scripts.js";
import { Session } from "../../rewrite/session.js";
import { GREEN, GREY, RED, TONES } from "./look.js";
import type { Mark, Tone } from "./picture.js";

const sessions = new WeakMap<PortGraph, Session>();

/**
 * Tells which part of the policy each node is in. The standard strategy `markParts` decides that, on top of any
 * `viewPart` that is already there, and is then undone.
 */
export function tonesOf(graph: PortGraph): (node: Node) => Tone {
  const { journal } = graph;
  const session = sessions.get(graph) ?? new Session(graph, { maxSteps: Number.MAX_SAFE_INTEGER });
  sessions.set(graph, session);
  graph.journal = undefined;
  const mark = graph.mark();
  session.perform(mainOf(standardScript(), "std", "markParts"));
  const parts = new Map(graph.nodes.toArray().map((node) => [node, String(node.get("viewPart"))]));
  graph.rollback(mark);
  graph.journal = journal;
  return (node) => {
    if (!NODE_TYPES.has(node.type)) return "plain";
    if (node.type === "E" && node.get("now") === true) return "now";
    // The steps of a derivation go on adding events and duties.
    const part = parts.get(node) ?? (node.type === "E" || node.type === "D" ? "obligation" : "");
    if (part.includes("permission")) return part.includes("obligation") ? "both" : "permission";
    return part.includes("obligation") ? "obligation" : "neither";
  };
}

/** The paper's colours, in shades on which text and lines can be read. */
const FILLS = new Map(
  Object.entries({
    yellow: TONES.permission.fill,
    blue: TONES.obligation.fill,
    green: TONES.both.fill,
    lightblue: TONES.now.fill,
  }),
);
const LINES = new Map(Object.entries({ green: GREEN, red: RED, grey: GREY }));

/** The `viewColor` as `#rrggbb`. It may be a name from CSS, `#rgb`, `#rrggbb`, or Tulip's `(r,g,b,a)`. */
export function colourOf(element: Element): string | undefined {
  const given = element.get("viewColor");
  if (given === undefined) return undefined;
  const text = String(given).toLowerCase().replaceAll(" ", "");
  const shade = ("from" in element ? LINES : FILLS).get(text);
  if (shade || /^#[\da-f]{6}$/.test(text)) return shade ?? text;
  if (/^#[\da-f]{3}$/.test(text)) return text.replace(/\w/g, "$&$&");
  const channels = Object.hasOwn(CSS_COLOURS, text)
    ? CSS_COLOURS[text as keyof typeof CSS_COLOURS]
    : /^\((\d+),(\d+),(\d+)(?:,\d+)?\)$/.exec(text)?.slice(1).map(Number);
  if (!channels || channels.some((channel) => channel > 255)) return undefined;
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

/** What a query rule has marked an element as. */
export function marksOf(element: Element): Mark[] {
  const mark = element.get("viewMark");
  return mark === "answer" || mark === "path" ? [mark] : [];
}
