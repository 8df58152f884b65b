// The answers to the questions of `cbaco query`, as plain results.
import type { Form } from "../compile/form.js";
import { NONE } from "../compile/name-table.js";
import type { Obligation } from "../compile/policy.js";
import { textOf } from "../source/source.js";
import { type Access, accessIn } from "./access-words.js";
import { isVariable, mayGive, overlap } from "./checks/support/forms.js";
import { PossibleChanges } from "./checks/support/possible-changes.js";
import { type Decision, decide, type Request, someGranted, someRefused } from "./decision.js";
import { byText, obligedCategories } from "./listing.js";
import { type Explanation, explain, grantFact, memberReasons, type Reason } from "./reasons.js";
import { obligationsByCategory, obligationsOf, Relations } from "./relations.js";
import type { Entities, Region } from "./state/entities.js";
import type { PolicyState } from "./state/policy-state.js";
import { meet } from "./state/up-set.js";

/** One line of a listing. Its reasons are worked out only if they are asked for. */
export interface LineWithReasons {
  why(): readonly Reason[];
}

export interface CanAnswer extends Explanation {
  /** Something under the group or pattern asked about that gets another answer. */
  readonly exception: (Access & { readonly decision: Decision }) | undefined;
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
    exception: other && { ...accessIn(state, ...other), decision: decide(state, principal.own, ...other) },
    permits: permits.map((permit) => ({ ...permit.origin, fact: grantFact(state, permit) })),
  };
}

/**
 * "all": granted; "most": granted, but not something under what was asked; "part": granted only something under it;
 * "excluded": permitted but denied; "none": not even permitted, though it is under a pattern that is granted.
 */
export type Share = "all" | "most" | "part" | "excluded" | "none";

export interface WhoCan extends LineWithReasons {
  readonly principal: string;
  readonly share: Share;
  /** For "most" and "part", a request that shows it. */
  readonly example: Access | undefined;
  /** A pattern above it that is granted what it is not. */
  readonly under: string | undefined;
}

const RANKS: Readonly<Record<Share, number>> = { all: 2, most: 2, part: 1, excluded: 0, none: 0 };

export function whoCan(state: PolicyState, action: Region, resource: Region): WhoCan[] {
  const { names, order } = state.principals;
  const asked: Request = [action.own, resource.own];
  const shares = new Map<number, { readonly share: Share; readonly example?: Request }>();
  const categories = state.grants.permit.overlapping(action, resource).map(({ category }) => category);
  for (const id of state.membership.members(categories, "auth")) {
    const decision = decide(state, id, ...asked);
    const example = (decision === "grant" ? someRefused : someGranted)(state, id, action, resource);
    if (decision === "grant") shares.set(id, { share: example ? "most" : "all", example });
    else if (example) shares.set(id, { share: "part", example });
    else if (decision === "deny" && state.grants.permit.applies(state.membership.standing(id), ...asked))
      shares.set(id, { share: "excluded" });
  }
  const rankOf = (id: number): number => RANKS[shares.get(id)?.share ?? "none"];
  const patterns = new Set([...shares.keys()].filter((id) => names.get(id).pattern && rankOf(id) > 0));
  const exceptions = new Map<number, number>();
  for (const id of order.allBelow(patterns)) {
    const pattern = order.aboveAmong(id, patterns).find((above) => rankOf(above) > rankOf(id));
    if (pattern === undefined) continue;
    exceptions.set(id, pattern);
    if (!shares.has(id)) shares.set(id, { share: "none" });
  }
  const found = [...shares].map(([id, { share, example }]): WhoCan => {
    const pattern = exceptions.get(id);
    return {
      principal: names.label(id),
      share,
      example: example && accessIn(state, ...example),
      under: pattern === undefined ? undefined : names.label(pattern),
      why: () => explain(state, id, ...(share === "part" && example ? example : asked)).because,
    };
  });
  return found.sort((a, b) => byText(a.principal, b.principal));
}

