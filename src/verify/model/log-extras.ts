// What the policy's own `log` statements can say of an event beside its fields: that its subject is in more categories,
// or that it was only an attempt. No history that is shown has either, so they can only stand in the way of a proof.
import type { Policy } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { LogDescription } from "../../syntax/policy/log-description.js";

/** Each is the place of the first `log` that has it. */
export interface LogExtras {
  readonly groups: Span | undefined;
  readonly attempts: Span | undefined;
  /** Attempts that are left out, but for the rules that test what marks them. */
  readonly skippedAttempts: Span | undefined;
}

export const GROUPS_DOUBT = "which groups this log gives a subject";
export const ATTEMPTS_DOUBT = "which events this log marks as attempts";

export function logExtrasOf({ logs, eventAttributes }: Policy): LogExtras | undefined {
  const first = (test: (log: LogDescription) => unknown): Span | undefined => logs.find(test)?.statement.glob;
  const withAttempts = (setting: string | undefined): Span | undefined =>
    first(({ tests, settings }) => (tests.attempt ?? tests.preliminary) && settings.attempts === setting);
  const groups = first(({ fields }) => fields.groups);
  const skippedAttempts = eventAttributes.length > 0 ? withAttempts("skip") : undefined;
  const attempts = withAttempts(undefined) ?? skippedAttempts;
  return groups || attempts ? { groups, attempts, skippedAttempts } : undefined;
}
