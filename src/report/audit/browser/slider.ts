import { figure } from "../../../source/wording.js";
import { byId, type Child, element, fill } from "../../page/browser/dom.js";
import type { Step, TallyRow } from "../data.js";
import { unpack } from "../packing.js";
import { changes, data, deedOf, duties, END, eventAt, obligationOf, shortTime, timeAt } from "./audit.js";
import { badge } from "./cells.js";
import { strip } from "./strip.js";

const MOST_CHANGES = 3;
const NARROW = matchMedia("(max-width: 800px)");

const tallies = unpack(data.tallies);
const changing = new Set(changes.map(({ step }) => step));

/** What each button looks for, and in which direction. */
const SEEKS: Readonly<Record<string, readonly [1 | -1, (step: Step) => boolean]>> = {
  "step-back": [-1, () => true],
  "step-on": [1, () => true],
  "next-change": [1, (step) => changing.has(step) || Object.values(tallies[step] as TallyRow).some(Boolean)],
  "next-fault": [1, (step) => (tallies[step] as TallyRow).violated > 0 || eventAt(step)?.decision === "deny"],
};

/** Moves `now` through the history, and keeps the picture in step. */
export class Slider {
  private readonly range = byId<HTMLInputElement>("slider");
  private readonly parts = new Map(
    [...byId("picture").querySelectorAll<SVGElement>("[data-id]")].map((part) => [part.dataset.id, part]),
  );
  private marked: Element[] = [];

  constructor() {
    this.range.max = String(END);
    this.range.addEventListener("input", () => this.moveTo(this.now));
    NARROW.addEventListener("change", () => this.moveTo(this.now));
    for (const id of Object.keys(SEEKS))
      byId(id).addEventListener("click", () => this.moveTo(this.seek(id) ?? this.now));
    this.moveTo(duties.find(({ opened }) => opened > 0)?.opened ?? 1);
  }

  moveTo(now: Step): void {
    const event = eventAt(now);
    const moment = `${event ? `Event ${event.number}` : now === 0 ? "The start" : "The end"}, at ${shortTime(timeAt(now))}`;
    this.range.value = String(now);
    this.range.setAttribute("aria-valuetext", event ? `${moment}: ${event.subject ?? ""} ${deedOf(event)}` : moment);
    // A button that is disabled while it has the focus would lose the keyboard's place.
    for (const id of Object.keys(SEEKS)) byId(id).setAttribute("aria-disabled", String(this.seek(id) === undefined));
    fill(byId("moment"), element("strong", {}, moment), countsAt(now));
    fill(byId("strip"), strip(now, NARROW.matches ? 3 : 5));
    const made = changes.filter(({ step }) => step === now).map(({ text }) => text);
    const more = made.length > MOST_CHANGES && ` and ${figure(made.length - MOST_CHANGES)} more`;
    fill(
      byId("effects"),
      made.length > 0 && [element("strong", {}, "The policy changes: "), made.slice(0, MOST_CHANGES).join("; "), more],
    );
    this.mark(now);
  }

  private get now(): Step {
    return this.range.valueAsNumber;
  }

  private seek(id: string): Step | undefined {
    const [direction, wanted] = SEEKS[id] as (typeof SEEKS)[string];
    for (let step = this.now + direction; step >= 0 && step <= END; step += direction) if (wanted(step)) return step;
    return undefined;
  }

  private mark(now: Step): void {
    const touched = duties.filter(({ opened, settled }) => opened === now || settled === now);
    const ids = new Set([
      ...(data.marks[eventAt(now)?.marks ?? -1] ?? []),
      ...touched.map((duty) => obligationOf(duty).node),
    ]);
    for (const [id, turns] of data.presences) {
      const passed = turns.filter((turn) => turn <= now).length;
      this.parts.get(id)?.classList.toggle("absent", passed % 2 === 0);
      if (now > 0 && turns.includes(now)) ids.add(id);
    }
    for (const part of this.marked) part.classList.remove("framed");
    this.marked = [...ids].flatMap((id) => this.parts.get(id) ?? []);
    for (const part of this.marked) part.classList.add("framed");
  }
}

function countsAt(now: Step): Child {
  const sum = (name: keyof TallyRow): number =>
    tallies.reduce((all, tally, step) => (step <= now ? all + tally[name] : all), 0);
  const [fulfilled, violated] = [sum("fulfilled"), sum("violated")];
  const counts = [
    ["pending", sum("opened") - fulfilled - violated],
    ["fulfilled", fulfilled],
    ["violated", violated],
  ] as const;
  return element(
    "span",
    { class: "counts" },
    counts.map(([state, count]) => element("span", {}, badge(state), ` ${figure(count)}`)),
  );
}
