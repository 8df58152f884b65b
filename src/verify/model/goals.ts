// The states that break an assertion or hold a conflict, as formulas.
//
// A goal names only strangers that stand for one. That loses nothing: the few names that show a real state to be
// broken can be given to those, and all other strangers to the ones that stand for many.
import type { EntityKind, Obligation } from "../../compile/policy.js";
import type { Access as AccessClause, Claim, Name } from "../../syntax/policy/ast.js";
import { FALSE, type Formula } from "../search/formula.js";
import type { Access, Request } from "./access.js";
import type { Events } from "./event.js";
import { isExact, isMany, isUnder, namedBy, nameOf } from "./texts.js";

/** How many names of each kind it takes to show that a state breaks a property. */
export type Witnesses = Readonly<Record<EntityKind, number>>;

export function witnessesOfClaim(claim: Claim, countsMembers: boolean): Witnesses {
  const accesses = "access" in claim ? 1 : "accesses" in claim ? claim.accesses.length : 0;
  const members = claim.kind === "at-most" && countsMembers ? claim.limit + 1 : 1;
  const category = claim.kind === "nobody-in" ? claim.categories.length : Math.max(accesses, members);
  return { principal: members, category, action: accesses, resource: accesses };
}

export const WITNESSES_OF_A_CONFLICT: Witnesses = { principal: 1, category: 1, action: 1, resource: 1 };

/** Beside the values of its variables. */
export function witnessesOfDuty({ holders }: Obligation): Witnesses {
  return { principal: 0, category: holders === "any" ? 0 : 1, action: 0, resource: 0 };
}

/** @param countsMembers Whether there are enough strangers to exceed an `at most`. If not, many stand for any number. */
export function claimBroken(events: Events, claim: Claim, countsMembers: boolean): Formula {
  const { principals, access, context } = events;
  const { formulas } = context;
  const everyone = principals.all().filter((name) => !isMany(name));
  const isIn = (principal: string, { text }: Name, focused: boolean): Formula =>
    principals.member(principal, text, "auth", focused);
  const someone = (among: readonly string[], test: (principal: string) => Formula): Formula =>
    formulas.any(among.map(test));
  const can = (principal: string, requests: readonly Request[]): Formula =>
    formulas.any(requests.map((request) => access.granted(principal, request, true)));
  switch (claim.kind) {
    case "can":
    case "cannot": {
      const requests = requestsIn(events, claim.access);
      const named = everyone.filter((name) => claim.principals.items.some((top) => isUnder(name, top)));
      if (claim.kind === "cannot") return someone(named, (principal) => can(principal, requests));
      return someone(named, (principal) =>
        formulas.not(formulas.all(requests.map((each) => access.granted(principal, each)))),
      );
    }
    case "only": {
      const requests = requestsIn(events, claim.access);
      return someone(everyone, (principal) => {
        const outside = formulas.not(formulas.any(claim.categories.items.map((name) => isIn(principal, name, false))));
        return outside === FALSE ? FALSE : formulas.and(outside, can(principal, requests));
      });
    }
    case "nobody-can": {
      const parts = claim.accesses.map((each) => requestsIn(events, each));
      return someone(everyone, (principal) => formulas.all(parts.map((requests) => can(principal, requests))));
    }
    case "nobody-in":
      return someone(everyone, (principal) =>
        formulas.all(claim.categories.map((name) => isIn(principal, name, true))),
      );
    case "at-most": {
      const all = countsMembers ? everyone : principals.all();
      const isOne = (name: string): boolean => !isMany(name) && !namedBy(name).pattern;
      const member = (principal: string): Formula => isIn(principal, claim.category, countsMembers);
      const tooMany = formulas.atLeast(claim.limit + 1, all.filter(isOne).map(member));
      return formulas.or(
        tooMany,
        someone(
          all.filter((name) => !isOne(name)),
          member,
        ),
      );
    }
  }
}

export function conflict({ principals, access, context }: Events): Formula {
  const { formulas, texts, flows } = context;
  const individuals = (kind: "action" | "resource"): string[] =>
    [...texts.listed(flows.kinds[kind]), ...texts.patterns(flows.kinds[kind])].filter((name) =>
      canWitness(access, kind, name),
    );
  const requests = access.requestsOn(access.banned(individuals("action")), individuals("resource"));
  const contested = requests.filter(({ permit, ban }) => permit.length > 0 && ban.length > 0);
  const everyone = principals.all().filter((name) => !isMany(name));
  return formulas.any(
    everyone.flatMap((principal) =>
      contested.map((request) =>
        formulas.all([
          access.reaches("permit", principal, request, true),
          access.reaches("ban", principal, request),
          formulas.not(access.reaches("forbid", principal, request)),
        ]),
      ),
    ),
  );
}

function requestsIn({ access }: Events, { actions, resources }: AccessClause): Request[] {
  const under = (kind: "action" | "resource", tops: readonly Name[]): string[] =>
    tops.flatMap((top) =>
      access.isWide(kind, nameOf(top)) ? access.under(kind, nameOf(top)).map(([name]) => name) : top.text,
    );
  const witnesses = (kind: "action" | "resource", tops: readonly Name[]): string[] =>
    under(kind, tops).filter((name) => canWitness(access, kind, name));
  return access.requestsOn(witnesses("action", actions.items), witnesses("resource", resources.items));
}

function canWitness(access: Access, kind: "action" | "resource", name: string): boolean {
  return isExact(name) || !(isMany(name) || access.hasParts(kind, name));
}
