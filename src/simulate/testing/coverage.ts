// What `test --coverage` counts.
import { ClaimJudge } from "../../analysis/claims.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import type { Never, Obligation, Policy, Scheme } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { Claim, GrantKind, Name, Statement } from "../../syntax/policy/ast.js";
import type { Totals } from "../duty-states.js";
import type { Occurrence } from "../occurrence.js";
import type { Firing } from "../reactions/firing.js";

const DENIALS: readonly GrantKind[] = ["ban", "forbid"];

/** Which statements the tests exercised. Declarations that only name things do not count. */
export class Coverage {
  /** By place, since a file that several policies include is parsed for each. */
  private readonly statements = new Map<string, Statement>();
  private readonly exercised = new Set<string>();

  add({ files }: Policy): void {
    for (const statement of files.flatMap((file) => file.statements).filter(counts)) {
      this.statements.set(keyOf(statement), statement);
    }
  }

  get total(): number {
    return this.statements.size;
  }

  missed(): Statement[] {
    return [...this.statements].flatMap(([key, statement]) => (this.exercised.has(key) ? [] : statement));
  }

  /** An event exercises the schemes that it fits, the reactions that it fires and the grants that decide it. */
  event(state: PolicyState, occurrence: Occurrence, firings: readonly Firing[]): void {
    const { subject, action, resource, decision, instances } = occurrence;
    for (const instance of instances) {
      const { pattern } = state.policy.schemes[instance.scheme] as Scheme;
      if (pattern) this.mark(pattern.statement);
    }
    for (const { reaction } of firings) this.mark(reaction.statement);
    this.principal(state, subject);
    const standing = state.membership.standing(subject);
    for (const kind of decision === "grant" ? ["permit" as const] : decision === "deny" ? DENIALS : []) {
      const index = state.grants[kind];
      for (const grant of index.covering(action, resource)) {
        if (index.reaches(grant, standing)) this.mark(grant.origin.span);
      }
    }
  }

  /** `can` exercises the permits that reach those named, `cannot` the denials, and other claims all grants on the access. */
  claim(state: PolicyState, claim: Claim): void {
    const judge = new ClaimJudge(state, claim);
    const kinds =
      claim.kind === "can" ? ["permit" as const] : claim.kind === "cannot" ? DENIALS : ["permit" as const, ...DENIALS];
    const named =
      "principals" in claim
        ? claim.principals.items.flatMap((name) => state.principals.within(state.principals.region(name)))
        : undefined;
    for (const principal of named ?? judge.suspects()) this.principal(state, principal);
    for (const index of kinds.map((kind) => state.grants[kind])) {
      const grants = named?.flatMap((principal) => index.reaching(state.membership.standing(principal))) ?? index.all();
      for (const grant of grants) if (judge.concerns(grant)) this.mark(grant.origin.span);
    }
  }

  /** For an obligation that issued a duty, and that a test then asked about. */
  obligation(state: PolicyState, { name }: Obligation, holder: Name | undefined): void {
    for (const statement of state.policy.files.flatMap((file) => file.statements)) {
      if (statement.kind === "obligation" && statement.name.text === name) this.mark(statement);
    }
    if (holder) this.principal(state, state.principals.names.locate(holder.text));
  }

  /** For a rule that judged an event, and that a test then asked about. */
  never({ statement }: Never): void {
    this.mark(statement);
  }

  /** `on violated` has fired if its obligation has a violated duty. */
  sanctions({ sanctions }: Policy, totals: readonly Totals[]): void {
    for (const { obligation, statement } of sanctions) if (totals[obligation]?.violated) this.mark(statement);
  }

  private mark(statement: Span): void {
    this.exercised.add(keyOf(statement));
  }

  /** Exercises each `when` that puts the principal in a category. */
  private principal({ membership, principals }: PolicyState, principal: number): void {
    for (const holder of principal === NONE ? [] : principals.order.allAbove([principal])) {
      for (const { origin } of membership.linksOf(holder, "when")) this.mark(origin.span);
    }
  }
}

function counts(statement: Statement): boolean {
  if (statement.kind === "event") return statement.pattern !== undefined;
  if (statement.kind === "category") return statement.when !== undefined;
  return ["permit", "ban", "forbid", "obligation", "never", "on", "on-violated"].includes(statement.kind);
}

function keyOf({ source, start }: Span): string {
  return `${start} ${source.path}`;
}
