// Turns each event, and each move of the clock, into changes to the store, in the order that docs/model.md gives.
// It holds only what can be derived from the store: the policy's state, the indexes and the engine.
import type { Decision } from "../analysis/decision.js";
import { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { NONE } from "../compile/name-table.js";
import type { Policy, Scheme } from "../compile/policy.js";
import { detached } from "../source/detached.js";
import type { HistoryEvent } from "../source/event.js";
import type { Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { DecisionCache } from "./decision-cache.js";
import { Duties } from "./duties.js";
import type { EventRecord } from "./duty.js";
import type { Engine } from "./engine.js";
import { Invariants } from "./invariants.js";
import type { Occurrence } from "./occurrence.js";
import { Triggers } from "./reactions/firing.js";
import { Reactor } from "./reactions/reactor.js";
import type { Records } from "./records/records.js";
import { SchemeMatcher } from "./schemes/scheme-matcher.js";
import type { SimulationOptions } from "./simulation.js";
import { stateFrom } from "./store/policy-changes.js";
import type { Store } from "./store/store.js";

export class Stepper {
  readonly state: PolicyState;
  readonly duties: Duties;
  readonly engine: Engine;
  private readonly decisions: DecisionCache;
  private readonly matcher: SchemeMatcher;
  private readonly triggers: Triggers;
  private readonly reactor: Reactor;
  private readonly invariants: Invariants;
  private current: Occurrence | undefined = undefined;

  constructor(
    policy: Policy,
    private readonly store: Store,
    private readonly records: Records,
    private readonly options: SimulationOptions,
  ) {
    store.beginStep();
    const state = stateFrom(policy, store);
    const duties = new Duties(store, state, records);
    const context = {
      store,
      state,
      duties,
      clock: options.clock,
      warnings: records.warnings,
      changed: this.noteChange,
    };
    this.state = state;
    this.duties = duties;
    this.decisions = new DecisionCache(state);
    this.matcher = new SchemeMatcher(state);
    this.triggers = new Triggers(policy);
    this.invariants = new Invariants(state, store, records);
    this.engine = options.engine(context);
    this.reactor = new Reactor(context, this.engine.effects);
    duties.resume(policy.reactions.length > 0 || this.engine.changesPolicy === true);
    this.stepWithoutEvent(() => this.engine.tracker.start());
  }

  takeEvent(event: HistoryEvent): Decision | undefined {
    const { store, state, duties, engine } = this;
    const { counts, progress } = store;
    store.beginStep();
    counts.events++;
    progress.firstTime ??= event.time;
    progress.time = event.time;
    const occurrence = this.resolve(event);
    this.options.observe?.(occurrence, state);
    this.current = occurrence;
    duties.beginStep(occurrence);
    const { decision } = occurrence;
    if (decision === undefined) counts.undecided++;
    else if (decision !== "grant") {
      counts[decision === "deny" ? "denied" : "undetermined"]++;
      this.records.ledger?.addAccess(duties.currentEvent() as EventRecord);
    }
    const firings = this.triggers.firings(occurrence);
    const changes = firings || engine.changesPolicy ? new Changes() : undefined;
    state.changes = changes;
    const react =
      firings &&
      ((): Changes => {
        this.reactor.react(firings, event.number);
        return changes as Changes;
      });
    if (!engine.tracker.step(occurrence, react)) counts.unprocessed++;
    this.endStep(changes, event.number);
    return decision;
  }

  moveClock(time: number): void {
    this.store.beginStep();
    this.store.progress.time = time;
    this.stepWithoutEvent(() => this.engine.tracker.advance(time));
  }

  private resolve(event: HistoryEvent): Occurrence {
    const { state, matcher } = this;
    const { progress, unknownSubjects } = this.store;
    const subject = event.subject === undefined ? NONE : state.principals.names.locate(event.subject);
    const action = state.actions.names.locate(event.action);
    const resource = event.resource === undefined ? NONE : state.resources.names.locate(event.resource);
    if (subject !== NONE) progress.metKnownSubject = true;
    else if (event.subject !== undefined && !unknownSubjects.has(event.subject)) {
      unknownSubjects.set(detached(event.subject), progress.nextOrder++);
    }
    const decided = event.subject !== undefined && event.resource !== undefined;
    const decision = decided ? this.decisions.decide(subject, action, resource) : undefined;
    const instances = matcher.match(event, subject, action, resource);
    if (matcher.incomplete) this.noteIncomplete(matcher.incomplete, event.number);
    return { event, subject, action, resource, decision, instances };
  }

  private stepWithoutEvent(act: () => void): void {
    const changes = new Changes();
    this.current = undefined;
    this.duties.beginStep(undefined);
    this.state.changes = changes;
    act();
    this.endStep(changes, undefined);
  }

  private endStep(recorded: Changes | undefined, event: number | undefined): void {
    this.state.changes = undefined;
    const changes = recorded?.isEmpty ? undefined : recorded;
    this.duties.endStep(changes);
    if (changes) this.invariants.follow(changes, event);
  }

  private noteIncomplete({ name, pattern }: Scheme, event: number): void {
    this.store.counts.incomplete++;
    this.records.warnings.add(pattern?.statement.pattern?.where, "incomplete", event, () => ({
      message: `an event fits ${quoted(name)} but lacks an attribute that it binds, so it opened and closed nothing`,
    }));
  }

  private readonly noteChange = (span: Span, wording: () => string): void => {
    const { counts, journal } = this.store;
    const { event, decision } = this.current as Occurrence;
    counts.changes++;
    if (decision !== "grant" && decision !== undefined) counts.ungrantedChanges++;
    if (this.records.keeps !== "all") return;
    journal.append(this.records.changes, { event: event.number, decision, span, text: detached(wording()) });
  };
}
