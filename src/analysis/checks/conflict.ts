// `conflict`: a permit and a ban that reach one principal for one request.
import type { Grant } from "../../compile/policy.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { allConflicts, conflictMessage } from "../conflicts.js";
import type { CheckContext } from "./support/context.js";
import { withoutRepeats } from "./support/evidence.js";
import { grantRepeats } from "./support/repeats.js";
import { spanOfGrant } from "./support/spans.js";

export function conflict({ state, evidence }: CheckContext): Diagnostic[] {
  if (state.grants.ban.isEmpty) return [];
  const copies = new Map<Grant, Grant[]>();
  for (const [again, first] of grantRepeats(state)) entry(copies, first, () => [first]).push(again);
  return allConflicts(state, (grant) => copies.get(grant) ?? [grant]).map((found) => {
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
