// A timeline of the duties in the table, when they are few enough to have a lane each.
import { type Child, element, svgElement } from "../../page/browser/dom.js";
import type { DutyRow } from "../data.js";
import { data, deedOf, eventAt, obligationOf, openingTime, times } from "./audit.js";
import { badge } from "./cells.js";
import { tellStory } from "./story.js";

const MOST_LANES = 15;

/** From a time to its share of the axis. */
type Scale = (time: number) => number;

export function timeline(duties: readonly DutyRow[]): Child {
  if (duties.length === 0 || duties.length > MOST_LANES) return undefined;
  const ordered = duties.toSorted((a, b) => a.opened - b.opened);
  const from = Math.min(...ordered.map(openingTime));
  const last = Math.max(from, ...ordered.map(endOf));
  // A deadline far beyond the rest would squeeze every bar into a corner.
  const near = ordered.map(({ deadline }) => deadline ?? last).filter((time) => time - last <= last - from);
  const length = Math.max(last, ...near) - from || 1e6;
  const scale: Scale = (time) => (time - from) / length;
  const ticks = [from, from + length].map((time) => element("span", {}, times.short(time)));
  const key =
    "A bar runs from a duty's opening until it was settled, or to the end of the audit. A tick marks its deadline.";
  return element(
    "figure",
    { class: "timeline" },
    ordered.map((duty) => lane(duty, scale)),
    element("div", { class: "lane" }, element("div"), element("div", { class: "axis" }, ticks)),
    element("figcaption", {}, key),
  );
}

function endOf({ ended }: DutyRow): number {
  return eventAt(ended)?.time ?? data.end;
}

function lane(duty: DutyRow, scale: Scale): HTMLElement {
  const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
  const [from, to, due] = [scale(openingTime(duty)), scale(endOf(duty)), scale(duty.deadline ?? -Infinity)];
  const line = (kind: string, x1: number, x2: number, y1: number = 12, y2: number = 12): SVGElement =>
    svgElement("line", { class: kind, x1: percent(x1), x2: percent(x2), y1, y2 });
  const track = svgElement(
    "svg",
    { class: `track ${duty.outcome}`, "aria-hidden": "true" },
    due > to && line("slack", to, Math.min(due, 1)),
    line("bar", from, to),
    due >= 0 && due <= 1 && line("due", due, due, 2, 22),
  );
  const words = element("span", {}, obligationOf(duty).name, element("small", {}, `${duty.who}: ${deedOf(duty)}`));
  const made = element(
    "button",
    { class: "lane plain", "aria-haspopup": "dialog" },
    element("span", { class: "name" }, badge(duty.outcome), words),
    track,
  );
  made.addEventListener("click", () => tellStory(duty));
  return made;
}
