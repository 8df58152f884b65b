import { figure } from "../../../source/wording.js";
import { byId, type Child, element, fill } from "../../page/browser/dom.js";
import type { Step, TallyRow } from "../data.js";
import { unpack } from "../packing.js";
import { changes, data, deedOf, duties, END, eventAt, shortTime, timeAt } from "./audit.js";
import { badge } from "./cells.js";
import { PolicyPicture } from "./picture.js";
import { strip } from "./strip.js";

const MOST_CHANGES = 3;
const NARROW = matchMedia("(max-width: 800px)");

const tallies = unpack(data.tallies);
const breaching = new Set(data.breaches);
const changing = new Set(changes.map(({ step }) => step));

/** What each button looks for, and in which direction. */
const SEEKS: Readonly<Record<string, readonly [1 | -1, (step: Step) => boolean]>> = {
  "step-back": [-1, () => true],
  "step-on": [1, () => true],
  "next-change": [1, (step) => changing.has(step) || Object.values(tallies[step] as TallyRow).some(Boolean)],
  "next-fault": [
    1,
    (step) => (tallies[step] as TallyRow).violated > 0 || eventAt(step)?.decision === "deny" || breaching.has(step),
  ],
};

/** Moves `now` through the history, and keeps the picture in step. */
export class Slider {
  private readonly range = byId<HTMLInputElement>("slider");
  private readonly picture = new PolicyPicture();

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
    this.picture.show(now);
  }

  private get now(): Step {
    return this.range.valueAsNumber;
  }

  private seek(id: string): Step | undefined {
    const [direction, wanted] = SEEKS[id] as (typeof SEEKS)[string];
    for (let step = this.now + direction; step >= 0 && step <= END; step += direction) if (wanted(step)) return step;
    return undefined;
  }
}

function countsAt(now: Step): Child {
  const sum = (name: keyof TallyRow): number =>
    tallies.reduce((all, tally, step) => (step <= now ? all + tally[name] : all), 0);
  const [fulfilled, violated] = [sum("fulfilled"), sum("violated")];
  const counts = [
    ["pending", sum("opened") - fulfilled - violated - sum("cancelled")],
    ["fulfilled", fulfilled],
    ["violated", violated],
  ] as const;
  return element(
    "span",
    { class: "counts" },
    counts.map(([state, count]) => element("span", {}, badge(state), ` ${figure(count)}`)),
  );
}
