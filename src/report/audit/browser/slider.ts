import { type DutyState, STATE_NAMES } from "../../../simulate/duty-states.js";
import { figure } from "../../../source/wording.js";
import { byId, type Child, element, fill } from "../../page/browser/dom.js";
import type { GraphData, Step, TallyRow } from "../data.js";
import { unpack } from "../packing.js";
import { changes, deedOf, duties, END, eventAt, timeAt, times } from "./audit.js";
import { badge } from "./cells.js";
import { PolicyPicture } from "./picture.js";
import { strip } from "./strip.js";

const MOST_CHANGES = 3;
const NARROW = matchMedia("(max-width: 800px)");

/** In which direction a button goes, and what it looks for. */
type Seek = readonly [direction: 1 | -1, wanted: (step: Step) => boolean];

/** Moves `now` through the history, and keeps the picture in step. */
export class Slider {
  private readonly range = byId<HTMLInputElement>("slider");
  private readonly picture: PolicyPicture;
  private readonly tallies: readonly TallyRow[];
  /** The states that some duty reaches. */
  private readonly states: readonly DutyState[];
  /** By the button's id. */
  private readonly seeks: Readonly<Record<string, Seek>>;

  constructor(graph: GraphData) {
    const tallies = unpack(graph.tallies);
    const [faults, changing] = [new Set(graph.faults), new Set(changes.map(({ step }) => step))];
    this.picture = new PolicyPicture(graph);
    this.tallies = tallies;
    this.states = STATE_NAMES.filter((state) => tallies.some((tally) => tally[state] > 0));
    this.seeks = {
      "step-back": [-1, () => true],
      "step-on": [1, () => true],
      "next-change": [1, (step) => changing.has(step) || Object.values(tallies[step] as TallyRow).some(Boolean)],
      "next-fault": [
        1,
        (step) => (tallies[step] as TallyRow).violated > 0 || eventAt(step)?.decision === "deny" || faults.has(step),
      ],
    };
    this.range.max = String(END);
    this.range.addEventListener("input", () => this.moveTo(this.now));
    NARROW.addEventListener("change", () => this.moveTo(this.now));
    for (const id of Object.keys(this.seeks))
      byId(id).addEventListener("click", () => this.moveTo(this.seek(id) ?? this.now));
    this.moveTo(duties.find(({ opened }) => opened > 0)?.opened ?? 1);
  }

  moveTo(now: Step): void {
    const event = eventAt(now);
    const moment = `${event ? `Event ${event.number}` : now === 0 ? "The start" : "The end"}, at ${times.short(timeAt(now))}`;
    this.range.value = String(now);
    this.range.setAttribute("aria-valuetext", event ? `${moment}: ${event.subject ?? ""} ${deedOf(event)}` : moment);
    // A button that is disabled while it has the focus would lose the keyboard's place.
    for (const id of Object.keys(this.seeks))
      byId(id).setAttribute("aria-disabled", String(this.seek(id) === undefined));
    fill(byId("moment"), element("strong", {}, moment), this.countsAt(now));
    fill(byId("strip"), strip(now, NARROW.matches ? 3 : 5));
    const made = changes
      .filter(({ step }) => step === now)
      .map(({ text, time }) => (time === undefined ? text : `${text}, at ${times.short(time)}`));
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
    const [direction, wanted] = this.seeks[id] as Seek;
    for (let step = this.now + direction; step >= 0 && step <= END; step += direction) if (wanted(step)) return step;
    return undefined;
  }

  private countsAt(now: Step): Child {
    const counts = this.states.map((state) => {
      const count = this.tallies.reduce((sum, tally, step) => (step <= now ? sum + tally[state] : sum), 0);
      return element("span", {}, badge(state, state), ` ${figure(count)}`);
    });
    return element("span", { class: "counts" }, counts);
  }
}
