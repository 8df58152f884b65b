// `ban-not-inherited`: a ban that a narrower category escapes, where `forbid` was probably meant.

import type { Diagnostic } from "../../source/diagnostic.js";
import type { Span } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { accessIn, accessWords } from "../access-words.js";
import { type Request, someGranted } from "../decision.js";
import { explain, memberReasons } from "../reasons.js";
import type { CheckContext } from "./support/context.js";
import { withoutRepeats } from "./support/evidence.js";
import { byRequest } from "./support/repeats.js";
import { spanOfGrant } from "./support/spans.js";

const HINT = "a ban passes up to broader categories, never down; was `forbid` meant, which binds the narrower ones?";

/** One finding for each statement. */
export function banNotInherited(context: CheckContext): Diagnostic[] {
  const { state, evidence } = context;
  const findings = new Map<Span, Diagnostic>();
  const bans = state.grants.ban.all().filter(({ category }) => state.orders.auth.childrenOf(category).length > 0);
  for (const group of byRequest(state, bans)) {
    const actions = state.actions.regionOf(group[0].action);
    const resources = state.resources.regionOf(group[0].resource);
    if (state.grants.permit.overlapping(actions, resources).length === 0) continue;
    const granted = (principal: number): Request | undefined => someGranted(state, principal, actions, resources);
    const ruledOut = new Set<number>();
    for (const ban of group) {
      if (findings.has(ban.origin.span)) continue;
      const member = context.cohorts.find(ban.category, (principal) => granted(principal) !== undefined, ruledOut);
      if (member === undefined) continue;
      const [action, resource] = granted(member) as Request;
      const who = `${quoted(state.principals.names.label(member))} is in ${quoted(state.categories.name(ban.category))}`;
      const access = accessWords(accessIn(state, action, resource));
      findings.set(ban.origin.span, {
        code: "ban-not-inherited",
        message: `${who} through a narrower category, and can ${access} despite this ban`,
        span: spanOfGrant(ban),
        related: withoutRepeats([
          ...evidence.of(() => memberReasons(state, member, ban.category)),
          ...evidence.of(() => explain(state, member, action, resource).because),
        ]),
        hint: HINT,
      });
    }
  }
  return [...findings.values()];
}
