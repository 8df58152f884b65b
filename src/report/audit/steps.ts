// Places moments of the history on the slider.
import type { EventRecord } from "../../simulate/duty.js";
import { type DutyState, STATE_NAMES } from "../../simulate/duty-states.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { Step, TallyRow } from "./data.js";

/** An event, or with no number, an instant that the clock passes. */
export interface Moment {
  readonly time: number;
  readonly number?: number;
}

export class Steps {
  private readonly byNumber: ReadonlyMap<number, Step>;

  constructor(
    private readonly events: readonly EventRecord[],
    private readonly inOrder: (a: Moment, b: Moment) => number,
  ) {
    this.byNumber = new Map(events.map(({ number }, at) => [number, at + 1]));
  }

  ofNumber(number: number | undefined): Step | undefined {
    return number === undefined ? undefined : this.byNumber.get(number);
  }

  /** No moment is the start. One that is not an event of the page shows at the next step. */
  of(moment: Moment | undefined): Step {
    if (!moment) return 0;
    let [low, high] = [0, this.events.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.inOrder(this.events[middle] as EventRecord, moment) < 0) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  }

  /** Where it stopped being pending. */
  settlement({ state, settledBy, deadline }: DutyRecord): Step | undefined {
    return state === "pending" ? undefined : this.of(settledBy ?? { time: deadline ?? Infinity });
  }

  tallies(duties: Iterable<DutyRecord>, openingOf: (duty: DutyRecord, at: number) => Moment | undefined): TallyRow[] {
    const none = Object.fromEntries(STATE_NAMES.map((state) => [state, 0])) as TallyRow;
    const tallies = Array.from({ length: this.events.length + 2 }, () => ({ ...none }));
    const add = (step: Step, state: DutyState, more: number): void => {
      (tallies[step] as Record<DutyState, number>)[state] += more;
    };
    let at = 0;
    for (const duty of duties) {
      add(this.of(openingOf(duty, at++)), "pending", 1);
      const settled = this.settlement(duty);
      if (settled === undefined) continue;
      add(settled, "pending", -1);
      add(settled, duty.state, 1);
    }
    return tallies;
  }
}
