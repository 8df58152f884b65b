import type { Decision } from "../analysis/decision.js";
import type { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Values } from "../compile/form.js";
import { NONE } from "../compile/name-table.js";
import type { Obligation } from "../compile/policy.js";
import type { Clock, HistoryEvent } from "../source/event.js";

export type DutyState = "pending" | "fulfilled" | "violated";
export type Permitted = "always" | "sometimes" | "never";

/** An event as an instance of a scheme. The first values are those of the scheme's parameters. */
export interface Instance {
  readonly scheme: number;
  readonly values: Readonly<Values>;
}

/** An event, as the policy sees it before its reactions run. */
export interface Occurrence {
  readonly event: HistoryEvent;
  /** The entities that decide for its three names, or `NONE`. */
  readonly subject: number;
  readonly action: number;
  readonly resource: number;
  /** None for an event with no subject or no resource. */
  readonly decision: Decision | undefined;
  /** Each binding of each scheme once, the more general schemes included. */
  readonly instances: readonly Instance[];
}

/** A duty while it is pending. A tracker makes it, and the book fills in the rest. */
export class Duty {
  /** Its row in the ledger. */
  row = -1;
  /** Its place in the monitor's queue of deadlines. */
  slot = -1;
  /** Whether it may be done now, and whether that was ever so and ever not. */
  allowed = false;
  everAllowed = false;
  everRefused = false;
  /** The event that last took the permission away. */
  lostBy: number | undefined = undefined;
  /** For `any`: a member who may do it. */
  witness = NONE;

  constructor(
    readonly obligation: Obligation,
    /** None for `any`. */
    readonly holder: string | undefined,
    /** A prefix, if the obligation's resource is a pattern. */
    readonly resource: string,
    /** In microseconds; `Infinity` if it has none. */
    public deadline: number,
    readonly except: string | undefined,
    /** For `any`: the categories that the obligation's families name. */
    readonly families: readonly string[],
    /** The values that a closing event must have, joined into one text. */
    readonly closing: string,
  ) {}

  get permitted(): Permitted {
    return !this.everRefused ? "always" : this.everAllowed ? "sometimes" : "never";
  }
}

/** What a tracker tells of the duties. The order within one event does not matter. */
export interface DutyBook {
  opened(duty: Duty): void;
  /** `by` is the event being processed, unless the deadline passed. */
  settled(duty: Duty, state: "fulfilled" | "violated", by: "event" | "deadline"): void;
  /** A user's rule moved the deadline of a pending duty. */
  rescheduled(duty: Duty, deadline: number): void;
  /** A duty was not issued, because this `by` time cannot be read or is already past. */
  invalid(obligation: Obligation, time: string): void;
}

/** What a tracker works on. */
export interface Desk {
  readonly state: PolicyState;
  readonly clock: Clock;
  readonly book: DutyBook;
}

/** Opens and settles duties: the monitor, or the standard rules. */
export interface Tracker {
  /** Opens the duties that need no event. */
  start(): void;
  /**
   * Takes an event through the steps of the model. `react`, if any reaction fires, must be called between closing and
   * opening. Returns whether the event was processed, which a user's strategy may fail to do.
   */
  step(occurrence: Occurrence, react: (() => Changes) | undefined): boolean;
  /** Moves only the clock. */
  advance(time: number): void;
}

/** The categories of an obligation for one binding: those that it names, and those of its families that are in use. */
export function bindingCategories(state: PolicyState, obligation: Obligation, families: readonly string[]): number[] {
  const obliged = state.obliged[obligation.index];
  const inUse = families.map((name) => state.categories.find(name)).filter((id) => obliged?.family.has(id));
  return [...(obliged?.named.keys() ?? []), ...inUse];
}

/** Whether a principal is in one of those categories, in the order for obligations. */
export function isBound(
  state: PolicyState,
  principal: number,
  obligation: Obligation,
  families: readonly string[],
): boolean {
  const obliged = state.obliged[obligation.index];
  if (principal === NONE || !obliged) return false;
  const { obl } = state.membership.standing(principal);
  if (obl.meets(obliged.named)) return true;
  for (const name of families) {
    const category = state.categories.find(name);
    if (obliged.family.has(category) && obl.has(category)) return true;
  }
  return false;
}
