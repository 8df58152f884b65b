// Verifies the assertions and looks for conflicts: at the start, and after each change for those whom it touched.
import { ClaimIndex } from "../analysis/claim-index.js";
import { ClaimJudge } from "../analysis/claims.js";
import { allConflicts, type Conflict, conflictMessage, newConflicts } from "../analysis/conflicts.js";
import type { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Grant } from "../compile/policy.js";
import { textOf } from "../source/source.js";
import type { AssertStatement } from "../syntax/policy/ast.js";
import type { PolicyFault, Records } from "./records/records.js";
import type { SharedState } from "./shared-state.js";
import { savedName } from "./store/policy-changes.js";
import type { Store } from "./store/store.js";

type When = Pick<PolicyFault, "event" | "time">;
/** Works something out, or gives what an earlier run found for the same key. */
type Once = SharedState["once"];

/** Up to this many assertions, asking each about a change is as quick as an index. */
const FEW = 16;
const ANEW: Once = (_, workOut) => workOut();

/** One assertion, and all who count against it now. */
class AssertionStatus {
  readonly key: string;
  readonly judge: ClaimJudge;
  readonly suspects = new Set<number>();
  private weight = 0;

  constructor(
    private readonly state: PolicyState,
    private readonly store: Store,
    readonly statement: AssertStatement,
    once: Once,
  ) {
    const { key, judge, suspects } = once(statement, () => {
      const judge = new ClaimJudge(state, statement.claim);
      return { key: textOf(statement), judge, suspects: judge.suspects() };
    });
    this.key = key;
    this.judge = judge;
    for (const principal of suspects) this.put(principal, true);
  }

  get holds(): boolean {
    return this.weight <= this.judge.allowed;
  }

  judgeAgain(principal: number): void {
    const counts = this.judge.counts(principal);
    if (this.suspects.has(principal) === counts) return;
    this.put(principal, counts);
    if (this.judge.allowed === 0) return;
    const { joinOrder, progress } = this.store;
    if (counts) joinOrder.set(this.joinKey(principal), progress.nextOrder++);
    else joinOrder.delete(this.joinKey(principal));
  }

  /** Those who came to count during the history are last, in the order of their coming. */
  suspectsInOrder(): number[] {
    if (this.judge.allowed === 0) return [...this.suspects];
    const order = (principal: number): number => this.store.joinOrder.get(this.joinKey(principal)) ?? -1;
    return [...this.suspects].sort((a, b) => order(a) - order(b));
  }

  private put(principal: number, counts: boolean): void {
    if (counts) this.suspects.add(principal);
    else this.suspects.delete(principal);
    this.weight += (counts ? 1 : -1) * this.judge.weight(principal);
  }

  private joinKey(principal: number): string {
    return JSON.stringify([this.key, savedName(this.state, "principal", principal)]);
  }
}

export class Invariants {
  private assertions: AssertionStatus[] = [];
  private index: ClaimIndex | undefined;

  /** Reports what is broken already, unless the store knows of it. */
  constructor(
    private readonly state: PolicyState,
    private readonly store: Store,
    private readonly records: Records,
    shared?: SharedState,
  ) {
    this.judgeAll({ event: undefined }, shared ? shared.once.bind(shared) : ANEW);
  }

  follow(changes: Changes, event: number | undefined, time: number | undefined): void {
    const when = { event, time };
    if (changes.everything) {
      for (const key of [...this.store.joinOrder.keys()]) this.store.joinOrder.delete(key);
      this.judgeAll(when, ANEW);
      return;
    }
    const restated = changes.added.concat(changes.removed);
    const changed = this.concernedBy(changes).filter((assertion) => {
      const held = assertion.holds;
      this.update(assertion, restated, changes);
      return assertion.holds !== held;
    });
    if (changed.length > 0) this.reportBroken(changed, when);
    for (const conflict of newConflicts(this.state, changes)) this.reportConflict(conflict, when);
  }

  private judgeAll(when: When, once: Once): void {
    const { state, store } = this;
    this.assertions = state.policy.assertions.map((statement) => new AssertionStatus(state, store, statement, once));
    this.index = undefined;
    this.reportBroken(this.assertions, when);
    const unknown = once("conflicts", () => allConflicts(state)).filter(
      (conflict) => !store.knownConflicts.has(conflictKey(conflict)),
    );
    for (const conflict of unknown) this.reportConflict(conflict, when);
  }

  /** In source order. */
  private concernedBy(changes: Changes): readonly AssertionStatus[] {
    const { assertions } = this;
    if (assertions.length <= FEW || changes.moves.some(({ kind }) => kind === "new")) return assertions;
    this.index ??= new ClaimIndex(
      this.state,
      assertions.map(({ judge }) => judge),
    );
    return this.index.concernedBy(changes).map((place) => assertions[place] as AssertionStatus);
  }

  /** @param restated The grants that were added or removed. */
  private update(assertion: AssertionStatus, restated: readonly Grant[], { moves }: Changes): void {
    const { judge } = assertion;
    let isGeneral = false;
    for (const grant of restated) {
      if (!judge.concerns(grant)) continue;
      isGeneral = true;
      for (const principal of this.state.reachedBy(grant)) assertion.judgeAgain(principal);
    }
    for (const { principal, kind, auth, grants } of moves) {
      let isTouched = isGeneral || kind === "new";
      for (const category of auth) isTouched ||= judge.categories.includes(category);
      for (const grant of grants) isTouched ||= judge.concerns(grant);
      if (isTouched) assertion.judgeAgain(principal);
    }
  }

  /** Reports those of these assertions that do not hold, and that the store took to hold. */
  private reportBroken(assertions: readonly AssertionStatus[], when: When): void {
    const { brokenAssertions, counts, journal } = this.store;
    for (const assertion of assertions.filter(({ holds, key }) => !holds && !brokenAssertions.has(key))) {
      const counterexample = assertion.judge.verdict(assertion.suspectsInOrder());
      if (!counterexample) continue;
      brokenAssertions.set(assertion.key, true);
      counts.assertions++;
      journal.append(this.records.assertions, { ...when, span: assertion.statement, ...counterexample });
    }
    for (const { holds, key } of assertions) if (holds) brokenAssertions.delete(key);
  }

  private reportConflict(conflict: Conflict, when: When): void {
    const { knownConflicts, counts, journal } = this.store;
    const { ban, permit } = conflict;
    const message = conflictMessage(this.state, conflict);
    const reasons = [{ ...permit.origin, fact: "the permit" }];
    knownConflicts.set(conflictKey(conflict), true);
    counts.conflicts++;
    journal.append(this.records.conflicts, { ...when, span: ban.origin.span, message, reasons });
  }
}

function conflictKey({ permit, ban }: Conflict): string {
  return JSON.stringify([textOf(permit.origin.span), textOf(ban.origin.span)]);
}
