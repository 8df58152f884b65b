// `ban-not-inherited`: a ban that a narrower category escapes, where `forbid` was probably meant.

import type { Grant } from "../../compile/policy.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { checkMemory } from "../../source/memory.js";
import { entry } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { accessIn, accessWords } from "../access-words.js";
import { categoriesCovering, membersOf, quickest, type Regions } from "../claim-candidates.js";
import { type Request, someGranted } from "../decision.js";
import { explain, memberReasons } from "../reasons.js";
import type { CheckContext } from "./support/context.js";
import { withoutRepeats } from "./support/evidence.js";
import { byRequest, type SameRequest } from "./support/repeats.js";
import { spanOfGrant } from "./support/spans.js";

const HINT = "a ban passes up to broader categories, never down; was `forbid` meant, which binds the narrower ones?";

/** Up to this many who escape some ban, asking about each is cheaper than a search of the category. */
const FEW = 64;

/** One finding for each statement. */
export function banNotInherited(context: CheckContext): Diagnostic[] {
  const { state, evidence } = context;
  const findings = new Map<Span, Diagnostic>();
  const known = new Map<string, number[]>();
  const bans = state.grants.ban.all().filter(({ category }) => state.orders.auth.childrenOf(category).length > 0);
  for (const group of byRequest(state, bans)) {
    const actions = state.actions.regionOf(group[0].action);
    const resources = state.resources.regionOf(group[0].resource);
    if (state.grants.permit.overlapping(actions, resources).length === 0) continue;
    const granted = (principal: number): Request | undefined => someGranted(state, principal, actions, resources);
    const isGranted = (principal: number): boolean => granted(principal) !== undefined;
    const ruledOut = new Set<number>();
    let escapers: number[] | undefined;
    const escaperIn = (category: number): number | undefined => {
      const sample = context.cohorts.sample(category);
      if (sample === undefined || isGranted(sample)) return sample;
      escapers ??= suspects(context, group, [actions, resources], known).filter(isGranted);
      if (escapers.length > FEW) return context.cohorts.find(category, isGranted, ruledOut);
      return escapers.find((principal) => state.membership.standing(principal).auth.has(category));
    };
    for (const ban of group) {
      if (findings.has(ban.origin.span)) continue;
      const member = escaperIn(ban.category);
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

/**
 * Those who are under both a ban and a permit on a request, and under no `forbid` of all of it. Thousands of requests
 * may have the same categories, so the answers are kept in `known`.
 */
function suspects({ state }: CheckContext, bans: SameRequest, access: Regions, known: Map<string, number[]>): number[] {
  const categoriesOf = (grants: readonly Grant[]): number[] => [...new Set(grants.map(({ category }) => category))];
  const sides = [bans, state.grants.permit.overlapping(...access)].map(categoriesOf);
  const exempt = categoriesCovering(state.grants.forbid, access);
  return entry(known, JSON.stringify([sides, exempt]), () => {
    const sets = sides.map((side) => new Set(side));
    const found = quickest(sides.map((side) => membersOf(state, side, exempt)));
    checkMemory("the members whom a ban may miss", found.size);
    return [...found].filter((each) => sets.every((set) => state.membership.standing(each).auth.meets(set)));
  });
}
