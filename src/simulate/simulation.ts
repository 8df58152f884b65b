// One policy over one history: takes events in time order, and knows the policy's state and the duties after each.
// All that it knows is in its store, so it can be dumped and loaded, or marked and rolled back.
import type { Decision } from "../analysis/decision.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { NONE } from "../compile/name-table.js";
import type { Policy } from "../compile/policy.js";
import type { Clock, EventSink, HistoryEvent } from "../source/event.js";
import type { Duties } from "./duties.js";
import { noTotals, type Totals } from "./duty-states.js";
import type { Engine, EngineMaker } from "./engine.js";
import type { Occurrence } from "./occurrence.js";
import type { Ledger } from "./records/ledger.js";
import { type Keeps, Records } from "./records/records.js";
import type { Warnings } from "./records/warnings.js";
import { Stepper } from "./stepper.js";
import { type Dump, Store } from "./store/store.js";
import type { Mark } from "./store/table.js";
import type { Summary } from "./summary.js";

export interface SimulationOptions {
  readonly clock: Clock;
  readonly engine: EngineMaker;
  readonly keeps: Keeps;
  /** Events later than this are left out. */
  readonly now?: number;
  /** Goes on from where another run stopped. That run must have kept more than totals, if this one does. */
  readonly from?: Dump;
  /** Sees each event before anything is done with it. */
  observe?(occurrence: Occurrence, state: PolicyState): void;
}

export class Simulation implements EventSink {
  readonly store: Store;
  readonly records: Records;
  /** The events later than `now`. */
  leftOut = 0;
  private stepper: Stepper;

  constructor(
    readonly policy: Policy,
    readonly options: SimulationOptions,
  ) {
    this.store = options.from ? Store.load(policy, options.from) : new Store();
    this.records = new Records(policy, options.keeps, this.store.journal);
    this.stepper = new Stepper(policy, this.store, this.records, options);
  }

  /** These three are made anew by `rollBack`. */
  get state(): PolicyState {
    return this.stepper.state;
  }

  get duties(): Duties {
    return this.stepper.duties;
  }

  get engine(): Engine {
    return this.stepper.engine;
  }

  get ledger(): Ledger | undefined {
    return this.records.ledger;
  }

  get warnings(): Warnings {
    return this.records.warnings;
  }

  get firstTime(): number | undefined {
    return this.store.progress.firstTime;
  }

  /** How far the clock has moved. */
  get time(): number {
    return this.store.progress.time ?? Number.NEGATIVE_INFINITY;
  }

  /** Returns the event's decision, if it gets one. */
  feed(event: HistoryEvent): Decision | undefined {
    const { now } = this.options;
    if (now === undefined || event.time <= now) return this.stepper.takeEvent(event);
    this.leftOut++;
    this.store.beginStep();
    this.store.progress.metKnownSubject ||= event.subject !== undefined && this.knows(event.subject);
    return undefined;
  }

  /** Moves the clock, so that duties whose deadline is before `time` are violated. */
  advance(time: number): void {
    this.stepper.moveClock(time);
  }

  /** After the last event. */
  finish(): void {
    const end = this.options.now ?? this.store.progress.time;
    if (end !== undefined) this.advance(end);
    this.engine.finish?.();
  }

  dump(): Dump {
    this.engine.save?.();
    return this.store.dump(this.policy);
  }

  /** From the first mark on, memory grows with every change, until `store.journal.release()`. */
  mark(): Mark {
    this.engine.save?.();
    return this.store.journal.mark();
  }

  /** Undoes all since a mark, and derives the policy's state and the indexes again from the store. */
  rollBack(mark: Mark): void {
    this.store.journal.rollBack(mark);
    this.stepper = new Stepper(this.policy, this.store, this.records, this.options);
  }

  /** The subjects that the policy has not come to know, in the order of their first events. */
  strangers(): string[] {
    const unknown = [...this.store.unknownSubjects.entries()].filter(([subject]) => !this.knows(subject));
    return unknown.sort((a, b) => a[1] - b[1]).map(([subject]) => subject);
  }

  /** Whether there were subjects, and all of them strangers. */
  get knowsNobody(): boolean {
    const unknown = this.store.unknownSubjects.size;
    return !this.store.progress.metKnownSubject && unknown > 0 && this.strangers().length === unknown;
  }

  summary(skipped: number = 0): Summary {
    const { totals } = this.duties;
    const all = noTotals();
    for (const each of totals) for (const name of Object.keys(all) as (keyof Totals)[]) all[name] += each[name];
    const { invalid, ...duties } = all;
    const { events, denied, undetermined, unprocessed, incomplete, undecided, ...rest } = this.store.counts;
    return {
      events,
      ...duties,
      denied,
      undetermined,
      invalid,
      unprocessed,
      skipped,
      strangers: this.strangers().length,
      incomplete,
      neverOpened: totals.filter((each) => each.duties === 0).length,
      undecided,
      ...rest,
    };
  }

  private knows(subject: string): boolean {
    return this.state.principals.names.locate(subject) !== NONE;
  }
}
