// How XES says that an activity has not completed.
import type { Value } from "../source/event.js";

export const LIFECYCLE_ATTRIBUTE = "lifecycle:transition";

/** The transitions of the standard's model, other than `complete`. A log's own words mark nothing. */
const NOT_COMPLETE =
  /^(?:schedule|assign|reassign|start|suspend|resume|withdraw|autoskip|manualskip|ate_abort|pi_abort|unknown)$/i;

export function isUnfinished(transition: Value | undefined): boolean {
  return typeof transition === "string" && transition !== "complete" && NOT_COMPLETE.test(transition);
}
