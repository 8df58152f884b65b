// `constant-condition`: a condition, or a part of one, whose answer is the same for every event or principal.
//
// A few values stand for all that an attribute or a variable can hold: each that it is compared with, and one in every
// gap between those. Any other test is taken to be true or false at will, so a finding is never a guess.
import { canonical } from "../../compile/canonical.js";
import { compare, instantOf, isDate } from "../../source/comparison.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Value } from "../../source/event.js";
import { listsBy } from "../../source/multimap.js";
import { numberIn } from "../../source/number.js";
import type { Comparison, Condition, Literal } from "../../syntax/policy/ast.js";
import { conditionsOf, operandsOf, partsOf } from "./support/conditions.js";
import type { CheckContext } from "./support/context.js";

/** For one condition, in parts evaluated. Beyond that it is given the benefit of the doubt. */
const MOST_STEPS = 200_000;

const NEVER = "this condition never holds";
const HINTS = {
  never: "no value passes all of it: was `or` meant for `and`, or is a bound the wrong way round?",
  always: "every value passes it: was `and` meant for `or`?",
};

export function constantCondition({ policy }: CheckContext): Diagnostic[] {
  return conditionsOf(policy).flatMap(({ condition }) => findingsIn(condition, { steps: MOST_STEPS }));
}

interface Budget {
  steps: number;
}

function findingsIn(condition: Condition, budget: Budget): Diagnostic[] {
  if (budget.steps <= 0) return [];
  const finding = (message: string, hint: string): Diagnostic[] => [
    { code: "constant-condition", message, span: condition, hint },
  ];
  if (!canBe(true, condition, "any", budget)) return finding(NEVER, HINTS.never);
  if (!canBe(false, condition, "any", budget)) return finding("this condition always holds", HINTS.always);
  if (condition.kind === "or" && !canBe(false, condition, "present", budget)) {
    return finding("this condition holds whenever its attributes are there", HINTS.always);
  }
  if (condition.kind === "or" && !canBe(false, condition, "comparable", budget)) {
    return finding("this condition holds whenever its values can be compared", HINTS.always);
  }
  return operandsOf(condition).flatMap((operand) => findingsIn(operand, budget));
}

type WithLiteral = Comparison & { readonly right: Literal };

/** The values that are tried: all, even none; those that are there; or of those, numbers where numbers are expected. */
type Range = "any" | "present" | "comparable";

/** Whether some values give the condition this answer. */
function canBe(answer: boolean, condition: Condition, range: Range, budget: Budget): boolean {
  const leaves = partsOf(condition).filter((part) => operandsOf(part).length === 0);
  const keys = new Map(leaves.map((leaf) => [leaf, canonical(isWithLiteral(leaf) ? leaf.left : leaf)]));
  const unknowns = [...listsBy(leaves, (leaf) => keys.get(leaf) as string)];
  const chosen = new Map<string, Value | undefined>();

  /** None while it depends on a value that is not chosen yet. */
  const evaluate = (part: Condition): boolean | undefined => {
    budget.steps--;
    const key = keys.get(part);
    if (key !== undefined) return chosen.has(key) ? holds(part, chosen.get(key)) : undefined;
    const answers = operandsOf(part).map(evaluate);
    if (part.kind === "not") return answers[0] === undefined ? undefined : !answers[0];
    const decisive = part.kind === "or";
    return answers.includes(decisive) ? decisive : answers.includes(undefined) ? undefined : !decisive;
  };
  const search = (at: number): boolean => {
    const known = evaluate(condition);
    if (known !== undefined || budget.steps <= 0) return known === undefined || known === answer;
    const [key, tests] = unknowns[at] as [string, Condition[]];
    const found = candidates(tests, range).some((value) => {
      chosen.set(key, value);
      return budget.steps <= 0 || search(at + 1);
    });
    chosen.delete(key);
    return found;
  };
  return search(0);
}

/** A date that can be read in two ways depends on the history. */
function isWithLiteral(leaf: Condition): leaf is WithLiteral {
  if (leaf.kind !== "comparison" || leaf.right.kind !== "literal") return false;
  return !isDate(leaf.right.value) || instantOf(leaf.right.value) !== undefined;
}

function holds(leaf: Condition, value: Value | undefined): boolean {
  if (isWithLiteral(leaf)) return value !== undefined && compare(value, leaf.comparator, leaf.right.value);
  if (leaf.kind !== "comparison" || leaf.left.kind !== "variable" || leaf.right.kind !== "variable") return !!value;
  return leaf.left.name === leaf.right.name ? compare(0, leaf.comparator, 0) : !!value;
}

/** For tests of one attribute, variable or look-back, the values that stand for all. */
function candidates(tests: readonly Condition[], range: Range): (Value | undefined)[] {
  const [first] = tests as [Condition];
  if (!isWithLiteral(first)) return [true, false];
  const literals = (tests as WithLiteral[]).map(({ right }) => right.value);
  const numbers = around(literals.flatMap((value) => numberIn(value) ?? []));
  const { left } = first;
  if (left.kind === "look-back" && (left.function === "count" || left.function === "distinct")) {
    return [0, ...numbers.flatMap((each) => [Math.floor(each), Math.ceil(each)]).filter((each) => each > 0)];
  }
  if (range === "comparable" && literals.every((value) => typeof value === "number")) return numbers;
  const instants = around(literals.flatMap((value) => (isDate(value) ? (instantOf(value) ?? []) : [])));
  return [
    ...(range === "any" && left.kind !== "variable" ? [undefined] : []),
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