/** The categories that events can put someone in, and that are or can come to be permitted some of a request. */
export function joinableFor(state: PolicyState, action: Region, resource: Region): string[] {
  const possible = new PossibleChanges(state);
  const fits = ({ named, own }: Region, { order, names }: Entities, form: Form): boolean =>
    overlap(form, { ...form, literals: [named.text], slots: [], pattern: named.pattern }) ||
    (own !== NONE && order.allAbove([own]).some((id) => mayGive(form, names.get(id))));
  const future = possible
    .future("permit")
    .filter((grant) => fits(action, state.actions, grant.action) && fits(resource, state.resources, grant.resource));
  const permitted = new Set(state.grants.permit.overlapping(action, resource).map(({ category }) => category));
  const spelling = (form: Form): string => textOf(form.span).replace(/^"(.*)"$/, "$1");
  const joinable = possible.joinings.flatMap(({ category }) => {
    // The groups of a cluster's audit log are listed as principals already.
    if ("kind" in category.span && category.span.kind === "names") return [];
    if (isVariable(category)) return [...permitted].map((id) => state.categories.name(id));
    const leadsThere =
      meet(possible.entered([category], "auth"), permitted) || future.some((each) => overlap(each.category, category));
    return leadsThere ? spelling(category) : [];
  });
  const given = future.filter((grant) => possible.added("permit").includes(grant));
  return [...new Set(joinable.concat(given.map(({ category }) => spelling(category))))].sort(byText);
}

/** What a principal is granted, and what it is permitted but denied. */
export function whatCan(
  state: PolicyState,
  principal: number,
): Record<"granted" | "excluded", (Access & LineWithReasons)[]> {
  const relations = new Relations(state);
  const standing = state.membership.standing(principal);
  const requests = (answer: "grant" | "deny"): Request[] =>
    relations
      .requests(principal, answer)
      .flatMap(([action, all]) => all.map((resource): Request => [action, resource]));
  const line = (request: Request): Access & LineWithReasons => ({
    ...accessIn(state, ...request),
    why: () => explain(state, principal, ...request).because,
  });
  const excluded = requests("deny").filter((request) => state.grants.permit.applies(standing, ...request));
  return { granted: requests("grant").map(line), excluded: excluded.map(line) };
}

/** A principal in a category. `name` is the one of the two that was not asked about. */
export interface MembershipRow extends LineWithReasons {
  readonly name: string;
  readonly direct: boolean;
  /** In the order for permissions, and in the order for obligations. */
  readonly auth: boolean;
  readonly obl: boolean;
}

export function members(state: PolicyState, category: number): MembershipRow[] {
  const all = new Set(state.membership.members([category], "auth").concat(state.membership.members([category], "obl")));
  return sorted([...all].map((id) => membershipRow(state, id, category, state.principals.names.label(id))));
}

export function categories(state: PolicyState, principal: number): MembershipRow[] {
  const direct = [...state.membership.standing(principal).direct.keys()];
  const all = new Set(state.orders.auth.allAbove(direct).concat(state.orders.obl.allAbove(direct)));
  return sorted([...all].map((id) => membershipRow(state, principal, id, state.categories.name(id))));
}

export function obligations(
  state: PolicyState,
  principal: number,
): ({ readonly obligation: Obligation } & LineWithReasons)[] {
  const names = new Set(obligationsOf(state, principal, obligationsByCategory(state)));
  const { obl } = state.membership.standing(principal);
  const binding = state.policy.obligations.filter(({ name }) => names.has(name));
  return binding.map((obligation) => ({
    obligation,
    why: () =>
      memberReasons(state, principal, obligedCategories(state, obligation).find((id) => obl.has(id)) ?? NONE, "obl"),
  }));
}

function membershipRow(state: PolicyState, principal: number, category: number, name: string): MembershipRow {
  const standing = state.membership.standing(principal);
  const auth = standing.auth.has(category);
  const why = (): Reason[] => memberReasons(state, principal, category, auth ? "auth" : "obl");
  return { name, direct: standing.direct.has(category), auth, obl: standing.obl.has(category), why };
}

function sorted(list: MembershipRow[]): MembershipRow[] {
  return list.sort((a, b) => byText(a.name, b.name));
}
