// Evaluates the policy's conditions on the current event, and counts the events for which one could not be answered.
import { evaluate, type Facts, HOLDS, INCOMPLETE, type Outcome, UNSURE } from "../analysis/condition.js";
import type { Standing } from "../analysis/state/membership.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Values } from "../compile/form.js";
import { NONE } from "../compile/name-table.js";
import type { Condition, LookBack, Reading } from "../compile/policy.js";
import { isDate } from "../source/comparison.js";
import type { Clock, HistoryEvent, Value } from "../source/event.js";
import { entry } from "../source/multimap.js";
import type { Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { spellAttribute } from "../syntax/policy/spelling.js";
import { LookBacks } from "./look-backs/look-backs.js";
import type { Instance } from "./occurrence.js";
import type { Deadlines } from "./periods/deadlines.js";
import type { Warning, Warnings } from "./records/warnings.js";
import type { Store } from "./store/store.js";

type Problem = "unreadable" | "incomplete";

/** The rule that a condition belongs to, for warnings. */
export interface RuleLabel {
  readonly name: string;
  readonly span: Span | undefined;
}

interface FailedComparison {
  readonly reading: Reading;
  readonly value: Value | undefined;
  /** None if the value is missing. */
  readonly other: Value | undefined;
}

const NO_INSTANCES = (): readonly Instance[] => [];

export class EventConditions implements Facts {
  attributes: Facts["attributes"] = [];
  lists: Facts["lists"] = undefined;
  time = 0;
  readonly timeAttribute: number;
  readonly lookBacks: LookBacks;
  /** The schemes that the current event has been found to be an instance of. The matcher sets it. */
  instancesSoFar: () => readonly Instance[] = NO_INSTANCES;
  private event!: HistoryEvent;
  private standing!: Standing;
  /** The last comparison that could not be made. */
  private failed: FailedComparison | undefined = undefined;
  /** The last attribute that was missing where it was to be bound. */
  private unbound = -1;
  /** For each problem and each rule, the place in the history of the last event that had it. */
  private readonly lastNoted = { unreadable: new Map<unknown, number>(), incomplete: new Map<unknown, number>() };
  private readonly tested = new Map<Condition, ReadonlySet<string>>();

  constructor(
    private readonly state: PolicyState,
    private readonly store: Store,
    private readonly warnings: Warnings,
    readonly clock: Clock,
    deadlines: Deadlines,
  ) {
    this.timeAttribute = state.policy.eventAttributes.findIndex(({ name }) => name === "time");
    const unreadable = this.noteUnreadablePast.bind(this);
    this.lookBacks = new LookBacks(state.policy, { store, deadlines, facts: this, unreadable });
  }

  /** @param standing The subject's, with the groups that the log gives it. */
  begin(event: HistoryEvent, standing: Standing): void {
    this.event = event;
    this.standing = standing;
    this.attributes = event.values;
    this.lists = event.lists;
    this.time = event.time;
  }

  /** Gives values to the variables that the condition binds. */
  holds(condition: Condition, values: Values, rule: RuleLabel): boolean {
    return this.accept(evaluate(condition, values, this), rule);
  }

  /** Whether an outcome holds. One that is in doubt is counted. */
  accept(outcome: Outcome, rule: RuleLabel): boolean {
    if (outcome <= HOLDS) return outcome === HOLDS;
    if (outcome & UNSURE) this.note("unreadable", rule.span, () => this.unreadableWords(rule.name));
    if (outcome & INCOMPLETE) this.noteIncomplete(rule, this.unboundWords());
    return (outcome & HOLDS) !== 0;
  }

  noteIncomplete({ name, span }: RuleLabel, missing: string): void {
    this.note("incomplete", span, () => ({
      message: `an event fits ${quoted(name)} but lacks ${missing}, so that rule passed over it`,
    }));
  }

  /** An effect gives a principal text where a `when` needs a number. */
  noteUnreadableAttribute(span: Span, name: string, value: string): void {
    this.note("unreadable", span, () => ({
      message: `this sets ${quoted(name)} to ${quoted(value)}, which a \`when\` cannot compare with a number`,
      hint: NUMBER_HINT,
    }));
  }

  /** Whether the current event is an attempt to a rule with these conditions: none tests what marks it as one. */
  isAttemptTo(...conditions: readonly (Condition | undefined)[]): boolean {
    const { attempt } = this.event;
    if (!attempt) return false;
    const tests = (condition: Condition): boolean =>
      attempt.marks.some((mark) => this.attributesIn(condition).has(mark.toLowerCase()));
    return !conditions.some((condition) => condition && tests(condition));
  }

  isMember(principal: string, name: string): boolean {
    const { categories, membership, principals } = this.state;
    const category = categories.find(name);
    if (category === NONE) return false;
    const hasGroups = this.event.groups !== undefined && principal === this.event.subject;
    return (hasGroups ? this.standing : membership.standing(principals.names.locate(principal))).auth.has(category);
  }

  lookBack(index: number, values: Readonly<Values>): Value | undefined {
    return this.lookBacks.valueOf(index, values, this.event, this.instancesSoFar);
  }

  isSum({ of, index }: Reading): boolean {
    return of === "look-back" && this.state.policy.lookBacks[index]?.kind === "sum";
  }

  cannotCompare(reading: Reading, value: Value | undefined, other?: Value): void {
    this.failed = { reading, value, other };
  }

  cannotBind({ of, index }: Reading): void {
    if (of === "attribute") this.unbound = index;
  }

  private unboundWords(): string {
    const name = quoted(this.state.policy.eventAttributes[this.unbound]?.name ?? "");
    return this.lists?.[this.unbound] ? `a single value for ${name}, which is a list` : name;
  }

  private attributesIn(condition: Condition): ReadonlySet<string> {
    return entry(this.tested, condition, () => {
      const reads = condition.tests.flatMap((test) => test.reads).concat(condition.binders.map(({ left }) => left));
      const attributes = reads.filter(({ of }) => of === "attribute");
      return new Set(attributes.map(({ index }) => this.state.policy.eventAttributes[index]?.name.toLowerCase() ?? ""));
    });
  }

  private noteUnreadablePast({ span, text }: LookBack, value?: string): void {
    this.note("unreadable", span, () =>
      value === undefined
        ? this.unreadableWords(text)
        : { message: `${quoted(value)} is no number, so \`sum\` left it out`, hint: NUMBER_HINT },
    );
  }

  private unreadableWords(rule: string): Omit<Warning, "span"> {
    const { eventAttributes, lookBacks } = this.state.policy;
    const { reading, value, other } = this.failed as FailedComparison;
    const attribute = reading.of === "attribute" ? eventAttributes[reading.index]?.name : undefined;
    const name = reading.of === "look-back" ? lookBacks[reading.index]?.text : attribute;
    const what = name === undefined ? "a variable" : quoted(name);
    const guard = attribute === undefined ? "`earlier(…) and`" : quoted(`${spellAttribute(attribute)} matches _ and`);
    if (attribute !== undefined && value === undefined && this.lists?.[reading.index]) {
      return {
        message: `${quoted(rule)} could not be judged: ${what} is a list, which cannot be compared`,
        hint: `${quoted(`${spellAttribute(attribute)} matches …`)} tests every item, and ${quoted(spellAttribute(`${attribute}.0`))} is the first`,
      };
    }
    const compareHint = value !== undefined && isDate(value) ? DATE_HINT : NUMBER_HINT;
    const isMissing = value === undefined || value === "";
    return {
      message: `${quoted(rule)} could not be judged: ${what} is ${isMissing ? "missing" : `${quoted(String(value))}, which cannot be compared with ${quoted(String(other))}`}`,
      hint: isMissing ? `if it may be missing, put ${guard} before the comparison` : compareHint,
    };
  }

  /** An event counts once for each problem, and once in each rule's warning. */
  private note(problem: Problem, span: Span | undefined, words: () => Omit<Warning, "span">): void {
    const { counts } = this.store;
    const last = this.lastNoted[problem];
    if (last.get(span) === counts.events) return;
    if (last.get(problem) !== counts.events) counts[problem]++;
    last.set(problem, counts.events).set(span, counts.events);
    this.warnings.add(span, problem, this.event.number, () => ({ ...words(), count: problem }));
  }
}

const DATE_HINT = 'compare a date with a whole date, such as `"2030-01-31"`, and not with a time of day or a number';
const NUMBER_HINT = "write numbers in the log with no unit or grouping, or say which mark they use with --decimal";
