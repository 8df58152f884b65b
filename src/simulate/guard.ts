import { ClaimJudge } from "../analysis/claims.js";
import { allConflicts, type Conflict, conflictMessage, newConflicts } from "../analysis/conflicts.js";
import type { Reason } from "../analysis/reasons.js";
import type { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Span } from "../source/source.js";
import type { AssertStatement } from "../syntax/policy/ast.js";

/** An assertion stopped holding, or a conflict arose. */
export interface Breach {
  /** None if it is so from the start. */
  readonly event: number | undefined;
  readonly span: Span;
  readonly message: string;
  readonly reasons: readonly Reason[];
}

/** One assertion, and all who count against it now. */
class Watch {
  readonly judge: ClaimJudge;
  readonly suspects = new Set<number>();
  private weight = 0;

  constructor(
    state: PolicyState,
    readonly statement: AssertStatement,
  ) {
    this.judge = new ClaimJudge(state, statement.claim);
    for (const principal of this.judge.suspects()) this.put(principal, true);
  }

  get holds(): boolean {
    return this.weight <= this.judge.allowed;
  }

  put(principal: number, counts: boolean): void {
    if (this.suspects.has(principal) === counts) return;
    if (counts) this.suspects.add(principal);
    else this.suspects.delete(principal);
    this.weight += (counts ? 1 : -1) * this.judge.weight(principal);
  }
}

/** Verifies the assertions and looks for conflicts: at the start, and after each change for those whom it touched. */
export class Guard {
  readonly assertions: Breach[] = [];
  readonly conflicts: Breach[] = [];
  private watches: Watch[];
  private readonly knownConflicts = new Set<string>();

  constructor(private readonly state: PolicyState) {
    this.watches = state.policy.assertions.map((statement) => new Watch(state, statement));
    for (const watch of this.watches) if (!watch.holds) this.broken(watch, undefined);
    for (const conflict of allConflicts(state)) this.conflicting(conflict, undefined);
  }

  follow(changes: Changes, event: number | undefined): void {
    const { state } = this;
    const held = this.watches.map(({ holds }) => holds);
    if (changes.everything) this.watches = this.watches.map(({ statement }) => new Watch(state, statement));
    else for (const watch of this.watches) this.update(watch, changes);
    this.watches.forEach((watch, i) => {
      if (held[i] && !watch.holds) this.broken(watch, event);
    });
    const conflicts = changes.everything
      ? allConflicts(state).filter((conflict) => !this.knownConflicts.has(keyOf(conflict)))
      : newConflicts(state, changes);
    for (const conflict of conflicts) this.conflicting(conflict, event);
  }

  private update(watch: Watch, changes: Changes): void {
    const { judge } = watch;
    const again = (principal: number): void => watch.put(principal, judge.counts(principal));
    const concerns = judge.concerns.bind(judge);
    const general = changes.added.concat(changes.removed).filter(concerns);
    for (const grant of general) this.state.reachedBy(grant).forEach(again);
    for (const { principal, kind, auth, grants } of changes.moves) {
      const named = auth.some((category) => judge.categories.includes(category));
      if (kind === "new" || named || general.length > 0 || grants.some(concerns)) again(principal);
    }
  }

  private broken({ judge, statement, suspects }: Watch, event: number | undefined): void {
    const counterexample = judge.verdict([...suspects]);
    if (counterexample) this.assertions.push({ event, span: statement, ...counterexample });
  }

  private conflicting(conflict: Conflict, event: number | undefined): void {
    const { ban, permit } = conflict;
    this.knownConflicts.add(keyOf(conflict));
    const reasons = [{ ...permit.origin, fact: "the permit" }];
    this.conflicts.push({ event, span: ban.origin.span, message: conflictMessage(this.state, conflict), reasons });
  }
}

function keyOf({ permit, ban }: Conflict): string {
  return [permit, ban].map(({ origin: { span } }) => `${span.source.path} ${span.start}`).join(" ");
}
