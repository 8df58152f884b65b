import { NONE } from "../compile/name-table.js";
import type { Obligation } from "../compile/policy.js";
import { type Decision, decide, type Request, someGranted, someRefused } from "./decision.js";
import { byText, obligedCategories } from "./listing.js";
import { type Explanation, explain, grantFact, memberReasons, type Reason } from "./reasons.js";
import { obligationsByCategory, obligationsOf, Relations } from "./relations.js";
import type { Region } from "./state/entities.js";
import type { PolicyState } from "./state/policy-state.js";

export interface Named {
  readonly action: string;
  readonly resource: string;
}

/** One line of a listing. Its reasons are worked out only if they are asked for. */
export interface Reasoned {
  why(): readonly Reason[];
}

export interface CanAnswer extends Explanation {
  /** Something under the group or pattern asked about that gets another answer. */
  readonly exception: (Named & { readonly decision: Decision }) | undefined;
  /** For an undetermined answer, the permits that cover the request but do not reach the principal. */
  readonly permits: readonly Reason[];
}

export function can(state: PolicyState, principal: Region, action: Region, resource: Region): CanAnswer {
  const explanation = explain(state, principal.own, action.own, resource.own);
  const { decision } = explanation;
  const other = (decision === "grant" ? someRefused : someGranted)(state, principal.own, action, resource);
  const known = decision === "undetermined" && action.own !== NONE && resource.own !== NONE;
  const permits = known ? state.grants.permit.covering(action.own, resource.own) : [];
  return {
    ...explanation,
    exception: other && { ...namesOf(state, other), decision: decide(state, principal.own, ...other) },
    permits: permits.map((permit) => ({ ...permit.origin, fact: grantFact(state, permit) })),
  };
}

/**
 * "all": granted; "most": granted, but not something under what was asked; "part": granted only something under it;
 * "excluded": permitted but denied.
 */
export type Share = "all" | "most" | "part" | "excluded";

export interface WhoCan extends Reasoned {
  readonly principal: string;
  readonly share: Share;
  /** For "most" and "part", a request that shows it. */
  readonly example: Named | undefined;
}

export function whoCan(state: PolicyState, action: Region, resource: Region): WhoCan[] {
  const { names } = state.principals;
  const asked: Request = [action.own, resource.own];
  const found: WhoCan[] = [];
  const add = (id: number, share: Share, example?: Request): void => {
    const why = (): readonly Reason[] => explain(state, id, ...(share === "part" && example ? example : asked)).because;
    found.push({ principal: names.name(id), share, example: example && namesOf(state, example), why });
  };
  const categories = state.grants.permit.overlapping(action, resource).map(({ category }) => category);
  for (const id of state.membership.members(categories, "auth")) {
    const decision = decide(state, id, ...asked);
    const other = (decision === "grant" ? someRefused : someGranted)(state, id, action, resource);
    if (decision === "grant") add(id, other ? "most" : "all", other);
    else if (other) add(id, "part", other);
    else if (decision === "deny" && state.grants.permit.applies(state.membership.standing(id), ...asked))
      add(id, "excluded");
  }
  return found.sort((a, b) => byText(a.principal, b.principal));
}

/** What a principal is granted, and what it is permitted but denied. */
export function whatCan(state: PolicyState, principal: number): Record<"granted" | "excluded", (Named & Reasoned)[]> {
  const relations = new Relations(state);
  const standing = state.membership.standing(principal);
  const requests = (answer: "grant" | "deny"): Request[] =>
    relations
      .requests(principal, answer)
      .flatMap(([action, all]) => all.map((resource): Request => [action, resource]));
  const line = (request: Request): Named & Reasoned => ({
    ...namesOf(state, request),
    why: () => explain(state, principal, ...request).because,
  });
  const excluded = requests("deny").filter((request) => state.grants.permit.applies(standing, ...request));
  return { granted: requests("grant").map(line), excluded: excluded.map(line) };
}

/** A principal in a category. `name` is the one of the two that was not asked about. */
export interface Belonging extends Reasoned {
  readonly name: string;
  readonly direct: boolean;
  /** In the order for permissions, and in the order for obligations. */
  readonly auth: boolean;
  readonly obl: boolean;
}

export function members(state: PolicyState, category: number): Belonging[] {
  const all = new Set(state.membership.members([category], "auth").concat(state.membership.members([category], "obl")));
  return sorted([...all].map((id) => belonging(state, id, category, state.principals.names.name(id))));
}

export function categories(state: PolicyState, principal: number): Belonging[] {
  const direct = [...state.membership.standing(principal).direct.keys()];
  const all = new Set(state.orders.auth.allAbove(direct).concat(state.orders.obl.allAbove(direct)));
  return sorted([...all].map((id) => belonging(state, principal, id, state.categories.name(id))));
}

export function obligations(state: PolicyState, principal: number): ({ readonly obligation: Obligation } & Reasoned)[] {
  const names = new Set(obligationsOf(state, principal, obligationsByCategory(state)));
  const { obl } = state.membership.standing(principal);
  const binding = state.policy.obligations.filter(({ name }) => names.has(name));
  return binding.map((obligation) => ({
    obligation,
    why: () =>
      memberReasons(state, principal, obligedCategories(state, obligation).find((id) => obl.has(id)) ?? NONE, "obl"),
  }));
}

function belonging(state: PolicyState, principal: number, category: number, name: string): Belonging {
  const standing = state.membership.standing(principal);
  const auth = standing.auth.has(category);
  const why = (): Reason[] => memberReasons(state, principal, category, auth ? "auth" : "obl");
  return { name, direct: standing.direct.has(category), auth, obl: standing.obl.has(category), why };
}

function sorted(list: Belonging[]): Belonging[] {
  return list.sort((a, b) => byText(a.name, b.name));
}

function namesOf(state: PolicyState, [action, resource]: Request): Named {
  return { action: state.actions.names.name(action), resource: state.resources.names.name(resource) };
}
