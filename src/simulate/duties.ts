// The only code that changes the store's duties and their totals. A tracker tells it which duties open and move.

import { evaluate, HOLDS } from "../analysis/condition.js";
import { byText } from "../analysis/listing.js";
import type { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Values } from "../compile/form.js";
import type { Obligation, Reference } from "../compile/policy.js";
import { Heap } from "../source/heap.js";
import { checkMemory } from "../source/memory.js";
import { quoted } from "../source/wording.js";
import { Accountability } from "./accountability/accountability.js";
import { type Duty, DutyDetails, type EventRecord } from "./duty.js";
import { DUTY_MOVES, type DutyMove, noTotals, type Totals } from "./duty-states.js";
import type { EventConditions } from "./event-conditions.js";
import { FulfilmentIndex } from "./fulfilment-index.js";
import { eventRecord, type Occurrence } from "./occurrence.js";
import type { Deadlines } from "./periods/deadlines.js";
import type { Records } from "./records/records.js";
import type { Share } from "./share.js";
import type { Store } from "./store/store.js";

const FEWER_DUTIES = { instead: "give the duty to `any` member instead of to each" };
const LESS_MEMORY = { instead: `use --summary, or ${FEWER_DUTIES.instead}` };

export class Duties {
  /** By the obligation's index. */
  readonly totals: readonly Totals[];
  /** The event of this step. */
  current: Occurrence | undefined = undefined;
  /** Whether in this step an attempt opened or closed a duty. */
  movedByAttempt = false;
  private readonly deadlines = new Heap<Duty>((a, b) => a.deadline < b.deadline);
  private readonly fulfilment: FulfilmentIndex;
  private readonly accountability: Accountability | undefined;
  /** The indexes of the obligations that have an `on violated`. */
  private readonly sanctioned: ReadonlySet<number>;
  private currentRecord: EventRecord | undefined = undefined;
  private instant: number | undefined = undefined;
  private changed: Duty[] = [];
  /** Of this step: the duties that are not yet in the store, those not issued, and those that await a sanction. */
  private readonly opened: Duty[] = [];
  private refused: { readonly obligation: Obligation; readonly time: string }[] = [];
  private violated: Duty[] = [];

  constructor(
    private readonly store: Store,
    private readonly state: PolicyState,
    private readonly records: Records,
    private readonly conditions: EventConditions,
    private readonly periods: Deadlines,
    private readonly share: Share | undefined,
  ) {
    this.totals = state.policy.obligations.map(({ name }) => store.totals.ensure(name, noTotals));
    this.fulfilment = new FulfilmentIndex(state);
    this.sanctioned = new Set(state.policy.sanctions.map(({ obligation }) => obligation));
    if (records.keeps !== "totals") {
      this.accountability = new Accountability(state, store, (duty) => records.ledger?.update(duty));
    }
  }

  /** The duties that the last event or move of the clock opened or moved, oldest first. Empty if only totals are kept. */
  get touched(): readonly Duty[] {
    return [...new Set(this.changed)].sort(byOrder);
  }

  /** The earliest deadline of a pending duty, or `Infinity`. */
  get nextDeadline(): number {
    return this.deadlines.first?.deadline ?? Infinity;
  }

  /**
   * Takes up the duties that are in the store already. Call it once, before any other method.
   * @param policyMayChange Otherwise each duty's permission is assessed only once.
   */
  resume(policyMayChange: boolean): void {
    if (this.accountability) this.accountability.mayChange = policyMayChange;
    for (const duty of this.all()) {
      duty.heapIndex = -1;
      this.fulfilment.add(duty);
      if (this.accountability) duty.details ??= new DutyDetails(undefined);
      if (duty.state !== "pending") continue;
      if (duty.deadline !== Infinity) this.deadlines.add(duty);
      this.records.ledger?.update(duty);
      if (duty.obligation.holders !== "anyone") this.accountability?.resume(duty);
    }
  }

  /** Those in the store, in the order of their opening. */
  all(): Duty[] {
    return [...this.store.duties.rows()].sort(byOrder);
  }

  /** The pending duty that is due first, if that is before `time`. */
  dueBefore(time: number): Duty | undefined {
    const { first } = this.deadlines;
    return first && first.deadline < time ? first : undefined;
  }

  /** Whether a holder has had the one duty of an obligation with no `after`. */
  wasIssued(obligation: Obligation, holder: string | undefined): boolean {
    return this.store.issued.has(issueKey(obligation, holder));
  }

