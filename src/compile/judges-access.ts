// How much of an event a policy judges.
import type { Policy } from "./policy.js";

/** A policy with rules but no category says nothing of who may do what, so its events get no decision. */
export function judgesAccess({ names, families, obligations, nevers }: Policy): boolean {
  return names.category.size + families.length > 0 || obligations.length + nevers.length === 0;
}

/** The fields of an event that nothing in the policy looks at, so that a log may do without them. */
export function unusedFields(policy: Policy): ("subject" | "resource")[] {
  const { schemes, obligations, eventAttributes } = policy;
  if (judgesAccess(policy) || policy.reactions.length + policy.sanctions.length > 0) return [];
  const dutiesNeed = {
    subject: obligations.some(({ holders, except }) => holders !== "anyone" || except !== undefined),
    resource: obligations.length > 0,
  };
  return (["subject", "resource"] as const).filter(
    (field) =>
      !dutiesNeed[field] &&
      !schemes.some(({ pattern }) => pattern?.[field]) &&
      !eventAttributes.some(({ name }) => name.toLowerCase() === field),
  );
}
