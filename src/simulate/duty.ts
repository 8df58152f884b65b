// A duty, and who is bound by its obligation.
import type { Decision } from "../analysis/decision.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Values } from "../compile/form.js";
import { NONE } from "../compile/name-table.js";
import type { Obligation } from "../compile/policy.js";
import type { DutyState } from "./duty-states.js";

export type Permitted = "always" | "sometimes" | "never";

/** What reports say of an event. */
export interface EventRecord {
  readonly number: number;
  readonly time: number;
  readonly subject: string | undefined;
  readonly action: string;
  readonly resource: string | undefined;
  readonly decision: Decision | undefined;
}

const NO_VALUES: Readonly<Values> = [];

/** A row of the store's table of duties. A tracker makes it, and only `Duties` changes it. */
export class Duty {
  /** Its key in the store. Duties that are opened later have a greater one. */
  order = -1;
  state: DutyState = "pending";
  /** The variables of `after`, by slot, if `Duties.needsValues` says so. */
  values: Readonly<Values> = NO_VALUES;
  /** While its clock is stopped: since when, and the deadline that it had. */
  paused: { readonly at: number; readonly deadline: number } | undefined = undefined;
  /** None if the run keeps only totals. */
  details: DutyDetails | undefined = undefined;
  /** Its place in the queue of deadlines. */
  heapIndex = -1;

  constructor(
    readonly obligation: Obligation,
    /** None for `any` and `anyone`. */
    readonly holder: string | undefined,
    /** A prefix, if the obligation's resource is a pattern. */
    readonly resource: string,
    /** In microseconds; `Infinity` if it has none, or is paused. */
    public deadline: number,
    readonly except: string | undefined,
    /** For `any`: the categories that the obligation's families name. */
    readonly families: readonly string[],
    /** The values that a closing event must have, joined into one text. */
    readonly closing: string,
  ) {}
}

/** What reports tell of a duty, though its future does not depend on it. */
export class DutyDetails {
  /** None while it is pending, or if its deadline passed. */
  settledBy: EventRecord | undefined = undefined;
  /** The event that did it after its deadline. */
  lateEvent: EventRecord | undefined = undefined;
  /** Whether it may be done now, and whether that was ever so and ever not. */
  allowed = false;
  everAllowed = false;
  everRefused = false;
  /** The event that last took the permission away. */
  lostBy: number | undefined = undefined;
  /** For `any`: a member who may do it. */
  witness = NONE;
  /** Its row in this run's ledger. */
  ledgerRow = -1;

  /** With no event if it opened at the start. */
  constructor(readonly openedBy: EventRecord | undefined) {}

  get permitted(): Permitted {
    return !this.everRefused ? "always" : this.everAllowed ? "sometimes" : "never";
  }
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
