// The only code that changes the store's duties and their totals. A tracker tells it which duties open and move.
import { byText } from "../analysis/listing.js";
import type { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Obligation } from "../compile/policy.js";
import { Heap } from "../source/heap.js";
import { checkMemory } from "../source/memory.js";
import { quoted } from "../source/wording.js";
import { Accountability } from "./accountability/accountability.js";
import { type Duty, DutyStory, type EventRecord } from "./duty.js";
import { DUTY_MOVES, type DutyMove, noTotals, type Totals } from "./duty-states.js";
import { eventRecord, type Occurrence } from "./occurrence.js";
import type { Records } from "./records/records.js";
import type { Store } from "./store/store.js";

const LESS_MEMORY = { instead: "use --summary, or give the duty to `any` member instead of to each" };

export class Duties {
  /** By the obligation's index. */
  readonly totals: readonly Totals[];
  /** The duties that the last step opened or moved, in the order of their opening. Empty if only totals are kept. */
  touched: Duty[] = [];
  private readonly deadlines = new Heap<Duty>((a, b) => a.deadline < b.deadline);
  private readonly accountability: Accountability | undefined;
  private current: Occurrence | undefined = undefined;
  private currentRecord: EventRecord | undefined = undefined;
  /** Of this step: the duties that have no story yet, and those that were not issued. */
  private opened: Duty[] = [];
  private refused: { readonly obligation: Obligation; readonly time: string }[] = [];

  constructor(
    private readonly store: Store,
    state: PolicyState,
    private readonly records: Records,
  ) {
    this.totals = state.policy.obligations.map(({ name }) => {
      const totals = store.totals.get(name) ?? noTotals();
      store.totals.set(name, totals);
      return totals;
    });
    if (records.keeps !== "totals") {
      this.accountability = new Accountability(state, store, (duty) => records.ledger?.update(duty));
    }
  }

  /**
   * Takes up the duties that are in the store already. Call it once, before any other method.
   * @param policyMayChange Otherwise each duty's permission is assessed only once.
   */
  resume(policyMayChange: boolean): void {
    if (this.accountability) this.accountability.mayChange = policyMayChange;
    for (const duty of this.all()) {
      duty.heapIndex = -1;
      if (duty.deadline !== Infinity) this.deadlines.add(duty);
      if (!this.accountability) continue;
      duty.story ??= new DutyStory(undefined);
      this.records.ledger?.update(duty);
      this.accountability.resume(duty);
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

  open(duty: Duty): void {
    const { store } = this;
    const totals = this.totalsToChange(duty.obligation);
    totals.duties++;
    totals[duty.state]++;
    if (!duty.obligation.after) store.issued.set(issueKey(duty.obligation, duty.holder), true);
    if (duty.deadline !== Infinity) this.deadlines.add(duty);
    this.opened.push(duty);
    checkMemory("the duties of this history", 1, LESS_MEMORY);
  }

  /** The duty must be in the state that the move starts from. */
  move(duty: Duty, move: DutyMove): void {
    const { from, to, byEvent } = DUTY_MOVES[move];
    // Only a user's strategy can move a duty in the step that opens it.
    if (duty.order < 0) this.enterOpened();
    const totals = this.totalsToChange(duty.obligation);
    totals[from]--;
    totals[to]++;
    this.store.journal.willChange(duty);
    duty.state = to;
    this.deadlines.delete(duty);
    this.store.duties.delete(duty.order);
    const { story } = duty;
    if (!story) return;
    this.store.journal.willChange(story);
    story.settledBy = byEvent ? this.currentEvent() : undefined;
    this.accountability?.drop(duty);
    this.report(duty);
  }

  /** A user's rule moved the deadline of a pending duty. */
  reschedule(duty: Duty, deadline: number): void {
    this.store.journal.willChange(duty);
    this.deadlines.delete(duty);
    duty.deadline = deadline;
    if (deadline !== Infinity) this.deadlines.add(duty);
    if (duty.story) this.records.ledger?.update(duty);
  }

  /** A duty was not issued, because this `by` time cannot be read or is already past. */
  refuse(obligation: Obligation, time: string): void {
    this.totalsToChange(obligation).invalid++;
    this.refused.push({ obligation, time });
  }

  /** A step is one event, or one move of the clock. */
  beginStep(occurrence: Occurrence | undefined): void {
    this.current = occurrence;
    this.currentRecord = undefined;
    if (this.touched.length > 0) this.touched = [];
  }

  endStep(changes: Changes | undefined): void {
    if (changes) this.accountability?.follow(changes, this.current?.event.number);
    if (this.opened.length > 0) this.enterOpened();
    if (this.refused.length > 0) this.warnOfRefused();
    if (this.touched.length > 1) this.touched = [...new Set(this.touched)].sort(byOrder);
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
      duty.story = new DutyStory(this.currentEvent());
      accountability.watch(duty);
      this.touched.push(duty);
      checkMemory("the duties of this history", 1, LESS_MEMORY);
    }
    opened.length = 0;
  }

  private report(duty: Duty): void {
    this.records.ledger?.update(duty);
    this.touched.push(duty);
  }

  private warnOfRefused(): void {
    this.refused.sort((a, b) => a.obligation.index - b.obligation.index || byText(a.time, b.time));
    for (const { obligation, time } of this.refused) {
      this.records.warnings.add(obligation.statement.by, "invalid", this.current?.event.number ?? 0, () => ({
        message: `no ${quoted(obligation.name)} duty was issued: its \`by\` time ${quoted(time)} cannot be read, or is past`,
        hint: "it must be a time of the same kind as the events' own, and no earlier than the opening event",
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
    byText(a.except ?? "", b.except ?? "") ||
    byText(a.closing, b.closing) ||
    byText(a.families.join(), b.families.join())
  );
}
