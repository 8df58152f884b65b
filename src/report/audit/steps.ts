import type { EventRecord } from "../../simulate/duty.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { Step, TallyRow } from "./data.js";
import { inHistoryOrder } from "./selection.js";

/** Places moments of the history on the slider. One whose event the page lacks shows at the next step. */
export class Steps {
  private readonly byNumber: ReadonlyMap<number, Step>;

  constructor(private readonly events: readonly EventRecord[]) {
    this.byNumber = new Map(events.map(({ number }, at) => [number, at + 1]));
  }

  ofNumber(number: number | undefined): Step | undefined {
    return number === undefined ? undefined : this.byNumber.get(number);
  }

  opening({ openedBy }: DutyRecord): Step {
    return openedBy ? this.from(openedBy) : 0;
  }

  /** A deadline is missed only once the clock is past it. */
  settlement({ state, settledBy, deadline }: DutyRecord): Step | undefined {
    if (state === "pending") return undefined;
    return this.from(settledBy ?? { time: deadline ?? Infinity, number: Infinity });
  }

  tallies(duties: Iterable<DutyRecord>): TallyRow[] {
    const tallies = Array.from({ length: this.events.length + 2 }, () => ({
      opened: 0,
      fulfilled: 0,
      violated: 0,
      cancelled: 0,
    }));
    const at = (step: Step | undefined): (typeof tallies)[Step] => tallies[step as Step] as (typeof tallies)[Step];
    for (const duty of duties) {
      at(this.opening(duty)).opened++;
      if (duty.state !== "pending") at(this.settlement(duty))[duty.state]++;
    }
    return tallies;
  }

  private from(moment: Pick<EventRecord, "time" | "number">): Step {
    let [low, high] = [0, this.events.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (inHistoryOrder(this.events[middle] as EventRecord, moment) < 0) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  }
}