  /** Whether a duty must keep the variables of its `after`. One that may be saved does, as the policy may come to need them. */
  needsValues({ index, where, unless, paused }: Obligation): boolean {
    return this.accountability !== undefined || (where ?? unless ?? paused) !== undefined || this.sanctioned.has(index);
  }

  /** The deadline of the duties that one binding opens at `time`. None if its `by` time is unreadable or past. */
  deadlineOf({ within, by }: Obligation, values: Readonly<Values>, time: number): number | undefined {
    if (by === undefined) return within ? this.periods.of(within)(time) : Infinity;
    const deadline = this.conditions.clock.read(values[by] as string, "deadline");
    return deadline !== undefined && deadline >= time ? deadline : undefined;
  }

  deadlineOnResuming({ obligation, paused, deadline }: Duty, time: number): number {
    if (!paused || paused.deadline === Infinity) return deadline;
    return this.periods.afterPause(obligation.within, paused.deadline, paused.at, time);
  }

  /** The pending and the overdue duties that the current event does. */
  fulfilledBy(occurrence: Occurrence): readonly Duty[] {
    const covered = this.fulfilment.coveredBy(occurrence);
    return covered.length === 0 ? covered : covered.filter(this.isDoneByEvent);
  }

  /** Whether the current event, which has no subject, would fulfil some duty if it had the right one. */
  lacksOnlySubject(occurrence: Occurrence): boolean {
    const isDone = ({ state, deadline, obligation: { where }, values }: Duty): boolean =>
      state === "pending" &&
      deadline >= occurrence.event.time &&
      !this.conditions.isAttemptTo(where) &&
      (!where || (evaluate(where, [...values], this.conditions) & HOLDS) !== 0);
    return this.fulfilment.coveredButForSubject(occurrence).some(isDone);
  }

  open(duty: Duty): void {
    const { obligation } = duty;
    const totals = this.totalsToChange(obligation);
    totals.duties++;
    totals[duty.state]++;
    if (!obligation.after) this.store.issued.set(issueKey(obligation, duty.holder), true);
    else this.noteAttempt(obligation.after);
    if (duty.deadline !== Infinity) this.deadlines.add(duty);
    this.fulfilment.add(duty);
    this.opened.push(duty);
    this.checkMemory();
  }

  private checkMemory(): void {
    checkMemory("the duties of this history", 1, this.records.keeps === "all" ? LESS_MEMORY : FEWER_DUTIES);
  }

  /** The duty must be in the state that the move starts from. */
  move(duty: Duty, move: DutyMove): void {
    const { from, to, stays } = DUTY_MOVES[move];
    const { obligation } = duty;
    // Only a user's strategy can move a duty in the step that opens it.
    if (duty.order < 0) this.enterOpened();
    const totals = this.totalsToChange(obligation);
    totals[from]--;
    totals[to]++;
    this.store.journal.willChange(duty);
    duty.state = to;
    if (to === "pending") this.stopOrStartClock(duty, move);
    else this.deadlines.delete(duty);
    if (move === "late") totals.late++;
    else if (to === "violated" && this.sanctioned.has(obligation.index)) this.violated.push(duty);
    if (move === "close") this.noteAttempt(obligation.before);
    if (!stays) {
      this.fulfilment.delete(duty);
      this.store.duties.delete(duty.order);
    }
    if (duty.details) this.recordMove(duty, duty.details, move);
  }

  /** Moves the deadline of a pending duty, as a user's rule may. */
  reschedule(duty: Duty, deadline: number): void {
    this.store.journal.willChange(duty);
    this.deadlines.delete(duty);
    duty.deadline = deadline;
    if (deadline !== Infinity) this.deadlines.add(duty);
    if (duty.details) this.records.ledger?.update(duty);
  }

  /** The duties with an `on violated` that were violated since the last call, oldest first. */
  takeViolated(): readonly Duty[] {
    const { violated } = this;
    if (violated.length > 0) this.violated = [];
    return violated.sort(byOrder);
  }

  /** Stops waiting for deadlines before `time`, which a user's strategy has chosen to ignore. */
  passOver(time: number): void {
    for (let duty = this.dueBefore(time); duty; duty = this.dueBefore(time)) this.deadlines.delete(duty);
  }

  /** A duty was not issued, because this `by` time cannot be read or is already past. */
  refuse(obligation: Obligation, time: string): void {
    this.totalsToChange(obligation).invalid++;
    this.refused.push({ obligation, time });
  }

