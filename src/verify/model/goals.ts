// The states that break an assertion or hold a conflict, as formulas.
import type { Access as AccessClause, Claim, Name } from "../../syntax/policy/ast.js";
import { FALSE, type Formula } from "../search/formula.js";
import type { Request } from "./access.js";
import type { Events } from "./events.js";
import type { Groups } from "./groups.js";
import { isExact, isMany, isUnder, namedBy, nameOf } from "./texts.js";

export function claimBroken(events: Events, claim: Claim): Formula {
  const { principals, access } = events;
  const { formulas } = events.context;
  const everyone = witnesses(events, principals.all());
  const isIn = (principal: string, { text }: Name, focused: boolean = true): Formula =>
    principals.member(principal, text, "auth", focused);
  const someone = (test: (principal: string) => Formula, among: readonly string[] = everyone): Formula =>
    formulas.any(among.map(test));
  const can = (principal: string, requests: readonly Request[]): Formula =>
    formulas.any(requests.map((request) => access.granted(principal, request, true)));
  switch (claim.kind) {
    case "can":
    case "cannot": {
      const requests = requestsIn(events, claim.access);
      const named = everyone.filter((name) => claim.principals.items.some((top) => isUnder(name, top)));
      const canAll = (principal: string): Formula =>
        formulas.all(requests.map((each) => access.granted(principal, each)));
      return someone(
        (principal) => (claim.kind === "can" ? formulas.not(canAll(principal)) : can(principal, requests)),
        named,
      );
    }
    case "only": {
      const requests = requestsIn(events, claim.access);
      return someone((principal) => {
        const outside = formulas.not(formulas.any(claim.categories.items.map((name) => isIn(principal, name, false))));
        return outside === FALSE ? FALSE : formulas.and(outside, can(principal, requests));
      });
    }
    case "nobody-can": {
      const parts = claim.accesses.map((each) => requestsIn(events, each));
      return someone((principal) => formulas.all(parts.map((requests) => can(principal, requests))));
    }
    case "nobody-in":
      return someone((principal) => formulas.all(claim.categories.map((name) => isIn(principal, name))));
    case "at-most": {
      const isOne = (name: string): boolean => !isMany(name) && !namedBy(name).pattern;
      const member = (principal: string): Formula => isIn(principal, claim.category);
      const [ones, others] = [everyone.filter(isOne), everyone.filter((name) => !isOne(name))];
      return formulas.or(formulas.atLeast(claim.limit + 1, ones.map(member)), someone(member, others));
    }
  }
}

export function conflict(events: Events): Formula {
  const { principals, access } = events;
  const { formulas } = events.context;
  const { actions, resources } = access;
  const requests = access.requestsOn(
    witnesses(events, access.bannedActions(), actions),
    witnesses(events, resources.all(), resources),
  );
  const contested = requests.filter(({ permit, ban }) => permit.length > 0 && ban.length > 0);
  const meet = (principal: string, request: Request): Formula =>
    formulas.all([
      access.reaches("permit", principal, request, true),
      access.reaches("ban", principal, request),
      formulas.not(access.reaches("forbid", principal, request)),
    ]);
  return formulas.any(
    witnesses(events, principals.all()).flatMap((name) => contested.map((request) => meet(name, request))),
  );
}

function requestsIn(events: Events, { actions, resources }: AccessClause): Request[] {
  const { access } = events;
  const under = (groups: Groups, tops: readonly Name[]): string[] => {
    const names = tops.flatMap((top) => [...groups.under(nameOf(top)).keys()]);
    return witnesses(events, names, groups);
  };
  return access.requestsOn(under(access.actions, actions.items), under(access.resources, resources.items));
}

/** The names that it may take to show that a state is broken. */
function witnesses({ context }: Events, names: readonly string[], groups?: Groups): string[] {
  return names.filter((name) => isExact(name) || !((context.isFocused && isMany(name)) || groups?.hasParts(name)));
}
