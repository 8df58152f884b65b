// What one run has to report. Nothing in its future depends on this, so it is not in the store and is not saved,
// but it shares the store's journal and so is rolled back with it.
import type { Decision } from "../../analysis/decision.js";
import type { Reason } from "../../analysis/reasons.js";
import type { Policy } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { Journal } from "../store/table.js";
import { Ledger } from "./ledger.js";
import { Warnings } from "./warnings.js";

/**
 * How much a run keeps.
 * - "totals": only counts.
 * - "open": also the story of each duty that is still in the store, so that the run can be saved, or watched step by step.
 * - "all": also a ledger of every duty and of every access that was not granted.
 */
export type Keeps = "totals" | "open" | "all";

/** An assertion stopped holding, or a conflict arose. */
export interface PolicyFault {
  /** None if it is so from the start. */
  readonly event: number | undefined;
  readonly span: Span;
  readonly message: string;
  readonly reasons: readonly Reason[];
}

/** An effect that changed the policy. */
export interface ChangeRecord {
  readonly event: number;
  readonly decision: Decision | undefined;
  readonly span: Span;
  readonly text: string;
}

export class Records {
  /** Only if all is kept. */
  readonly ledger: Ledger | undefined;
  readonly changes: ChangeRecord[] = [];
  /** A caller that runs without end takes these out as they come. */
  readonly assertions: PolicyFault[] = [];
  readonly conflicts: PolicyFault[] = [];
  readonly warnings: Warnings;

  constructor(
    policy: Policy,
    readonly keeps: Keeps,
    journal: Journal,
  ) {
    this.ledger = keeps === "all" ? new Ledger(policy, journal) : undefined;
    this.warnings = new Warnings(journal);
  }
}
