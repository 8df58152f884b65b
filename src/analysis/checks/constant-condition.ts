// `constant-condition`: a condition, or a part of one, whose answer is the same for every event or principal.
//
// A few values stand for all that an attribute or a variable can hold: each that it is compared with, and one in every
// gap between those. Any other test is taken to be true or false at will, so a finding is never a guess.
import { canonical } from "../../compile/canonical.js";
import { eventConditionsOf } from "../../compile/lower-condition.js";
import type { Binder } from "../../compile/policy.js";
import { type Comparator, compare, instantOf, isDate, MIRRORED } from "../../source/comparison.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Value } from "../../source/event.js";
import { listsBy } from "../../source/multimap.js";
import { numberIn } from "../../source/number.js";
import type { Span } from "../../source/source.js";
import type { Comparison, Condition, SchemeReference } from "../../syntax/policy/ast.js";
import { comparisonsIn, conditionsOf, operandsOf, partsOf } from "./support/conditions.js";
import type { CheckContext } from "./support/context.js";

/** For one condition, in parts evaluated. Beyond that it is given the benefit of the doubt. */
const MOST_STEPS = 200_000;

const NEVER = "this condition never holds";
const HINTS = {
  never: "no value passes all of it: was `or` meant for `and`, or is a bound the wrong way round?",
  ownCount: "`count` includes the event at hand; `earlier(…)` sees only those before it",
  always: "every value passes it: was `and` meant for `or`?",
};

export function constantCondition({ policy }: CheckContext): Diagnostic[] {
  const binders = new Set(eventConditionsOf(policy).flatMap(({ binders }) => binders.flatMap(boundVariable)));
  const nevers = new Map(
    policy.nevers.flatMap(({ statement }) => [statement.where, statement.unless].map((own) => [own, statement])),
  );
  return conditionsOf(policy).flatMap(({ condition }) => {
    const never = nevers.get(condition);
    const where = never?.unless === condition ? never.where : undefined;
    const inquiry = (...outer: Condition[]): Inquiry => ({
      steps: MOST_STEPS,
      sources: sourcesIn(outer, binders),
      trigger: never?.trigger,
    });
    const found = findingsIn(condition, where ? inquiry(where, condition) : inquiry(condition));
    return where && found.length === 0 ? excusesAll(where, condition, inquiry(where)) : found;
  });
}

type Side = Comparison["left"];

interface Inquiry {
  /** How many are left. */
  steps: number;
  /** What each variable was bound to, as by `size == $s`. A test of the one is a test of the other. */
  readonly sources: ReadonlyMap<string, Side>;
  /** The event at hand, if the condition is a `never`'s. */
  readonly trigger: SchemeReference | undefined;
}

function boundVariable(binder: Binder): Span[] {
  return binder.kind === "equals" ? [binder.right.span] : [];
}

function sourcesIn(conditions: readonly Condition[], binders: ReadonlySet<Span>): Map<string, Side> {
  const sources = new Map<string, Side>();
  for (const { left, right } of conditions.flatMap(comparisonsIn)) {
    // `time` compares as the parsed time, and binds its text.
    const isTime = left.kind === "name" && left.text === "time";
    if (right.kind === "variable" && binders.has(right) && !isTime) sources.set(right.name, left);
  }
  return sources;
}

/** Whether this counts the event at hand, and so is at least 1. */
function countsItself(side: Side, { trigger }: Inquiry): boolean {
  if (side.kind !== "look-back" || side.function !== "count" || side.scheme.name.text !== trigger?.name.text)
    return false;
  const isNarrowed = side.since !== undefined || side.where !== undefined || side.window?.kind === "range";
  const fits = (argument: { kind: string }, at: number): boolean =>
    argument.kind === "wildcard" || canonical(argument) === canonical(trigger.arguments[at]);
  return !isNarrowed && side.scheme.arguments.every(fits);
}

function excusesAll(where: Condition, unless: Condition, inquiry: Inquiry): Diagnostic[] {
  const { source, start, end } = unless;
  const span = { source, start, end };
  const breach: Condition = { ...span, kind: "and", operands: [where, { ...span, kind: "not", operand: unless }] };
  if (canBe(true, breach, "any", inquiry) || !canBe(true, where, "any", inquiry)) return [];
  const message = "this holds whenever the rule's `where` does, so nothing is ever a breach";
  return [{ code: "constant-condition", message, span: unless, hint: "is a bound the wrong way round?" }];
}

function findingsIn(condition: Condition, inquiry: Inquiry): Diagnostic[] {
  if (inquiry.steps <= 0) return [];
  const isOwnCount = condition.kind === "comparison" && countsItself(condition.left, inquiry);
  const finding = (message: string, hint: string): Diagnostic[] => [
    { code: "constant-condition", message, span: condition, hint: isOwnCount ? HINTS.ownCount : hint },
  ];
  if (!canBe(true, condition, "any", inquiry)) return finding(NEVER, HINTS.never);
  if (!canBe(false, condition, "any", inquiry)) return finding("this condition always holds", HINTS.always);
  if (condition.kind === "or" && !canBe(false, condition, "present", inquiry)) {
    return finding("this condition holds whenever its attributes are there", HINTS.always);
  }
  if (condition.kind === "or" && !canBe(false, condition, "comparable", inquiry)) {
    return finding("this condition holds whenever its values can be compared", HINTS.always);
  }
  return operandsOf(condition).flatMap((operand) => findingsIn(operand, inquiry));
}

