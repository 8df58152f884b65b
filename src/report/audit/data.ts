import type { EventRecord, Permitted } from "../../simulate/duty.js";
import type { DutyState } from "../../simulate/duty-states.js";
import type { Clock } from "../../source/event.js";
import type { Packed } from "./packing.js";

/**
 * A place of the slider. 0 is the start, `n` is just after the page's `n`th event, and the one after the last event is
 * the end, where only the clock moves.
 */
export type Step = number;

export interface EventRow extends EventRecord {
  /** The nodes of the picture that it is joined to, as a place in `AuditData.marks`. */
  readonly marks: number;
}

/** How many duties, of all that there are, reached each state since the step before. */
export interface TallyRow {
  readonly opened: number;
  readonly fulfilled: number;
  readonly violated: number;
  readonly cancelled: number;
}

export interface DutyRow {
  readonly obligation: number;
  readonly holder: string | undefined;
  /** The holder, or in words who may act for `any`. */
  readonly who: string;
  readonly action: string;
  readonly resource: string;
  readonly state: DutyState;
  readonly deadline: number | undefined;
  readonly permitted: Permitted | undefined;
  readonly opened: Step;
  readonly settled: Step | undefined;
  readonly cause: "event" | "deadline" | undefined;
  readonly permissionLost: Step | undefined;
}

export interface ChangeRow {
  readonly step: Step;
  readonly text: string;
  readonly place: string;
}

export interface ObligationEntry {
  readonly name: string;
  readonly place: string;
  readonly lines: readonly string[];
  readonly closingScheme: string | undefined;
  /** Its node in the picture. */
  readonly node: string | undefined;
}

/** A part of the picture that is not there all the time. It comes and goes at these steps, starting absent. */
export type Presence = readonly [id: string, turns: readonly Step[]];

/** What the page's script works from. Times are in microseconds. */
export interface AuditData {
  readonly clock: Clock["kind"];
  readonly start: number;
  readonly end: number;
  readonly obligations: readonly ObligationEntry[];
  readonly events: Packed<EventRow>;
  /** One for each step. */
  readonly tallies: Packed<TallyRow>;
  readonly duties: Packed<DutyRow>;
  readonly accesses: readonly Step[];
  readonly changes: Packed<ChangeRow>;
  /** Where an assertion broke or a conflict arose. */
  readonly breaches: readonly Step[];
  readonly marks: readonly (readonly string[])[];
  readonly presences: readonly Presence[];
}
