import { byText } from "../../analysis/listing.js";
import type { Changes } from "../../analysis/state/changes.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Obligation } from "../../compile/policy.js";
import { quoted } from "../../source/wording.js";
import { Accountability } from "../accountability/accountability.js";
import type { Duty, DutyBook, Occurrence } from "../duty.js";
import { Ledger } from "./ledger.js";
import type { Warnings } from "./warnings.js";

export interface Totals {
  duties: number;
  fulfilled: number;
  violated: number;
  invalid: number;
}

/** Counts the duties that a tracker reports, and unless only totals are wanted, keeps each one's story. */
export class Book implements DutyBook {
  /** By obligation. */
  readonly totals: readonly Totals[];
  readonly ledger: Ledger | undefined;
  /** The event that is being processed. */
  current: Occurrence | undefined = undefined;
  /** While it is set, the rows of the duties that open or settle are added to it. */
  touchedRows: number[] | undefined = undefined;
  private readonly accountability: Accountability | undefined;
  private fresh: Duty[] = [];
  private refused: { readonly obligation: Obligation; readonly time: string }[] = [];

  constructor(
    state: PolicyState,
    private readonly warnings: Warnings,
    keeps: "totals" | "all",
  ) {
    this.totals = state.policy.obligations.map(() => ({ duties: 0, fulfilled: 0, violated: 0, invalid: 0 }));
    if (keeps === "totals") return;
    const ledger = new Ledger(state.policy);
    this.ledger = ledger;
    this.accountability = new Accountability(state, (duty) => ledger.account(duty));
  }

  /** Called before any duty opens, if the policy may change. */
  expectChanges(): void {
    if (this.accountability) this.accountability.mayChange = true;
  }

  opened(duty: Duty): void {
    (this.totals[duty.obligation.index] as Totals).duties++;
    if (this.ledger) this.fresh.push(duty);
  }

  settled(duty: Duty, state: "fulfilled" | "violated", by: "event" | "deadline"): void {
    const totals = this.totals[duty.obligation.index] as Totals;
    if (state === "fulfilled") totals.fulfilled++;
    else totals.violated++;
    if (!this.ledger) return;
    // Only a user's strategy can settle a duty in the step that opens it.
    if (duty.row < 0) this.enterFresh();
    this.ledger.settle(duty, state, by === "event" ? this.current : undefined);
    this.accountability?.drop(duty);
    this.touchedRows?.push(duty.row);
  }

  rescheduled(duty: Duty, deadline: number): void {
    duty.deadline = deadline;
    if (duty.row >= 0) this.ledger?.reschedule(duty);
  }

  invalid(obligation: Obligation, time: string): void {
    (this.totals[obligation.index] as Totals).invalid++;
    this.refused.push({ obligation, time });
  }

  /** Ends an event, or the start of the history. */
  close(changes: Changes | undefined): void {
    if (changes) this.accountability?.follow(changes, this.current?.event.number);
    if (this.fresh.length > 0) this.enterFresh();
    if (this.refused.length > 0) this.warnOfRefused();
  }

  private warnOfRefused(): void {
    this.refused.sort((a, b) => a.obligation.index - b.obligation.index || byText(a.time, b.time));
    for (const { obligation, time } of this.refused) {
      this.warnings.add(obligation.statement.by, "invalid", this.current?.event.number ?? 0, () => ({
        message: `no ${quoted(obligation.name)} duty was issued: its \`by\` time ${quoted(time)} cannot be read, or is past`,
        hint: "it must be a time of the same kind as the events' own, and no earlier than the opening event",
      }));
    }
    this.refused = [];
  }

  /** One event's duties are entered in one order, whichever engine opened them. */
  private enterFresh(): void {
    for (const duty of this.fresh.sort(inReportOrder)) {
      this.ledger?.open(duty, this.current);
      this.accountability?.watch(duty);
      this.touchedRows?.push(duty.row);
    }
    this.fresh = [];
  }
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
