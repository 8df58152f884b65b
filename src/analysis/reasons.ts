import { NONE } from "../compile/name-table.js";
import type { Grant, Link, Origin } from "../compile/policy.js";
import { quoted } from "../source/wording.js";
import { accessIn, accessWords } from "./access-words.js";
import { type Decision, decide, isConflict } from "./decision.js";
import type { Order } from "./state/membership.js";
import type { PolicyState } from "./state/policy-state.js";

/** One step of an answer, and the statement that it rests on. */
export interface Reason extends Origin {
  readonly fact: string;
}

export interface Explanation {
  readonly decision: Decision;
  /** From the principal to the statement that decides. Empty when nothing does. */
  readonly because: readonly Reason[];
  /** For a denial, the way to a permit that it overrides. */
  readonly overridden: readonly Reason[];
  readonly conflict: boolean;
}

const VERBS = { permit: "is permitted to", ban: "is banned from", forbid: "is forbidden to" } as const;

export function explain(state: PolicyState, principal: number, action: number, resource: number): Explanation {
  const decision = decide(state, principal, action, resource);
  if (decision === "undetermined") return { decision, because: [], overridden: [], conflict: false };
  const standing = state.membership.standing(principal);
  const [permit, forbid, ban] = (["permit", "forbid", "ban"] as const).map((kind) => {
    const index = state.grants[kind];
    const grant = index.covering(action, resource).find((each) => index.reaches(each, standing));
    return grant && grantReasons(state, principal, grant, action, resource);
  });
  const denial = forbid ?? ban;
  return {
    decision,
    because: denial ?? permit ?? [],
    overridden: (denial && permit) ?? [],
    conflict: isConflict(state, principal, action, resource),
  };
}

/** How a grant reaches a principal, and covers a request. It must do both. */
export function grantReasons(
  state: PolicyState,
  principal: number,
  grant: Grant,
  action: number,
  resource: number,
): Reason[] {
  const way =
    grant.kind === "ban" ? banReasons(state, principal, grant) : memberReasons(state, principal, grant.category);
  return [
    ...way,
    reason(grant.origin, grantFact(state, grant), "since"),
    ...groupReasons(state, "action", action, grant.action),
    ...groupReasons(state, "resource", resource, grant.resource),
  ];
}

export function grantFact(state: PolicyState, { kind, category, action, resource }: Grant): string {
  const access = accessWords(accessIn(state, action, resource));
  return `${quoted(state.categories.name(category))} ${VERBS[kind]} ${access}`;
}

/** How a principal is a member of a category; empty if it is not. */
export function memberReasons(
  state: PolicyState,
  principal: number,
  category: number,
  order: Order = "auth",
): Reason[] {
  if (principal === NONE) return [];
  const path = state.orders[order].path(state.membership.standing(principal).direct.keys(), new Set([category]));
  if (!path) return [];
  return [assignmentReason(state, principal, path.start), ...path.links.map((link) => inclusionReason(state, link))];
}

function banReasons(state: PolicyState, principal: number, ban: Grant): Reason[] {
  const path = state.orders.auth.path([ban.category], state.membership.standing(principal).direct);
  if (!path) return [];
  const steps = path.links.reverse().map((link) => inclusionReason(state, link));
  const note = (step: Reason): Reason => ({ ...step, fact: `${step.fact}, and a ban passes up` });
  return [assignmentReason(state, principal, path.end), ...steps.map(note)];
}

/** The category must be direct for the principal. */
function assignmentReason(state: PolicyState, principal: number, category: number): Reason {
  const source = state.membership.source(principal, category);
  if (!source) throw new Error("a direct category has no assignment");
  const { link, basis } = source;
  const who = (id: number): string => quoted(state.principals.names.label(id));
  const subject = link.from === principal ? who(principal) : `${who(principal)} is under ${who(link.from)}, which`;
  const fact = `${subject} is in ${quoted(state.categories.name(category))}${basis === "when" ? " by its attributes" : ""}`;
  return reason(link.origin, fact, "assigned by");
}

export function inclusionReason(state: PolicyState, { from, to, origin }: Link): Reason {
  return reason(origin, `${quoted(state.categories.name(from))} is in ${quoted(state.categories.name(to))}`, "since");
}

function groupReasons(state: PolicyState, kind: "action" | "resource", from: number, to: number): Reason[] {
  const { names, order } = state.entities(kind);
  return (order.path([from], new Set([to]))?.links ?? []).map((link) =>
    reason(link.origin, `${kind} ${quoted(names.label(link.from))} is in ${quoted(names.label(link.to))}`, "since"),
  );
}

function reason({ span, event }: Origin, fact: string, preposition: string): Reason {
  return { span, event, fact: event === undefined ? fact : `${fact}, ${preposition} event ${event}` };
}
