// An event as the policy sees it: its names resolved, its decision made and its schemes matched.
import type { Decision } from "../analysis/decision.js";
import type { Standing } from "../analysis/state/membership.js";
import type { Values } from "../compile/form.js";
import { detached } from "../source/detached.js";
import type { HistoryEvent } from "../source/event.js";
import type { EventRecord } from "./duty.js";

/** An event as an instance of a scheme. The first values are those of the scheme's parameters. */
export interface Instance {
  readonly scheme: number;
  readonly values: Readonly<Values>;
  /** The event is an attempt, and the scheme does not test for that. So it cancels and pauses nothing, and no look-back sees it. */
  readonly attempted: boolean;
}

/** It is made before the event's reactions run. */
export interface Occurrence {
  readonly event: HistoryEvent;
  /** The entities that decide for its three names, or `NONE`. */
  readonly subject: number;
  readonly action: number;
  readonly resource: number;
  /** The subject's categories, with those that the log gives it for this event. */
  readonly standing: Standing;
  /** None for an event with no subject or no resource. */
  readonly decision: Decision | undefined;
  /** Each binding of each scheme once, the more general schemes included. */
  readonly instances: readonly Instance[];
}

/** Its texts are copies, so it can be kept long after the input that it came from. */
export function eventRecord({ event: { number, time, subject, action, resource }, decision }: Occurrence): EventRecord {
  return {
    number,
    time,
    subject: subject && detached(subject),
    action: detached(action),
    resource: resource && detached(resource),
    decision,
  };
}