  /** A step is one event, or one move of the clock, which may stop at an instant. */
  beginStep(occurrence: Occurrence | undefined, instant?: number): void {
    this.instant = instant;
    this.current = occurrence;
    this.currentRecord = undefined;
    this.movedByAttempt = false;
  }

  endStep(changes: Changes | undefined): void {
    if (changes) this.accountability?.follow(changes, this.current?.event.number);
    if (this.opened.length > 0) this.enterOpened();
    if (this.refused.length > 0) this.warnOfRefused();
  }

  forgetTouched(): void {
    if (this.changed.length > 0) this.changed = [];
  }

  /** The event of this step, as one object for all who keep it. */
  currentEvent(): EventRecord | undefined {
    this.currentRecord ??= this.current && eventRecord(this.current);
    return this.currentRecord;
  }

  private totalsToChange({ index }: Obligation): Totals {
    const totals = this.totals[index] as Totals;
    this.store.journal.willChange(totals);
    return totals;
  }

  /** One step's duties are entered in one order, whichever engine opened them. */
  private enterOpened(): void {
    const { store, accountability, opened } = this;
    if (opened.length > 1) opened.sort(inReportOrder);
    for (const duty of opened) {
      duty.order = store.progress.nextOrder++;
      store.duties.set(duty.order, duty);
      if (!accountability) continue;
      duty.details = new DutyDetails(this.currentEvent());
      if (duty.obligation.holders === "anyone") this.records.ledger?.update(duty);
      else accountability.watch(duty);
      this.changed.push(duty);
      this.records.listener?.opened(duty, this.current, this.state);
      this.share?.opened(duty, this.instant);
      this.checkMemory();
    }
    // Popping keeps the list's room for the next step.
    while (opened.length > 0) opened.pop();
  }

  private readonly isDoneByEvent = ({ obligation: { name, where, statement }, values }: Duty): boolean =>
    !this.conditions.isAttemptTo(where) &&
    (!where || this.conditions.holds(where, [...values], { name, span: statement.where }));

  private stopOrStartClock(duty: Duty, move: DutyMove): void {
    const time = this.store.progress.time as number;
    const deadline = move === "pause" ? Infinity : this.deadlineOnResuming(duty, time);
    duty.paused = move === "pause" ? { at: time, deadline: duty.deadline } : undefined;
    this.reschedule(duty, deadline);
  }

  private noteAttempt(reference: Reference | undefined): void {
    if (!this.current?.event.attempt) return;
    this.movedByAttempt ||= this.current.instances.some(
      ({ scheme, attempted }) => attempted && scheme === reference?.scheme,
    );
  }

  private recordMove(duty: Duty, details: DutyDetails, move: DutyMove): void {
    const { from, to, byEvent } = DUTY_MOVES[move];
    this.store.journal.willChange(details);
    if (move === "late") details.lateEvent = this.currentEvent();
    if (from !== to) {
      details.settledBy = byEvent ? this.currentEvent() : undefined;
      this.accountability?.drop(duty);
    }
    this.records.ledger?.update(duty);
    this.changed.push(duty);
  }

  private warnOfRefused(): void {
    this.refused.sort((a, b) => a.obligation.index - b.obligation.index || byText(a.time, b.time));
    for (const { obligation, time } of this.refused) {
      this.records.warnings.add(obligation.statement.by, "invalid", this.current?.event.number ?? 0, () => ({
        message: `no ${quoted(obligation.name)} duty was issued: its \`by\` time ${quoted(time)} cannot be read, or is past`,
        hint: "it must be a time of the same kind as the events' own, and no earlier than the opening event",
        count: "invalid",
      }));
    }
    this.refused = [];
  }
}

function issueKey({ name }: Obligation, holder: string | undefined): string {
  return JSON.stringify([name, holder]);
}

function byOrder(a: Duty, b: Duty): number {
  return a.order - b.order;
}

function inReportOrder(a: Duty, b: Duty): number {
  return (
    a.obligation.index - b.obligation.index ||
    byText(a.holder ?? "", b.holder ?? "") ||
    byText(a.resource, b.resource) ||
    (a.deadline === b.deadline ? 0 : a.deadline - b.deadline) ||
    byTerms(termsOf(a), termsOf(b))
  );
}

/** What tells apart duties of one event that have the same holder, resource and deadline. */
export function termsOf({ except, closing, families, values }: Duty): string[] {
  return [except ?? "", closing, families.join(), values.join("\0")];
}

export function byTerms(a: readonly string[], b: readonly string[]): number {
  return a.map((text, at) => byText(text, b[at] ?? "")).find((order) => order !== 0) ?? 0;
}
