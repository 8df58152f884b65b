import type { DutyState } from "../../../simulate/duty-states.js";
import { type Child, element, svgElement } from "../../page/browser/dom.js";
import type { DutyRow, Step } from "../data.js";
import { OUTCOMES, stateOf } from "../outcomes.js";
import { deedOf, duties, END, eventAt, obligationOf } from "./audit.js";
import { badge } from "./cells.js";
import { tellStory } from "./story.js";

const EVENT_Y = 20;
const DUTY_Y = 92;
const HEXAGON = "-18,0 -9,-15 9,-15 18,0 9,15 -9,15";

/** The events around `now` and the duties nearest to it, as the paper draws them. `slots` is odd. */
export function strip(now: Step, slots: number): Child {
  const reach = (slots - 1) / 2;
  const steps = Array.from({ length: slots }, (_, slot) => now - reach + slot);
  const shown = dutiesAround(now, slots);
  const eventX = (step: Step): string => `${Math.max(0, ((step - now + reach + 0.5) * 100) / slots)}%`;
  const dutyX = (at: number): string => `${((at + 0.5) * 100) / shown.length}%`;
  const edge = (kind: "opening" | "closing", step: Step, at: number): SVGElement =>
    step < now - reach
      ? stub(kind, step, dutyX(at))
      : svgElement("line", { class: kind, x1: eventX(step), y1: EVENT_Y, x2: dutyX(at), y2: DUTY_Y });
  const drawing = svgElement(
    "svg",
    { class: "strip", "aria-hidden": "true" },
    svgElement("line", { x1: eventX(0), x2: now + reach < END ? "100%" : eventX(END), y1: EVENT_Y, y2: EVENT_Y }),
    shown.map((duty, at) => [
      duty.openedAt === undefined && edge("opening", duty.opened, at),
      duty.ended !== undefined && duty.ended <= now && edge("closing", duty.ended, at),
    ]),
    steps.filter((step) => step >= 0 && step <= END).map((step) => eventNode(step, now, eventX(step))),
    shown.map((duty, at) => {
      const state = stateAt(duty, now);
      const shape = [svgElement("polygon", { points: HEXAGON }), svgElement("text", {}, OUTCOMES[state][0])];
      return svgElement("svg", { class: state, x: dutyX(at), y: DUTY_Y }, shape);
    }),
  );
  const labels =
    shown.length > 0
      ? shown.map((duty) => dutyLabel(duty, now))
      : element("div", { class: "muted" }, "No duty to show yet.");
  return [
    element(
      "div",
      { class: "labels events" },
      steps.map((step) => eventLabel(step, now)),
    ),
    drawing,
    element("div", { class: "labels duties" }, labels),
  ];
}

/** An edge to an event that is out of sight ends in the event's number. */
function stub(kind: "opening" | "closing", step: Step, x: string): SVGElement {
  const side = kind === "opening" ? -1 : 1;
  const number = svgElement("text", { class: "far", x: 31 * side, y: -31 }, String(eventAt(step)?.number ?? "start"));
  return svgElement("svg", { x, y: DUTY_Y }, svgElement("line", { class: kind, x2: 26 * side, y2: -24 }), number);
}

function isSettled({ settled }: DutyRow, now: Step): boolean {
  return settled !== undefined && settled <= now;
}

function stateAt(duty: DutyRow, now: Step): DutyState {
  return isSettled(duty, now) ? stateOf(duty.outcome) : "pending";
}

/** Those that changed at this step, then the newest that are pending, then those settled last. */
function dutiesAround(now: Step, most: number): DutyRow[] {
  const best: { duty: DutyRow; rank: number }[] = [];
  for (const duty of duties) {
    if (duty.opened > now) break;
    const rank = !isSettled(duty, now)
      ? END + duty.opened
      : duty.settled === now
        ? 3 * END + Number(stateOf(duty.outcome) === "violated")
        : (duty.settled as Step);
    if (best.length === most && rank <= (best.at(-1)?.rank as number)) continue;
    const place = best.findIndex((other) => other.rank < rank);
    best.splice(place < 0 ? best.length : place, 0, { duty, rank });
    best.length = Math.min(best.length, most);
  }
  return best.map(({ duty }) => duty).sort((a, b) => a.opened - b.opened || a.rule - b.rule);
}

function eventNode(step: Step, now: Step, x: string): SVGElement {
  const shape = eventAt(step)
    ? svgElement("circle", { r: step === now ? 18 : 12 })
    : svgElement("rect", { x: -17, y: -10, width: 34, height: 20, rx: 4 });
  return svgElement(
    "svg",
    { class: tenseOf(step, now), x, y: EVENT_Y },
    shape,
    step === now && svgElement("text", {}, "now"),
  );
}

function tenseOf(step: Step, now: Step): string {
  return step === now ? "now" : step < now ? "past" : "future";
}

function eventLabel(step: Step, now: Step): HTMLElement {
  const event = eventAt(step);
  const title = event ? `event ${event.number}` : step === 0 ? "start" : step === END && "end";
  const refused = step <= now && event?.decision !== "grant" && event?.decision;
  const deed = event && element("span", {}, [event.subject, event.action, event.resource].filter(Boolean).join(" · "));
  return element("div", { class: tenseOf(step, now) }, refused && badge(refused), deed, element("strong", {}, title));
}

function dutyLabel(duty: DutyRow, now: Step): HTMLElement {
  const words = [element("strong", {}, obligationOf(duty).name), element("span", {}, `${duty.who}: ${deedOf(duty)}`)];
  const state = stateAt(duty, now);
  const label = element("button", { class: "plain", "aria-haspopup": "dialog" }, badge(state, state), words);
  label.addEventListener("click", () => tellStory(duty));
  return label;
}
