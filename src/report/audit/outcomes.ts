// What became of a duty or of an event, as the page tells it. The page's script uses this too.
import { DUTY_STATES, type DutyState } from "../../simulate/duty-states.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";

/** A duty's outcome is its state, or one of these finer cases of it. */
const FINER = { late: "violated", closed: "violated", paused: "pending" } as const satisfies Record<string, DutyState>;

export type DutyOutcome = DutyState | keyof typeof FINER;
/** The last two are those of an event that a `never` judged. */
export type Outcome = DutyOutcome | "breach" | "kept";

/** Each has a sign and words beside its colour. Its name is the class that gives the colour. */
export const OUTCOMES: Readonly<Record<Outcome, readonly [sign: string, words: string]>> = {
  violated: ["✕", "never done"],
  closed: ["✕", "not done first"],
  late: ["!", "done late"],
  fulfilled: ["✓", "done in time"],
  pending: ["○", "pending"],
  paused: ["‖", "paused"],
  cancelled: ["–", "cancelled"],
  breach: ["✕", "breach"],
  kept: ["✓", "kept"],
};

export const BADGES = {
  ...OUTCOMES,
  grant: ["✓", "permitted"],
  undetermined: ["?", "not permitted"],
  deny: ["✕", "denied"],
} as const;

/** In the order of a bar's parts, which start with the faults. */
export const OUTCOME_NAMES = Object.keys(OUTCOMES) as readonly Outcome[];
const DUTY_OUTCOMES = OUTCOME_NAMES.filter((name): name is DutyOutcome => name in DUTY_STATES || name in FINER);

export function stateOf(outcome: DutyOutcome): DutyState {
  return outcome in FINER ? FINER[outcome as keyof typeof FINER] : (outcome as DutyState);
}

export function outcomesIn(state: DutyState): DutyOutcome[] {
  return DUTY_OUTCOMES.filter((outcome) => stateOf(outcome) === state);
}

/** Nothing follows a duty once its `before` event has closed it, so it is not known to be never done. */
export function outcomeOf({ state, lateEvent, settledBy, isPaused }: DutyRecord): DutyOutcome {
  if (state === "violated") return lateEvent ? "late" : settledBy ? "closed" : state;
  return state === "pending" && isPaused ? "paused" : state;
}

/** Whether a violation may be the policy's fault. A duty of `anyone` has no holder to permit. */
export function isExcusable(state: DutyState, permitted: DutyRecord["permitted"]): boolean {
  return state === "violated" && permitted !== undefined && permitted !== "always";
}
