// Judges each event by the policy's `never` rules, and says why one is a breach.
import { both, evaluate, HOLDS, not, UNSURE } from "../analysis/condition.js";
import type { Values } from "../compile/form.js";
import type { Condition, LookBack, Never, Policy } from "../compile/policy.js";
import { detached } from "../source/detached.js";
import { checkMemory } from "../source/memory.js";
import { byTerms, type Duties } from "./duties.js";
import type { EventRecord } from "./duty.js";
import type { EventConditions, RuleLabel } from "./event-conditions.js";
import type { Instance, Occurrence } from "./occurrence.js";
import type { LookBackResult, Records } from "./records/records.js";
import { bindReference, ReferenceIndex } from "./schemes/references.js";
import type { Share } from "./share.js";
import type { Store } from "./store/store.js";

/** How often a rule was put to the test, once for each event and set of values, and how often it was breached. */
export interface NeverTotals {
  judged: number;
  breaches: number;
}

interface Case {
  readonly rule: Never;
  readonly values: Values;
  readonly instance: Instance;
}

type RuleAndValues = { readonly rule: Never; readonly values: Readonly<Values> };

/** The order of one event's breaches. */
export function byRuleAndValues(a: RuleAndValues, b: RuleAndValues): number {
  const terms = ({ rule, values }: RuleAndValues): string[] => values.slice(0, rule.variables.length) as string[];
  return a.rule.index - b.rule.index || byTerms(terms(a), terms(b));
}

export class Nevers {
  /** By the rule's index. */
  readonly totals: readonly NeverTotals[];
  private readonly rules: ReferenceIndex<Never>;
  private readonly labels: readonly RuleLabel[];

  constructor(
    private readonly policy: Policy,
    private readonly store: Store,
    private readonly records: Records,
    private readonly conditions: EventConditions,
    private readonly duties: Duties,
    private readonly share: Share | undefined,
  ) {
    this.rules = new ReferenceIndex(policy.nevers, ({ trigger }) => trigger);
    this.labels = policy.nevers.map(({ name, statement }) => ({ name, span: statement.where ?? statement.unless }));
    this.totals = policy.nevers.map(({ name }) => store.neverTotals.ensure(name, () => ({ judged: 0, breaches: 0 })));
  }

  /**
   * Returns whether it was a breach as an attempt.
   * @param instances With those of an attempt that is skipped, since a rule may test what marks it.
   */
  judge(occurrence: Occurrence, instances: readonly Instance[]): boolean {
    let asAttempt = false;
    for (const { rule, values, instance } of this.cases(instances)) {
      const isAttempt = instance.attempted === true && this.conditions.isAttemptTo(rule.where, rule.unless);
      if (isAttempt && occurrence.event.attempt?.skipped) continue;
      const totals = this.totals[rule.index] as NeverTotals;
      this.store.journal.willChange(totals);
      totals.judged++;
      const isBreach = this.isBreach(rule, values);
      this.records.listener?.judged(rule, occurrence, isBreach);
      if (!isBreach) continue;
      totals.breaches++;
      asAttempt ||= isAttempt;
      if (this.records.keeps !== "totals") this.record(rule, values, instance, occurrence);
    }
    return asAttempt;
  }

  /** Each rule once for each set of its variables' values. */
  private cases(instances: readonly Instance[]): Case[] {
    const cases: Case[] = [];
    for (const instance of instances) {
      for (const rule of this.rules.candidates(instance)) {
        const values = bindReference(rule.trigger, instance);
        if (values && (this.share?.takes(rule, values) ?? true)) cases.push({ rule, values, instance });
      }
    }
    if (cases.length < 2) return cases;
    // Of instances with the same values, one that is no attempt is taken.
    cases.sort((a, b) => byRuleAndValues(a, b) || Number(a.instance.attempted) - Number(b.instance.attempted));
    return cases.filter((each, at) => at === 0 || byRuleAndValues(cases[at - 1] as Case, each) !== 0);
  }

  private isBreach({ index, where, unless }: Never, values: Values): boolean {
    const { conditions } = this;
    let outcome = where ? evaluate(where, values, conditions) : HOLDS;
    // `unless` may read what `where` binds, which is sure to be bound only if `where` holds.
    if (unless && (outcome & HOLDS || (outcome & UNSURE && where?.binders.length === 0))) {
      outcome = both(outcome, not(evaluate(unless, values, conditions)));
    }
    return conditions.accept(outcome, this.labels[index] as RuleLabel);
  }

  private record(rule: Never, values: Values, instance: Instance, occurrence: Occurrence): void {
    const own = [rule.where, rule.unless].flatMap((condition) => this.results(condition, values, occurrence));
    const scheme = this.policy.schemes[instance.scheme]?.pattern?.where;
    this.store.journal.append(this.records.breaches, {
      rule,
      event: this.duties.currentEvent() as EventRecord,
      values: rule.variables.map((_, slot) => detached(values[slot] as string)),
      lookBacks: [...this.results(scheme, instance.values, occurrence), ...own],
    });
    checkMemory("the breaches of this history", 1, { instead: "use --summary" });
  }

  /** What each look-back of a condition came to, unless it needs a variable that was left unbound. */
  private results(condition: Condition | undefined, values: Readonly<Values>, { event }: Occurrence): LookBackResult[] {
    const lookBacks = condition?.lookBacks.map((index) => this.policy.lookBacks[index] as LookBack) ?? [];
    return lookBacks
      .filter(({ outer }) => outer.every((slot) => values[slot] !== undefined))
      .map((lookBack) => {
        const outer: Values = [];
        for (const slot of lookBack.outer) outer[slot] = detached(values[slot] as string);
        const value = this.conditions.lookBack(lookBack.index, values);
        return { lookBack, outer, value, ...this.conditions.lookBacks.found(lookBack.index, values, event) };
      });
  }
}
