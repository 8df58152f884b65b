// Lets a run do only part of a policy's work, as each shard of a split history does.
import type { Values } from "../compile/form.js";
import type { Never, Obligation, Scheme } from "../compile/policy.js";
import type { HistoryEvent } from "../source/event.js";
import type { Duty } from "./duty.js";

export interface Share {
  /** Whether this run holds the duties of a binding, or judges it by a `never`. */
  takes(rule: Obligation | Never, values: Readonly<Values>): boolean;
  /** Whether this run has the past that a scheme with look-backs needs for an event. */
  tries(scheme: Scheme, event: HistoryEvent): boolean;
  /** Told of each duty once it has its details, with the instant if the clock opened it. */
  opened(duty: Duty, instant: number | undefined): void;
}
