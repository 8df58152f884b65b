// Whether an assertion or an expectation holds in a state, and if not, who breaks it and why.

import { NONE } from "../compile/name-table.js";
import type { Grant } from "../compile/policy.js";
import { counted, figure, listed, quoted } from "../source/wording.js";
import type { Access, Claim, Name } from "../syntax/policy/ast.js";
import { accessOf, accessWords } from "./access-words.js";
import {
  everyone,
  mayBeGranted,
  mayBeRefused,
  membersOf,
  namedBy,
  quickest,
  type Regions,
} from "./claim-candidates.js";
import { type Request, someGranted, someRefused } from "./decision.js";
import { explain, memberReasons, type Reason } from "./reasons.js";
import type { Region } from "./state/entities.js";
import type { PolicyState } from "./state/policy-state.js";

export interface Counterexample {
  readonly message: string;
  readonly reasons: readonly Reason[];
}

/** Each access is a list of alternatives. */
type Accesses = readonly (readonly Regions[])[];

/** A request, and the regions in which it was found. */
interface Witness {
  readonly request: Request;
  readonly regions: Regions;
}

/** Why a claim does not hold in a state, if it does not. */
export function counterexample(state: PolicyState, claim: Claim): Counterexample | undefined {
  const judge = new ClaimJudge(state, claim);
  return judge.verdict(judge.suspects());
}

/** Judges a claim one principal at a time, so that after a change only those whom it touched are judged again. */
export class ClaimJudge {
  /** Those that the claim names. One that is not in use is `NONE`. */
  readonly categories: readonly number[];
  readonly accesses: Accesses;
  /** An access on single names takes one decision, so it is tried before one that takes a search. */
  private readonly narrowestFirst: Accesses;
  private readonly principals: readonly Region[];

  constructor(
    private readonly state: PolicyState,
    private readonly claim: Claim,
  ) {
    const regions = ({ actions, resources }: Access): Regions[] =>
      actions.items.flatMap((action) =>
        resources.items.map((resource): Regions => [state.actions.region(action), state.resources.region(resource)]),
      );
    this.categories = categoriesIn(claim).map(({ text }) => state.categories.find(text));
    this.accesses = ("access" in claim ? [claim.access] : "accesses" in claim ? claim.accesses : []).map(regions);
    const isWide = ([action, resource]: Regions): boolean =>
      !state.actions.isPoint(action) || !state.resources.isPoint(resource) || resource.named.pattern;
    this.narrowestFirst = this.accesses.toSorted((a, b) => Number(a.some(isWide)) - Number(b.some(isWide)));
    this.principals = "principals" in claim ? claim.principals.items.map((name) => state.principals.region(name)) : [];
  }

  /** Whether a grant could change the verdict. */
  concerns(grant: Grant): boolean {
    const { actions, resources } = this.state;
    for (const alternatives of this.accesses) {
      for (const regions of alternatives) {
        if (actions.overlaps(grant.action, regions[0]) && resources.overlaps(grant.resource, regions[1])) return true;
      }
    }
    return false;
  }

  /** All principals that count against the claim. `NONE` stands for a name that the policy does not know. */
  suspects(): number[] {
    const { principals, membership } = this.state;
    const found = new Set([...this.candidates()].filter((principal) => this.counts(principal)));
    if (found.size < 2) return [...found];
    // The order decides who is given as the example, so it must not depend on which search ended first.
    if (this.claim.kind === "only" || this.claim.kind === "nobody-can") return [...found].sort((a, b) => a - b);
    const inOrder =
      "principals" in this.claim
        ? this.principals.flatMap((region) => [region.own, ...principals.within(region)])
        : membership.members(this.categories.slice(0, 1), "auth");
    return inOrder.filter((principal) => found.delete(principal));
  }

  /** Includes all who count against the claim, and as few others as is cheap to arrange. */
  private candidates(): Iterable<number> {
    const { state, accesses, categories, principals: named } = this;
    switch (this.claim.kind) {
      case "can":
      case "cannot": {
        if (named.every((region) => state.principals.isPoint(region))) return new Set(named.map(({ own }) => own));
        const [access = []] = accesses;
        const narrowed = this.claim.kind === "can" ? mayBeRefused(state, named, access) : mayBeGranted(state, access);
        return quickest([namedBy(state, named), narrowed]);
      }
      case "only":
      case "nobody-can":
        return quickest([everyone(state), ...accesses.map((access) => mayBeGranted(state, access, categories))]);
      default:
        if (categories.includes(NONE)) return [];
        if (categories.length === 1) return state.membership.members(categories, "auth");
        return quickest(categories.map((category) => membersOf(state, [category])));
    }
  }

