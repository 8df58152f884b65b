// A simulation with a wait in front of it, for a run that a later one goes on from.
import { HeldEvents } from "../history/order/held-events.js";
import type { Simulation } from "../simulate/simulation.js";
import type { EventSink, HistoryEvent } from "../source/event.js";

/** It takes events in time order, and judges those that no later run can have events before. The rest stay held. */
export class HeldRun implements EventSink {
  readonly held: HeldEvents;
  private latest = Number.NEGATIVE_INFINITY;

  /** Times are in microseconds. */
  constructor(
    readonly simulation: Simulation,
    held: readonly HistoryEvent[],
    private readonly lateness: number,
    private readonly now: number | undefined,
  ) {
    this.held = new HeldEvents(held);
    this.latest = held.at(-1)?.time ?? this.latest;
  }

  feed(event: HistoryEvent): void {
    const settled = this.settledAt(Math.min(event.time, this.now ?? event.time));
    this.latest = Math.max(this.latest, event.time);
    if (event.time <= settled && event.time < this.held.firstTime) this.judge(event);
    else {
      this.held.add(event);
      this.held.release(settled, this.judge);
    }
  }

  /** After the last event. */
  finish(): void {
    const { simulation } = this;
    const settled = this.settledAt(this.now ?? this.latest);
    this.held.release(settled, this.judge);
    // The clock moves past the last event only for a deadline, since an event before the clock is out of order.
    if (simulation.nextInstant < settled) simulation.advance(settled);
    simulation.finish();
  }

  /** The time up to which nothing is waited for. */
  private settledAt(time: number): number {
    return Math.max(time - this.lateness, this.simulation.time);
  }

  private readonly judge = (event: HistoryEvent): void => void this.simulation.feed(event);
}
