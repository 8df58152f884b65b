// The states of a duty and the moves between them. Both engines, the totals and every report read these tables.

/** In the order of the columns of a report. `urgency` orders rows, from 0 for the first. */
export const DUTY_STATES = {
  fulfilled: { urgency: 2 },
  pending: { urgency: 1 },
  violated: { urgency: 0 },
  cancelled: { urgency: 3 },
} as const;

export type DutyState = keyof typeof DUTY_STATES;

export const STATE_NAMES = Object.keys(DUTY_STATES) as readonly DutyState[];
export const STATES_BY_URGENCY = STATE_NAMES.toSorted((a, b) => DUTY_STATES[a].urgency - DUTY_STATES[b].urgency);

interface MoveRule {
  readonly from: DutyState;
  readonly to: DutyState;
  /** Whether the event being processed makes the move, as opposed to the clock. */
  readonly byEvent: boolean;
  /** Whether the duty stays in the store, since a later event can still move it. */
  readonly stays: boolean;
}

export const DUTY_MOVES = {
  fulfil: { from: "pending", to: "fulfilled", byEvent: true, stays: false },
  /** Its deadline passes. It is then overdue, until it is done late. */
  expire: { from: "pending", to: "violated", byEvent: false, stays: true },
  late: { from: "violated", to: "violated", byEvent: true, stays: false },
  /** The event of its `before` comes, or that of its `unless`. */
  close: { from: "pending", to: "violated", byEvent: true, stays: false },
  cancel: { from: "pending", to: "cancelled", byEvent: true, stays: false },
  pause: { from: "pending", to: "pending", byEvent: true, stays: true },
  resume: { from: "pending", to: "pending", byEvent: true, stays: true },
} as const satisfies Record<string, MoveRule>;

export type DutyMove = keyof typeof DUTY_MOVES;

/**
 * An obligation's duties: all that were issued, and those in each state. `late` is the part of `violated` that was done
 * after the deadline, and `invalid` were not issued because of their `by` time.
 */
export type Totals = Record<"duties" | DutyState | "late" | "invalid", number>;

/** The totals that reports show for each obligation, in their order. */
export const TOTAL_COLUMNS: readonly (keyof Totals)[] = ["duties", ...STATE_NAMES, "late"];

const NO_TOTALS = Object.fromEntries([...TOTAL_COLUMNS, "invalid"].map((name) => [name, 0])) as Totals;

export function noTotals(): Totals {
  return { ...NO_TOTALS };
}
