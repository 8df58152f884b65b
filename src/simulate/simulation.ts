import type { Decision } from "../analysis/decision.js";
import { Changes } from "../analysis/state/changes.js";
import { PolicyState } from "../analysis/state/policy-state.js";
import { NONE } from "../compile/name-table.js";
import type { Policy, Scheme } from "../compile/policy.js";
import { detached } from "../source/detached.js";
import type { Clock, EventSink, HistoryEvent } from "../source/event.js";
import type { Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { DecisionCache } from "./decision-cache.js";
import type { Occurrence } from "./duty.js";
import type { Engine, EngineMaker } from "./engine.js";
import { Guard } from "./guard.js";
import { Triggers } from "./reactions/firing.js";
import { Book, type Totals } from "./records/book.js";
import { Warnings } from "./records/warnings.js";
import { SchemeMatcher } from "./schemes/scheme-matcher.js";
import type { Summary } from "./summary.js";

export interface SimulationOptions {
  readonly clock: Clock;
  readonly engine: EngineMaker;
  /** With "totals", memory follows only what is pending. */
  readonly keeps: "totals" | "all";
  /** Events later than this are left out. */
  readonly now?: number;
  /** Sees each event before anything is done with it. */
  observe?(occurrence: Occurrence, state: PolicyState): void;
}

/** An effect that changed the policy. */
export interface ChangeRecord {
  readonly event: number;
  readonly decision: Decision | undefined;
  readonly span: Span;
  readonly text: string;
}

/** One policy over one history: takes events in time order, and knows the state and the duties after each. */
export class Simulation implements EventSink {
  readonly state: PolicyState;
  readonly book: Book;
  readonly guard: Guard;
  readonly engine: Engine;
  readonly warnings = new Warnings();
  /** Empty unless all is kept. */
  readonly changes: ChangeRecord[] = [];
  /** Of the first event, and how far the clock has moved. */
  firstTime: number | undefined = undefined;
  time = Number.NEGATIVE_INFINITY;
  /** The events later than `now`. */
  leftOut = 0;
  private readonly counts = { events: 0, denied: 0, undetermined: 0, undecided: 0, unprocessed: 0, incomplete: 0 };
  private readonly changeCounts = { changes: 0, ungrantedChanges: 0 };
  private readonly unknownSubjects = new Set<string>();
  private metKnownSubject = false;
  private readonly decisions: DecisionCache;
  private readonly matcher: SchemeMatcher;
  private readonly triggers: Triggers;

  constructor(
    policy: Policy,
    readonly options: SimulationOptions,
  ) {
    const { warnings } = this;
    const state = new PolicyState(policy);
    this.state = state;
    this.decisions = new DecisionCache(state);
    this.matcher = new SchemeMatcher(state);
    this.triggers = new Triggers(policy);
    this.guard = new Guard(state);
    this.book = new Book(state, warnings, options.keeps);
    this.engine = options.engine({ state, clock: options.clock, book: this.book, warnings, changed: this.noteChange });
    if (policy.reactions.length > 0 || this.engine.changesPolicy) this.book.expectChanges();
    this.withoutEvent(() => this.engine.tracker.start());
  }

  /** Returns the event's decision, if it gets one. */
  feed(event: HistoryEvent): Decision | undefined {
    const { state, book, engine, counts, options } = this;
    if (options.now !== undefined && event.time > options.now) {
      this.leftOut++;
      this.metKnownSubject ||= event.subject !== undefined && state.principals.names.locate(event.subject) !== NONE;
      return undefined;
    }
    counts.events++;
    this.firstTime ??= event.time;
    this.time = event.time;
    const occurrence = this.meet(event);
    options.observe?.(occurrence, state);
    book.current = occurrence;
    const { decision } = occurrence;
    if (decision === undefined) counts.undecided++;
    else if (decision !== "grant") {
      counts[decision === "deny" ? "denied" : "undetermined"]++;
      book.ledger?.keep(occurrence);
    }
    const firings = this.triggers.firings(occurrence);
    const changes = firings || engine.changesPolicy ? new Changes() : undefined;
    state.changes = changes;
    const react =
      firings &&
      ((): Changes => {
        engine.react?.(firings, event.number);
        return changes as Changes;
      });
    if (!engine.tracker.step(occurrence, react)) counts.unprocessed++;
    this.conclude(changes, event.number);
    return decision;
  }

  /** Moves the clock, so that duties whose deadline is before `time` are violated. */
  advance(time: number): void {
    this.time = time;
    this.withoutEvent(() => this.engine.tracker.advance(time));
  }

  /** After the last event. */
  finish(): void {
    const end = this.options.now ?? this.time;
    if (end !== Number.NEGATIVE_INFINITY) this.advance(end);
    this.engine.finish?.();
  }

  /** The subjects that the policy has not come to know. */
  strangers(): string[] {
    return [...this.unknownSubjects].filter((subject) => this.state.principals.names.locate(subject) === NONE);
  }

  /** Whether there were subjects, and all of them strangers. */
  get knowsNobody(): boolean {
    const unknown = this.unknownSubjects.size;
    return !this.metKnownSubject && unknown > 0 && this.strangers().length === unknown;
  }

  summary(skipped: number): Summary {
    const { totals } = this.book;
    const sum = (name: keyof Totals): number => totals.reduce((all, each) => all + each[name], 0);
    const [duties, fulfilled, violated] = [sum("duties"), sum("fulfilled"), sum("violated")];
    const { events, denied, undetermined, undecided, unprocessed, incomplete } = this.counts;
    return {
      events,
      duties,
      fulfilled,
      pending: duties - fulfilled - violated,
      violated,
      denied,
      undetermined,
      invalid: sum("invalid"),
      unprocessed,
      skipped,
      strangers: this.strangers().length,
      incomplete,
      neverOpened: totals.filter((each) => each.duties === 0).length,
      undecided,
      assertions: this.guard.assertions.length,
      conflicts: this.guard.conflicts.length,
      ...this.changeCounts,
    };
  }

  private meet(event: HistoryEvent): Occurrence {
    const { state, matcher } = this;
    const subject = event.subject === undefined ? NONE : state.principals.names.locate(event.subject);
    const action = state.actions.names.locate(event.action);
    const resource = event.resource === undefined ? NONE : state.resources.names.locate(event.resource);
    if (subject !== NONE) this.metKnownSubject = true;
    else if (event.subject !== undefined && !this.unknownSubjects.has(event.subject)) {
      this.unknownSubjects.add(detached(event.subject));
    }
    const decided = event.subject !== undefined && event.resource !== undefined;
    const decision = decided ? this.decisions.decide(subject, action, resource) : undefined;
    const instances = matcher.match(event, subject, action, resource);
    if (matcher.incomplete) this.noteIncomplete(matcher.incomplete, event.number);
    return { event, subject, action, resource, decision, instances };
  }

  private withoutEvent(act: () => void): void {
    const changes = new Changes();
    this.book.current = undefined;
    this.state.changes = changes;
    act();
    this.conclude(changes, undefined);
  }

  private conclude(recorded: Changes | undefined, event: number | undefined): void {
    this.state.changes = undefined;
    const changes = recorded?.isEmpty ? undefined : recorded;
    this.book.close(changes);
    if (changes) this.guard.follow(changes, event);
  }

  private noteIncomplete({ name, pattern }: Scheme, event: number): void {
    this.counts.incomplete++;
    this.warnings.add(pattern?.statement.pattern?.where, "incomplete", event, () => ({
      message: `an event fits ${quoted(name)} but lacks an attribute that it binds, so it opened and closed nothing`,
    }));
  }

  private readonly noteChange = (span: Span, wording: () => string): void => {
    const { event, decision } = this.book.current as Occurrence;
    this.changeCounts.changes++;
    if (decision !== "grant" && decision !== undefined) this.changeCounts.ungrantedChanges++;
    if (this.options.keeps === "all")
      this.changes.push({ event: event.number, decision, span, text: detached(wording()) });
  };
}
