import type { Diagnostic } from "../../source/diagnostic.js";
import { allConflicts, conflictMessage } from "../conflicts.js";
import { withoutRepeats } from "./support/evidence.js";
import { spanOfGrant } from "./support/spans.js";
import type { Subject } from "./support/subject.js";

export function conflict({ state, evidence }: Subject): Diagnostic[] {
  return allConflicts(state).map((found) => {
    const { principal, action, resource, permit, ban } = found;
    return {
      code: "conflict",
      message: conflictMessage(state, found),
      span: spanOfGrant(ban),
      related: withoutRepeats([ban, permit].flatMap((grant) => evidence.reach(principal, grant, action, resource))),
      hint: "remove one of the two; to override the permit for a category and those in it, write `forbid` for `ban`",
    };
  });
}