  /** Whether a principal counts against the claim: it is a counterexample, or one of the members that `at most` counts. */
  counts(principal: number): boolean {
    const { auth } = this.state.membership.standing(principal);
    switch (this.claim.kind) {
      case "can":
      case "cannot":
        return this.regionOf(principal) !== undefined && this.witnesses(principal) !== undefined;
      case "only":
        return !this.categories.some((category) => auth.has(category)) && this.witnesses(principal) !== undefined;
      case "nobody-can":
        return this.witnesses(principal, this.narrowestFirst) !== undefined;
      default:
        return this.categories.every((category) => category !== NONE && auth.has(category));
    }
  }

  /** How much a principal that counts weighs. The claim holds while the sum is at most `allowed`. */
  weight(principal: number): number {
    return principal !== NONE && this.state.principals.names.get(principal).pattern ? this.allowed + 1 : 1;
  }

  get allowed(): number {
    return this.claim.kind === "at-most" ? this.claim.limit : 0;
  }

  /** The counterexample, given all who count against the claim. The last of them is shown for `at most`. */
  verdict(suspects: readonly number[]): Counterexample | undefined {
    if (suspects.reduce((sum, principal) => sum + this.weight(principal), 0) <= this.allowed) return undefined;
    if (this.claim.kind === "at-most") return this.tooMany(suspects, this.claim.category);
    const { message, reasons } = this.offence(suspects[0] as number);
    const others = suspects.length - 1;
    return { message: others > 0 ? `${message} (and ${counted(others, "other principal")})` : message, reasons };
  }

  private offence(principal: number): Counterexample {
    const { state, claim } = this;
    const region = this.regionOf(principal);
    const who = quoted(region ? state.principals.nameIn(region, principal) : state.principals.names.label(principal));
    const categories = categoriesIn(claim).map(({ text }) => quoted(text));
    if (claim.kind === "nobody-in") {
      const reasons = this.categories.flatMap((category) => memberReasons(state, principal, category));
      return { message: `${who} is in ${listed(categories)}`, reasons };
    }
    const witnesses = this.witnesses(principal) ?? [];
    const explanations = witnesses.map(({ request }) => explain(state, principal, request[0], request[1]));
    const reasons = explanations.flatMap(({ because }) => because);
    const what = listed(witnesses.map((witness) => this.wording(witness)));
    if (claim.kind === "can") {
      const why = explanations[0]?.decision === "deny" ? "it is denied" : "nothing permits it";
      return { message: `${who} cannot ${what}: ${why}`, reasons };
    }
    const outside = claim.kind === "only" ? `, and is not in ${categories.join(" or ")}` : "";
    return { message: `${who} can ${what}${outside}`, reasons };
  }

  private tooMany(members: readonly number[], category: Name): Counterexample {
    const { names } = this.state.principals;
    const pattern = members.find((member) => names.get(member).pattern);
    const reasons = memberReasons(this.state, pattern ?? members.at(-1) ?? NONE, this.categories[0] ?? NONE);
    const limit = `more than ${figure(this.allowed)}`;
    if (pattern !== undefined) {
      const message = `${quoted(category.text)} has the pattern ${quoted(names.label(pattern))} as a member, which is ${limit}`;
      return { message, reasons };
    }
    const who = members.slice(0, 5).map((member) => quoted(names.label(member)));
    const count = counted(members.length, "member");
    return { message: `${quoted(category.text)} has ${count}, ${limit}: ${listed(who, 5, members.length)}`, reasons };
  }

  /** For each access, a request that breaks the claim; nothing unless every access has one. */
  private witnesses(principal: number, accesses: Accesses = this.accesses): Witness[] | undefined {
    const search = this.claim.kind === "can" ? someRefused : someGranted;
    const witnesses: Witness[] = [];
    for (const alternatives of accesses) {
      const found = alternatives.some((regions) => {
        const request = search(this.state, principal, regions[0], regions[1]);
        return request && witnesses.push({ request, regions });
      });
      if (!found) return undefined;
    }
    return witnesses;
  }

  private regionOf(principal: number): Region | undefined {
    const { order } = this.state.principals;
    return this.principals.find(
      ({ own, roots }) =>
        own === principal || (principal !== NONE && roots.some((root) => order.reaches(principal, root))),
    );
  }

  private wording({ request, regions }: Witness): string {
    const { policy, actions, resources } = this.state;
    return accessWords(
      accessOf(policy, actions.nameIn(regions[0], request[0]), resources.nameIn(regions[1], request[1])),
    );
  }
}

function categoriesIn(claim: Claim): readonly Name[] {
  if (claim.kind === "only") return claim.categories.items;
  if (claim.kind === "nobody-in") return claim.categories;
  return claim.kind === "at-most" ? [claim.category] : [];
}
