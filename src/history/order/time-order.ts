// The stage between reading and simulating: it passes a history's events on in time order.
import type { HistoryEvent } from "../../source/event.js";
import { Sorter } from "./sorter.js";

/** Most histories that are out of order show it within this many events, which are held back to find out. */
const TRIAL = 4096;

/** While events come in order they are passed on at once, and nothing is kept. Otherwise all wait for the last. */
export class TimeOrder {
  private sorter: Sorter | undefined;
  /** Undefined once events are being passed on. */
  private held: { readonly events: readonly HistoryEvent[]; readonly reversed: boolean }[] | undefined = [];
  private count = 0;
  private time = Number.NEGATIVE_INFINITY;
  private rank = Number.NEGATIVE_INFINITY;

  /** @param unordered The history is known to be out of order. */
  constructor(
    private readonly take: (event: HistoryEvent) => void,
    unordered: boolean = false,
  ) {
    if (unordered) this.sorter = new Sorter();
  }

  get sorts(): boolean {
    return this.sorter !== undefined;
  }

  /**
   * @param reversed Of equal times, the event with the greater number comes first.
   * @returns False if an event belongs before one that was passed on. Nothing more can then be done with this object.
   */
  add(events: readonly HistoryEvent[], reversed: boolean): boolean {
    if (!this.sorter && !this.follows(events, reversed)) {
      if (!this.held) return false;
      this.sorter = new Sorter();
      for (const batch of this.held.splice(0)) this.add(batch.events, batch.reversed);
    }
    if (this.sorter) for (const event of events) this.sorter.add(event, reversed);
    else if (!this.held) for (const event of events) this.take(event);
    else {
      this.held.push({ events, reversed });
      this.count += events.length;
      if (this.count >= TRIAL) this.release();
    }
    return true;
  }

  end(): void {
    if (this.sorter) this.sorter.drain(this.take);
    else this.release();
  }

  close(): void {
    this.sorter?.close();
  }

  private release(): void {
    for (const { events } of this.held ?? []) for (const event of events) this.take(event);
    this.held = undefined;
  }

  private follows(events: readonly HistoryEvent[], reversed: boolean): boolean {
    let { time, rank } = this;
    for (const event of events) {
      const next = reversed ? -event.number : event.number;
      if (event.time < time || (event.time === time && next < rank)) return false;
      time = event.time;
      rank = next;
    }
    this.time = time;
    this.rank = rank;
    return true;
  }
}
