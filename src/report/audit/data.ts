// What the page's script is given. Times are in microseconds.
import type { EventRecord, Permitted } from "../../simulate/duty.js";
import type { DutyState } from "../../simulate/duty-states.js";
import type { DutyOutcome, Outcome } from "./outcomes.js";
import type { Packed } from "./packing.js";
import type { TimeStyle } from "./times.js";

/**
 * A place of the slider. 0 is the start, `n` is just after the page's `n`th event, and the one after the last event is
 * the end, where only the clock moves.
 */
export type Step = number;

export interface EventRow extends EventRecord {
  /** The nodes of the picture that it is joined to, as a place in `GraphData.marks`. */
  readonly marks: number | undefined;
}

/** How many duties, of all that there are, each state has gained since the step before. */
export type TallyRow = Readonly<Record<DutyState, number>>;

/** A row that the charts count. */
export interface RuleRow {
  /** The index of its obligation, or of its `never`. */
  readonly rule: number;
  readonly outcome: Outcome;
  readonly period: number;
  /** A place in `AuditData.traits`. */
  readonly traits: number;
  /** How long after its deadline it was done. */
  readonly margin?: number;
}

export interface DutyRow extends RuleRow {
  readonly outcome: DutyOutcome;
  readonly holder: string | undefined;
  /** The holder, or in words who may act for `any`. */
  readonly who: string;
  readonly action: string;
  readonly resource: string;
  readonly deadline: number | undefined;
  readonly permitted: Permitted | undefined;
  readonly opened: Step;
  /** If the clock opened it, as it changed the policy. */
  readonly openedAt: number | undefined;
  /** Where it stopped being pending. */
  readonly settled: Step | undefined;
  /** The event that did it, in time or late, or that cancelled or closed it. */
  readonly ended: Step | undefined;
  readonly permissionLost: Step | undefined;
}

export interface BreachRow extends RuleRow {
  readonly step: Step;
  readonly reasons: string;
}

export interface DriftRow {
  readonly step: Step;
  readonly system: "allowed" | "refused";
}

export interface ChangeRow {
  readonly step: Step;
  /** Only if the clock made it. It then shows at the next event's step. */
  readonly time: number | undefined;
  readonly decision: EventRecord["decision"];
  readonly text: string;
  readonly place: string;
}

export interface ObligationEntry {
  readonly name: string;
  readonly sentences: string;
  readonly place: string;
  readonly lines: readonly string[];
  /** Its node in the picture. */
  readonly node: string | undefined;
}

/** The rows that a bar of a chart stands for. */
export interface Bar {
  readonly table: "duties" | "breaches";
  readonly rule: number;
  readonly label: string;
  /** How many there are in the whole log. */
  readonly total: number;
  readonly outcome?: Outcome;
  readonly period?: number;
  readonly group?: number;
  /** Null is for the duties that were done while they had no deadline. */
  readonly margins?: readonly [above: number, upTo: number] | null;
}

/** A part of the picture that is not there all the time. It comes and goes at these steps, starting absent. */
export type Presence = readonly [id: string, turns: readonly Step[]];

export interface GraphData {
  /** One for each step. */
  readonly tallies: Packed<TallyRow>;
  /** Where a `never` was breached, an assertion broke or a conflict arose. */
  readonly faults: readonly Step[];
  readonly marks: readonly (readonly string[])[];
  readonly presences: readonly Presence[];
}

export interface AuditData {
  readonly times: TimeStyle;
  readonly start: number;
  readonly end: number;
  readonly obligations: readonly ObligationEntry[];
  readonly nevers: readonly string[];
  /** The attributes that `--by` names. */
  readonly attributes: readonly string[];
  /** The groups that a row counts in, and its value of each attribute. */
  readonly traits: readonly (readonly [groups: readonly number[], values: readonly (string | null)[]])[];
  readonly bars: readonly Bar[];
  readonly events: Packed<EventRow>;
  readonly duties: Packed<DutyRow>;
  readonly breaches: Packed<BreachRow>;
  readonly accesses: readonly Step[];
  readonly drifts: Packed<DriftRow>;
  readonly changes: Packed<ChangeRow>;
  readonly graph: GraphData | undefined;
}
