import { STATES_BY_URGENCY } from "../../../simulate/duty-states.js";
import { entry } from "../../../source/multimap.js";
import { counted, figure } from "../../../source/wording.js";
import { type Child, element, svgElement } from "../../page/browser/dom.js";
import type { DutyRow } from "../data.js";
import { data, deedOf, obligationOf, settlingTime, shortTime, timeAt } from "./audit.js";
import { badge } from "./cells.js";
import { tellStory } from "./story.js";

const MOST_LANES = 24;
/** A crowded lane is drawn on a grid of this size, so that its cost does not grow with its duties. */
const GRID = { width: 500, height: 16 };

/** From a time to its share of the axis. */
type Scale = (time: number) => number;

/** A bar for each duty: in a lane of its own if they are few, or else with those of its obligation and state. */
export function timeline(duties: readonly DutyRow[]): Child {
  if (duties.length === 0) return undefined;
  const ordered = duties.toSorted((a, b) => a.opened - b.opened);
  const few = ordered.length <= MOST_LANES;
  const from = timeAt((ordered[0] as DutyRow).opened);
  const last = ordered.reduce((most, duty) => Math.max(most, endOf(duty)), from);
  // A deadline far beyond the rest would squeeze every bar into a corner.
  const near = few ? ordered.map(({ deadline }) => deadline ?? last).filter((time) => time - last <= last - from) : [];
  const length = Math.max(last, ...near) - from || 1e6;
  const scale: Scale = (time) => (time - from) / length;
  const ticks = [0, 0.5, 1].map((share) => element("span", {}, shortTime(from + Math.round(length * share))));
  const key = few
    ? "A bar runs from a duty's opening to its settlement, or to the end of the audit. A tick marks its deadline."
    : `A line runs from a duty's opening to its settlement, or to the end of the audit. Duties that overlap pile up, to ${GRID.height} high. Filter to ${MOST_LANES} duties or fewer to see each by name.`;
  return element(
    "figure",
    { class: "timeline" },
    few ? ordered.map((duty) => ownLane(duty, scale)) : sharedLanes(ordered, scale),
    element("div", { class: "lane" }, element("div"), element("div", { class: "axis" }, ticks)),
    element("figcaption", {}, key),
  );
}

function endOf(duty: DutyRow): number {
  return settlingTime(duty) ?? data.end;
}

function ownLane(duty: DutyRow, scale: Scale): HTMLElement {
  const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
  const [from, to, due] = [scale(timeAt(duty.opened)), scale(endOf(duty)), scale(duty.deadline ?? -Infinity)];
  const line = (kind: string, x1: number, x2: number, y1: number = 12, y2: number = 12): SVGElement =>
    svgElement("line", { class: kind, x1: percent(x1), x2: percent(x2), y1, y2 });
  const track = svgElement(
    "svg",
    { class: `track ${duty.state}`, "aria-hidden": "true" },
    due >= 0 && line("slack", to, Math.min(due, 1)),
    line("bar", from, to),
    due >= 0 && due <= 1 && line("due", due, due, 2, 22),
  );
  const words = element("span", {}, obligationOf(duty).name, element("small", {}, `${duty.who}: ${deedOf(duty)}`));
  const lane = element(
    "button",
    { class: "lane plain", "aria-haspopup": "dialog" },
    element("span", { class: "name" }, badge(duty.state), words),
    track,
  );
  lane.addEventListener("click", () => tellStory(duty));
  return lane;
}

function sharedLanes(duties: readonly DutyRow[], scale: Scale): HTMLElement[] {
  const obligations = new Set(duties.map(({ obligation }) => obligation)).size;
  const apart = obligations <= MOST_LANES / 3;
  const groups = new Map<number, DutyRow[]>();
  for (const duty of duties) {
    const rank = STATES_BY_URGENCY.indexOf(duty.state) + (apart ? STATES_BY_URGENCY.length * duty.obligation : 0);
    entry(groups, rank, () => []).push(duty);
  }
  return [...groups]
    .sort(([a], [b]) => a - b)
    .map(([, group]) => {
      const first = group[0] as DutyRow;
      const title = apart ? obligationOf(first).name : `of ${figure(obligations)} obligations`;
      const words = element("span", {}, title, element("small", {}, counted(group.length, "duty", "duties")));
      const height = Math.min(GRID.height, group.length + 2);
      const frame = { viewBox: `0 0 ${GRID.width} ${height}`, preserveAspectRatio: "none", "aria-hidden": "true" };
      const track = svgElement(
        "svg",
        { class: `track crowd ${first.state}`, ...frame },
        svgElement("path", { d: crowdPath(group, scale, height) }),
      );
      return element("div", { class: "lane" }, element("span", { class: "name" }, badge(first.state), words), track);
    });
}

/** Each duty goes on the lowest line that is free at its opening, so the lane's height shows how many are open at once. */
function crowdPath(duties: readonly DutyRow[], scale: Scale, height: number): string {
  const column = (time: number): number => Math.min(GRID.width - 1, Math.floor(scale(time) * GRID.width));
  const ends = new Array<number>(height).fill(-1);
  let path = "";
  for (const duty of duties) {
    const [from, to] = [column(timeAt(duty.opened)), column(endOf(duty)) + 1];
    const free = ends.findIndex((end) => end < from);
    const line = free >= 0 ? free : ends.indexOf(Math.min(...ends));
    const start = Math.max(from, ends[line] as number);
    if (to <= start) continue;
    ends[line] = to;
    path += `M${start} ${height - line}H${to}v-.75H${start}z`;
  }
  return path;
}
