// What one run has to report. Nothing in its future depends on this, so it is not in the store and is not saved,
// but it shares the store's journal and so is rolled back with it.
import type { Decision } from "../../analysis/decision.js";
import type { Reason } from "../../analysis/reasons.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Values } from "../../compile/form.js";
import type { LookBack, Never, Policy } from "../../compile/policy.js";
import type { Value } from "../../source/event.js";
import type { Span } from "../../source/source.js";
import type { Duty, EventRecord } from "../duty.js";
import type { Found } from "../look-backs/past.js";
import type { Occurrence } from "../occurrence.js";
import type { Journal } from "../store/table.js";
import { Ledger } from "./ledger.js";
import { Warnings } from "./warnings.js";

/**
 * How much a run keeps.
 * - "totals": only counts. It does not note how the policy has changed, so it cannot be saved or rolled back.
 * - "open": also the details of each duty that is still in the store, so that the run can be saved, or watched step by step.
 * - "all": also a ledger of every duty and of every access that was not granted.
 */
export type Keeps = "totals" | "open" | "all";

/** An assertion stopped holding, or a conflict arose. */
export interface PolicyFault {
  /** None if the clock brought it about, at `time`, or if it is so from the start. */
  readonly event: number | undefined;
  readonly time?: number;
  readonly span: Span;
  readonly message: string;
  readonly reasons: readonly Reason[];
}

/** An effect that changed the policy. */
export interface ChangeRecord {
  /** None if the clock made it, at `time`. */
  readonly event: number | undefined;
  readonly time?: number;
  readonly decision: Decision | undefined;
  readonly span: Span;
  readonly text: string;
}

/** A look-back's answer at the time of a breach, with the events behind it. */
export interface LookBackResult extends Found {
  readonly lookBack: LookBack;
  /** The variables that are bound outside it, by slot. */
  readonly outer: Readonly<Values>;
  readonly value: Value | undefined;
}

/** An event that a `never` rules out. */
export interface Breach {
  readonly rule: Never;
  readonly event: EventRecord;
  /** In the order of the rule's `variables`. */
  readonly values: readonly string[];
  readonly lookBacks: readonly LookBackResult[];
}

/** An event for which the log records another decision than the policy's. */
export interface Drift {
  readonly event: EventRecord;
  readonly allowed: boolean;
}

/** Follows a run that is never rolled back, to learn what the records do not keep. */
export interface RunListener {
  /** Each duty, in the ledger's order. No event opens one at the start, or when the clock changes the policy. */
  opened(duty: Duty, by: Occurrence | undefined, state: PolicyState): void;
  /** Each time that a `never` is put to the test. */
  judged(rule: Never, occurrence: Occurrence, isBreach: boolean): void;
  /** The end of an event's step, or of one of the clock's, which may have stopped at an instant. */
  stepped(state: PolicyState, instant: number | undefined): void;
}

export class Records {
  /** Only if all is kept. */
  readonly ledger: Ledger | undefined;
  readonly changes: ChangeRecord[] = [];
  readonly drifts: Drift[] = [];
  /** A caller that runs without end takes these out as they come. */
  readonly assertions: PolicyFault[] = [];
  readonly conflicts: PolicyFault[] = [];
  /** Empty if only totals are kept. */
  readonly breaches: Breach[] = [];
  readonly warnings: Warnings;

  constructor(
    policy: Policy,
    readonly keeps: Keeps,
    journal: Journal,
    readonly listener?: RunListener,
  ) {
    this.ledger = keeps === "all" ? new Ledger(policy, journal) : undefined;
    this.warnings = new Warnings(journal);
  }
}
