// Judges a log as it happens: holds its events for a moment to put them in order, lets deadlines pass, and tells of
// each finding. It reads no clock of its own. Times are in microseconds, and `now` is the wall clock's.
import { HeldEvents } from "../history/order/held-events.js";
import type { Duty, EventRecord } from "../simulate/duty.js";
import { type DutyRecord, dutyRecord } from "../simulate/records/ledger.js";
import type { Breach, PolicyFault } from "../simulate/records/records.js";
import type { Simulation } from "../simulate/simulation.js";
import type { HistoryEvent } from "../source/event.js";
import { Reminders } from "./reminders.js";
import type { SavedRun } from "./state-format.js";

export type Finding = { readonly outOfOrder?: boolean } & (
  | { readonly type: "violated" | "late" | "due-soon"; readonly duty: Duty; readonly record: DutyRecord }
  | { readonly type: "denied"; readonly event: EventRecord }
  | { readonly type: "breach"; readonly breach: Breach }
  | { readonly type: "assertion" | "conflict"; readonly fault: PolicyFault }
);

export interface WatchOptions {
  /** Whether deadlines pass by the wall clock too. */
  readonly byWallClock: boolean;
  readonly lateness: number;
  /** How long before a deadline a duty is due soon. */
  readonly remind: number | undefined;
  readonly held: readonly HistoryEvent[];
  readonly reminded: SavedRun["reminded"];
  found(finding: Finding): void;
  /** An event is older than the clock, and is judged as if it came at the clock's time. */
  outOfOrder(event: HistoryEvent, clock: number): void;
}

export class Watcher {
  readonly held: HeldEvents;
  /** Grows whenever there is something new to save. */
  changes = 0;
  private readonly reminders: Reminders | undefined;
  /** The time of the latest event. */
  private latest = Number.NEGATIVE_INFINITY;
  /** Each says that the events up to a time had arrived by `now`. Both times rise. */
  private arrivals: { readonly now: number; latest: number }[] = [];

  /** The simulation must keep "open". */
  constructor(
    readonly simulation: Simulation,
    private readonly options: WatchOptions,
    private now: number,
  ) {
    const { remind, reminded, held } = options;
    this.held = new HeldEvents();
    this.reminders = remind === undefined ? undefined : new Reminders(remind, simulation.duties.all(), reminded);
    for (const event of held) this.hold(event);
    this.tellOfStep(false);
  }

  get reminded(): SavedRun["reminded"] {
    return this.reminders?.given() ?? this.options.reminded;
  }

  /** The wall clock's time at which `tick` next has something to do, if no event comes. */
  get nextTick(): number {
    const { byWallClock, lateness } = this.options;
    const held = (this.arrivals[0]?.now ?? Number.POSITIVE_INFINITY) + lateness;
    if (!byWallClock) return held;
    const judged = Math.min(this.held.firstTime, this.simulation.nextInstant + 1) + lateness;
    return Math.min(held, judged, this.reminders?.next ?? held);
  }

  take(event: HistoryEvent, now: number): void {
    this.now = now;
    this.hold(event);
    this.changes++;
    this.settle(this.latest - this.options.lateness);
  }

  /** @param caughtUp All that the log had at `now` has been taken. Until then, only the events' own times count. */
  tick(now: number, caughtUp: boolean): void {
    const { byWallClock, lateness } = this.options;
    this.now = now;
    // An event waits no longer than the lateness, even if its time is far ahead of the wall clock.
    const waited = this.arrivals.findLastIndex(
      (arrival) => (caughtUp && arrival.now + lateness <= now) || arrival.latest < this.held.firstTime,
    );
    const released = this.arrivals.splice(0, waited + 1).at(-1);
    if (released) this.held.release(released.latest, this.judge);
    if (!byWallClock || !caughtUp) return;
    this.settle(now - lateness);
    this.remind(now);
  }

  /** No more events will come. */
  finish(): void {
    this.held.release(Number.POSITIVE_INFINITY, this.judge);
    this.remind(this.simulation.time);
  }

  private hold(event: HistoryEvent): void {
    const { now, arrivals } = this;
    const last = arrivals.at(-1);
    this.held.add(event);
    this.latest = Math.max(this.latest, event.time);
    if (last?.now === now) last.latest = this.latest;
    else arrivals.push({ now, latest: this.latest });
  }

  /** Judges all up to a time. */
  private settle(time: number): void {
    this.held.release(Math.max(time, this.simulation.time), this.judge);
    this.passInstantsBefore(time);
  }

  /** The clock stops just after the last of them, since an event before the clock is out of order. */
  private passInstantsBefore(time: number): void {
    const { simulation } = this;
    for (let instant = simulation.nextInstant; instant < time; instant = simulation.nextInstant) {
      this.remind(instant);
      // After the year 2255 a double no longer holds every microsecond.
      simulation.advance(Math.min(time, instant + Math.max(1, Math.abs(instant) * Number.EPSILON)));
      this.tellOfStep(false);
    }
    this.remind(time);
  }

  private readonly judge = (event: HistoryEvent): void => {
    const { simulation, options } = this;
    const outOfOrder = event.time < simulation.time;
    if (outOfOrder) options.outOfOrder(event, simulation.time);
    this.passInstantsBefore(event.time);
    if (simulation.feed(event) === "deny") {
      const { number, time, subject, action, resource } = event;
      const denied = { number, time, subject, action, resource, decision: "deny" } as const;
      options.found({ type: "denied", event: denied, outOfOrder });
    }
    this.tellOfStep(outOfOrder);
    this.remind(simulation.time);
  };

  private remind(time: number): void {
    const { simulation, options } = this;
    for (const duty of this.reminders?.due(time) ?? []) {
      this.changes++;
      // A log that is being caught up with has duties whose time is long over.
      if (options.byWallClock && duty.deadline < this.now) continue;
      options.found({ type: "due-soon", duty, record: dutyRecord(simulation.policy, duty) });
    }
  }

  private tellOfStep(outOfOrder: boolean): void {
    const { policy, records, duties } = this.simulation;
    const { found } = this.options;
    this.changes++;
    for (const breach of records.breaches.splice(0)) found({ type: "breach", breach, outOfOrder });
    for (const duty of duties.touched) {
      this.reminders?.follow(duty);
      if (duty.state !== "violated") continue;
      found({
        type: duty.details?.lateEvent ? "late" : "violated",
        duty,
        record: dutyRecord(policy, duty),
        outOfOrder,
      });
    }
    for (const fault of records.assertions.splice(0)) found({ type: "assertion", fault, outOfOrder });
    for (const fault of records.conflicts.splice(0)) found({ type: "conflict", fault, outOfOrder });
  }
}
