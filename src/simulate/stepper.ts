// Turns each event, and each move of the clock, into changes to the store, in the order that docs/model.md gives.
// It holds only what can be derived from the store: the policy's state, the indexes and the engine.
import type { Decision } from "../analysis/decision.js";
import { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { judgesAccess } from "../compile/judges-access.js";
import { NONE } from "../compile/name-table.js";
import type { Policy } from "../compile/policy.js";
import { detached } from "../source/detached.js";
import type { HistoryEvent } from "../source/event.js";
import { checkMemory } from "../source/memory.js";
import type { Span } from "../source/source.js";
import { Decisions } from "./decisions.js";
import { Duties } from "./duties.js";
import type { EventRecord } from "./duty.js";
import type { Engine } from "./engine.js";
import { EventConditions } from "./event-conditions.js";
import { Invariants } from "./invariants.js";
import { NearNames } from "./near-names.js";
import { NearValues } from "./near-values.js";
import { Nevers } from "./nevers.js";
import type { Instance, Occurrence } from "./occurrence.js";
import { Deadlines, requireDates } from "./periods/deadlines.js";
import { type Firing, Triggers } from "./reactions/firing.js";
import { Reactor } from "./reactions/reactor.js";
import type { Records } from "./records/records.js";
import { SchemeMatcher } from "./schemes/scheme-matcher.js";
import { SchemeUsage } from "./schemes/scheme-usage.js";
import type { SimulationOptions } from "./simulation.js";
import { stateFrom } from "./store/policy-changes.js";
import type { Store } from "./store/store.js";

export class Stepper {
  readonly state: PolicyState;
  readonly duties: Duties;
  readonly engine: Engine;
  readonly conditions: EventConditions;
  readonly nevers: Nevers;
  readonly usage: SchemeUsage;
  readonly reactor: Reactor;
  private readonly decisions: Decisions;
  private readonly nearNames: NearNames;
  private readonly nearValues: NearValues;
  private readonly matcher: SchemeMatcher;
  private readonly triggers: Triggers;
  private readonly invariants: Invariants;
  private readonly judgesAccess: boolean;
  private hasCheckedClock = false;

  constructor(
    private readonly policy: Policy,
    private readonly store: Store,
    private readonly records: Records,
    private readonly options: SimulationOptions,
  ) {
    store.beginStep();
    const { clock, share } = options;
    const { warnings } = records;
    const state = stateFrom(policy, store, options.keeps !== "totals" || share !== undefined, options.shared);
    const deadlines = new Deadlines(clock.zone);
    const conditions = new EventConditions(state, store, warnings, clock, deadlines);
    const duties = new Duties(store, state, records, conditions, deadlines, share);
    const context = { store, state, duties, clock, warnings, share, changed: this.noteChange };
    this.state = state;
    this.conditions = conditions;
    this.duties = duties;
    this.judgesAccess = judgesAccess(policy);
    this.decisions = new Decisions(state);
    this.matcher = new SchemeMatcher(state, conditions, !this.judgesAccess, share, options.shared);
    this.usage = new SchemeUsage(state, store);
    this.nearNames = new NearNames(state, warnings);
    this.nearValues = new NearValues(policy, warnings);
    this.nevers = new Nevers(policy, store, records, conditions, duties, share);
    this.triggers = new Triggers(policy);
    this.invariants = new Invariants(state, store, records, options.shared);
    this.engine = options.engine(context);
    this.reactor = new Reactor(context, this.engine.effects, deadlines, conditions);
    duties.resume(policy.reactions.length + policy.sanctions.length > 0 || this.engine.changesPolicy === true);
    this.stepWithoutEvent(undefined, () => this.engine.tracker.start());
  }

  takeEvent(given: HistoryEvent): Decision | undefined {
    const { store, state, duties, engine } = this;
    const { counts, progress } = store;
    if (!this.hasCheckedClock) requireDates(this.policy, this.options.clock);
    this.hasCheckedClock = true;
    store.beginStep();
    duties.forgetTouched();
    const event = progress.time !== undefined && given.time < progress.time ? this.movedToNow(given) : given;
    this.stopAtInstantsBefore(event.time);
    counts.events++;
    progress.firstTime ??= event.time;
    progress.time = event.time;

    const matched = this.resolve(event);
    const occurrence = event.attempt?.skipped ? withoutAttempted(matched) : matched;
    this.options.observe?.(occurrence, state);
    duties.beginStep(occurrence);
    if (this.judgesAccess) this.countDecision(occurrence);
    const { instances } = occurrence;
    const breachedAsAttempt =
      this.policy.nevers.length > 0 && matched.instances.length > 0 && this.nevers.judge(occurrence, matched.instances);

    const firings = this.triggers.firings(occurrence);
    const mayReact = firings !== undefined || (this.policy.sanctions.length > 0 && instances.length > 0);
    const changes = mayReact || engine.changesPolicy ? new Changes() : undefined;
    state.changes = changes;
    if (!engine.tracker.step(occurrence, mayReact ? this.reactionsTo(occurrence, firings) : undefined))
      counts.unprocessed++;
    if (event.attempt && (breachedAsAttempt || duties.movedByAttempt || firings?.some(({ attempted }) => attempted))) {
      counts.attempts++;
    }
    this.conditions.lookBacks.record(event, instances);
    this.endStep(changes, event.number, undefined);
    return occurrence.decision;
  }

  moveClock(time: number): void {
    this.store.beginStep();
    this.duties.forgetTouched();
    const end = Math.max(time, this.store.progress.time ?? time);
    this.stopAtInstantsBefore(end);
    this.store.progress.time = end;
    this.stepWithoutEvent(undefined, () => this.engine.tracker.advance(end));
  }

  /** The clock cannot go back, so an event that comes too late is judged as if it came now. */
  private movedToNow(event: HistoryEvent): HistoryEvent {
    this.store.counts.outOfOrder++;
    return { ...event, time: this.store.progress.time as number };
  }

  /** A sanction or the end of an assignment changes the policy, so each instant that may have one is a step. */
  private stopAtInstantsBefore(time: number): void {
    const { ends } = this.reactor;
    const hasSanctions = this.policy.sanctions.length > 0;
    for (;;) {
      const instant = hasSanctions ? Math.min(ends.next, this.duties.nextDeadline) : ends.next;
      if (instant >= time) return;
      this.stopAt(instant, time);
    }
  }

  private stopAt(instant: number, goal: number): void {
    const react = (): Changes => {
      this.reactor.react(this.triggers.sanctions(this.duties.takeViolated()), undefined, instant);
      this.reactor.endAssignments(instant);
      return this.state.changes as Changes;
    };
    // After the year 2255 a double no longer holds every microsecond.
    const justAfter = Math.min(goal, instant + Math.max(1, Math.abs(instant) * Number.EPSILON));
    this.stepWithoutEvent(instant, () => this.engine.tracker.advance(justAfter, react));
    // A user's strategy may do neither, and must not be asked about the same instant for ever.
    this.duties.passOver(justAfter);
    while (this.reactor.ends.take(instant));
  }

  private reactionsTo(occurrence: Occurrence, firings: readonly Firing[] = []): () => Changes {
    return () => {
      const all = this.triggers.sanctions(this.duties.takeViolated()).concat(firings);
      this.reactor.react(all, occurrence.event.number, occurrence.event.time);
      return this.state.changes as Changes;
    };
  }

  private resolve(event: HistoryEvent): Occurrence {
    const { state, decisions } = this;
    const subject = event.subject === undefined ? NONE : state.principals.names.locate(event.subject);
    const action = state.actions.names.locate(event.action);
    const resource = event.resource === undefined ? NONE : state.resources.names.locate(event.resource);
    const standing = decisions.standingOf(event, subject);
    let decision: Decision | undefined;
    if (this.judgesAccess) {
      if (event.subject !== undefined) this.noteSubject(event.subject, subject !== NONE || standing.direct.size > 0);
      decision = decisions.decideEvent(event, standing, action, resource);
    }
    this.conditions.begin(event, standing);
    const instances = this.matcher.match(event, subject, action, resource);
    this.usage.note(event, action, instances);
    this.nearNames.note(event, action, resource);
    this.nearValues.note(event);
    return { event, subject, action, resource, standing, decision, instances };
  }

  private noteSubject(subject: string, isKnown: boolean): void {
    const { progress, unknownSubjects } = this.store;
    if (isKnown) progress.metKnownSubject = true;
    else if (!unknownSubjects.has(subject)) {
      unknownSubjects.set(detached(subject), progress.nextOrder++);
      checkMemory("the subjects that the policy does not know", 1, { instead: "declare them with a pattern" });
    }
  }

  private countDecision(occurrence: Occurrence): void {
    const { counts, progress } = this.store;
    const { decision, event } = occurrence;
    if (decision === undefined) {
      counts.undecided++;
      if (event.subject === undefined && this.duties.lacksOnlySubject(occurrence)) progress.subjectlessFulfilments++;
      return;
    }
    if (event.allowed !== undefined && event.allowed !== (decision === "grant")) this.noteDrift(occurrence);
    if (decision === "grant") return;
    counts[decision === "deny" ? "denied" : "undetermined"]++;
    if (decision === "undetermined" && (event.attempt || event.allowed === false)) counts.undeterminedAttempts++;
    this.records.ledger?.addAccess(this.duties.currentEvent() as EventRecord);
  }

  private noteDrift({ event }: Occurrence): void {
    this.store.counts.drift++;
    if (this.records.keeps !== "all") return;
    const drift = { event: this.duties.currentEvent() as EventRecord, allowed: event.allowed === true };
    this.store.journal.append(this.records.drifts, drift);
    checkMemory("the events that the system decided otherwise", 1, { instead: "use --summary" });
  }

  private stepWithoutEvent(instant: number | undefined, act: () => void): void {
    const changes = new Changes();
    this.duties.beginStep(undefined, instant);
    this.state.changes = changes;
    act();
    this.endStep(changes, undefined, instant);
  }

  private endStep(recorded: Changes | undefined, event: number | undefined, instant: number | undefined): void {
    this.state.changes = undefined;
    const changes = recorded?.isEmpty ? undefined : recorded;
    this.duties.endStep(changes);
    if (changes) this.invariants.follow(changes, event, instant);
    this.records.listener?.stepped(this.state, instant);
  }

  private readonly noteChange = (span: Span, wording: () => string): void => {
    const { counts, journal } = this.store;
    const occurrence = this.duties.current;
    // A sanction is not the doing of the event that closed the duty.
    const decision = this.reactor.isSanctioning ? undefined : occurrence?.decision;
    counts.changes++;
    if (decision !== "grant" && decision !== undefined) counts.ungrantedChanges++;
    if (this.records.keeps !== "all") return;
    const when = occurrence ? { event: occurrence.event.number } : { event: undefined, time: this.reactor.time };
    journal.append(this.records.changes, { ...when, decision, span, text: detached(wording()) });
    checkMemory("the changes to the policy", 1, { instead: "use --summary" });
  };
}

function withoutAttempted(occurrence: Occurrence): Occurrence {
  return { ...occurrence, instances: occurrence.instances.filter(({ attempted }: Instance) => !attempted) };
}
