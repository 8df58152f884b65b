// One policy over one history: takes events in time order, and knows the policy's state and the duties after each.
// All that it knows is in its store, so it can be dumped and loaded, or marked and rolled back.
import type { Decision } from "../analysis/decision.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { judgesAccess } from "../compile/judges-access.js";
import { NONE } from "../compile/name-table.js";
import type { LookBack, Policy, Scheme } from "../compile/policy.js";
import type { Clock, EventSink, HistoryEvent } from "../source/event.js";
import type { Duties } from "./duties.js";
import { noTotals, type Totals } from "./duty-states.js";
import type { Engine, EngineMaker } from "./engine.js";
import type { NeverTotals } from "./nevers.js";
import type { Occurrence } from "./occurrence.js";
import type { Ledger } from "./records/ledger.js";
import { type Keeps, Records, type RunListener } from "./records/records.js";
import type { Warnings } from "./records/warnings.js";
import type { RuleAttribute, SchemeTotals } from "./schemes/scheme-usage.js";
import type { Share } from "./share.js";
import type { SharedState } from "./shared-state.js";
import { Stepper } from "./stepper.js";
import { type Counts, type Dump, Store } from "./store/store.js";
import type { Mark } from "./store/table.js";
import { COUNT_NAMES, type Summary } from "./summary.js";

export interface SimulationOptions {
  readonly clock: Clock;
  readonly engine: EngineMaker;
  readonly keeps: Keeps;
  /** Events later than this are left out. */
  readonly now?: number;
  /** Goes on from where another run stopped. */
  readonly from?: Dump;
  /** Gives the policy's state, for a run that starts from nothing and is never rolled back. */
  readonly shared?: SharedState;
  /** The part of the work that this run does, if not all. Only the monitor heeds it. */
  readonly share?: Share;
  /** Sees each event before anything is done with it. */
  observe?(occurrence: Occurrence, state: PolicyState): void;
  readonly listener?: RunListener;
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
    this.records = new Records(policy, options.keeps, this.store.journal, options.listener);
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

  /** By the index of the `never`, and of the scheme. */
  get neverTotals(): readonly NeverTotals[] {
    return this.stepper.nevers.totals;
  }

  get schemeTotals(): readonly SchemeTotals[] {
    return this.stepper.usage.totals;
  }

  /** The next instant at which a deadline passes or an assignment ends, or `Infinity`. */
  get nextInstant(): number {
    return Math.min(this.duties.nextDeadline, this.stepper.reactor.ends.next);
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
    this.completeStore();
    return this.store.dump(this.policy);
  }

  /** From the first mark on, memory grows with every change, until `store.journal.release()`. */
  mark(): Mark {
    this.completeStore();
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

  /** Adds what reading the history has counted. */
  addCounts({ skipped = 0, filtered = 0, ties = 0 }: Partial<Pick<Counts, "skipped" | "filtered" | "ties">>): void {
    const { counts } = this.store;
    this.store.beginStep();
    counts.skipped += skipped;
    counts.filtered += filtered;
    counts.ties += ties;
  }

  /** The attributes that the policy tests, and that no event has had. */
  unseenAttributes(): string[] {
    return this.store.counts.events === 0 ? [] : this.stepper.usage.unseenAttributes();
  }

  /** The attributes that a `never` tests, and that only other events than its own have had. */
  misplacedAttributes(): RuleAttribute[] {
    return this.stepper.usage.misplacedAttributes();
  }

  /** Those with no event, for which the log has a likely misspelling of their action. */
  misspeltSchemes(): Scheme[] {
    const isMisspelt = ({ events, nearly }: SchemeTotals): boolean => events === 0 && nearly !== undefined;
    return this.policy.schemes.filter(({ index }) => isMisspelt(this.schemeTotals[index] as SchemeTotals));
  }

  /** The look-backs that were added to the policy during the history, and still lack some of their past. */
  newLookBacks(): LookBack[] {
    return this.stepper.conditions.lookBacks.incomplete();
  }

  summary(): Summary {
    const { counts } = this.store;
    const { totals } = this.duties;
    const duties = noTotals();
    for (const each of totals) for (const name of Object.keys(duties) as (keyof Totals)[]) duties[name] += each[name];
    const sawNothing = !judgesAccess(this.policy) && this.schemeTotals.every(({ events }) => events === 0);
    const all: Summary = {
      ...counts,
      ...duties,
      strangers: this.strangers().length,
      neverOpened: totals.filter((each) => each.duties === 0).length,
      breaches: this.neverTotals.reduce((sum, { breaches }) => sum + breaches, 0),
      unseenAttributes: this.unseenAttributes().length,
      misspelt: this.misspeltSchemes().length,
      unmatched: sawNothing ? counts.events : 0,
      newLookBacks: this.newLookBacks().length,
    };
    return Object.fromEntries(COUNT_NAMES.map((name) => [name, all[name]])) as Record<
      (typeof COUNT_NAMES)[number],
      number
    >;
  }

  knows(subject: string): boolean {
    return this.state.principals.names.locate(subject) !== NONE;
  }

  private completeStore(): void {
    if (this.options.keeps === "totals") throw new Error("a run that keeps only totals cannot be saved or marked");
    this.engine.save?.();
  }
}
