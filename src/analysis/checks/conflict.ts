import type { Grant } from "../../compile/policy.js";
import type { Diagnostic, Related } from "../../source/diagnostic.js";
import { allConflicts, conflictMessage } from "../conflicts.js";
import { grantFact, grantReasons } from "../reasons.js";
import type { Subject } from "./support/subject.js";

export function conflict({ state, evidence }: Subject): Diagnostic[] {
  return allConflicts(state).map((found) => {
    const { principal, action, resource, permit, ban } = found;
    const way = (grant: Grant): Related[] => {
      const path = evidence.path(() => grantReasons(state, principal, grant, action, resource));
      return path.length > 0 ? path : [{ span: grant.origin.span, message: grantFact(state, grant) }];
    };
    return {
      code: "conflict",
      message: conflictMessage(state, found),
      span: ban.origin.span,
      related: [...way(ban), ...way(permit)],
      hint: "remove one of the two; to override the permit for a category and those in it, write `forbid` for `ban`",
    };
  });
}