/** The values that are tried: all, even none; those that are there; or of those, numbers where numbers are expected. */
type Range = "any" | "present" | "comparable";

/** A test, as a question about one unknown value. Tests with the same key ask about the same value. */
interface Question {
  readonly key: string;
  /** None if the value is just the test's answer. */
  readonly compares?: { readonly comparator: Comparator; readonly literal: Value };
  /** What has the value. None if it stands for how the two sides of a comparison relate. */
  readonly holder?: Side;
  readonly mayBeMissing?: boolean;
}

/** Against the first, these give each way in which two values can relate. `1.0` is unequal to `1`, and no greater. */
const RELATED = ["1", "0", "2", "1.0"] as const;
/** The key of a value that is compared with itself. */
const SAME = "same";

function questionOf(leaf: Condition, { sources }: Inquiry): Question {
  const sourceOf = (side: Side): Side => (side.kind === "variable" ? (sources.get(side.name) ?? side) : side);
  const opaque = (): Question => ({ key: `test ${canonical(leaf)}` });
  if (leaf.kind !== "comparison") return opaque();
  const { left, comparator, right } = leaf;
  const holder = sourceOf(left);
  const mayBeMissing = left.kind !== "variable";
  if (right.kind === "literal") {
    // A date that can be read in two ways depends on the history.
    if (isDate(right.value) && instantOf(right.value) === undefined) return opaque();
    return { key: canonical(holder), compares: { comparator, literal: right.value }, holder, mayBeMissing };
  }
  // The comparison that binds a variable says only that there is a value.
  if (right.kind !== "variable" || sources.get(right.name) === left) return opaque();
  const [one, other] = [canonical(holder), canonical(sourceOf(right))];
  if (one === other) return { key: SAME, compares: { comparator, literal: RELATED[0] } };
  const compares = { comparator: one < other ? comparator : MIRRORED[comparator], literal: RELATED[0] };
  return { key: [one, other].sort().join(), compares, mayBeMissing };
}

/** Whether some values give the condition this answer. */
function canBe(answer: boolean, condition: Condition, range: Range, inquiry: Inquiry): boolean {
  const leaves = partsOf(condition).filter((part) => operandsOf(part).length === 0);
  const questions = new Map(leaves.map((leaf) => [leaf, questionOf(leaf, inquiry)]));
  const unknowns = [...listsBy([...questions.values()], ({ key }) => key)];
  const chosen = new Map<string, Value | undefined>();

  /** None while it depends on a value that is not chosen yet. */
  const evaluate = (part: Condition): boolean | undefined => {
    inquiry.steps--;
    const question = questions.get(part);
    if (question) return chosen.has(question.key) ? holds(question, chosen.get(question.key)) : undefined;
    const answers = operandsOf(part).map(evaluate);
    if (part.kind === "not") return answers[0] === undefined ? undefined : !answers[0];
    const decisive = part.kind === "or";
    return answers.includes(decisive) ? decisive : answers.includes(undefined) ? undefined : !decisive;
  };
  const search = (at: number): boolean => {
    const known = evaluate(condition);
    if (known !== undefined || inquiry.steps <= 0) return known === undefined || known === answer;
    const [key, asked] = unknowns[at] as [string, Question[]];
    const found = candidates(asked, range, inquiry).some((value) => {
      chosen.set(key, value);
      return inquiry.steps <= 0 || search(at + 1);
    });
    chosen.delete(key);
    return found;
  };
  return search(0);
}

function holds({ compares }: Question, value: Value | undefined): boolean {
  return compares ? value !== undefined && compare(value, compares.comparator, compares.literal) : !!value;
}

/** For the questions about one value, the values that stand for all. */
function candidates(questions: readonly Question[], range: Range, inquiry: Inquiry): (Value | undefined)[] {
  const [{ key, compares, holder }] = questions as [Question];
  if (!compares) return [true, false];
  if (key === SAME) return [RELATED[0]];
  const missing = range === "any" && questions.some(({ mayBeMissing }) => mayBeMissing) ? [undefined] : [];
  if (!holder) return [...missing, ...RELATED];
  const literals = questions.flatMap(({ compares }) => compares?.literal ?? []);
  const numbers = around(literals.flatMap((value) => numberIn(value) ?? []));
  if (holder.kind === "look-back" && (holder.function === "count" || holder.function === "distinct")) {
    return [
      countsItself(holder, inquiry) ? 1 : 0,
      ...numbers.flatMap((each) => [Math.floor(each), Math.ceil(each)]).filter((each) => each > 0),
    ];
  }
  if (range === "comparable" && literals.every((value) => typeof value === "number")) return numbers;
  const instants = around(literals.flatMap((value) => (isDate(value) ? (instantOf(value) ?? []) : [])));
  return [
    ...missing,
    "",
    ...literals.flatMap((value) => [value, `${value}\0`, String(value).toUpperCase()]),
    ...numbers.flatMap((each) => [each, `${each}e0`]),
    ...instants.flatMap((each) => new Date(each / 1000).toJSON() ?? []),
  ];
}

/** The numbers, one between each two of them, and one beyond each end. */
function around(numbers: readonly number[]): number[] {
  const sorted = numbers.toSorted((a, b) => a - b);
  const step = (number: number): number => Math.max(1, Math.abs(number) / 1000);
  return sorted.flatMap((number, at) => {
    const next = sorted[at + 1];
    return [
      ...(at === 0 ? [number - step(number)] : []),
      number,
      next === undefined ? number + step(number) : number / 2 + next / 2,
    ];
  });
}
