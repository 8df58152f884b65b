// Evaluates the condition of a `where`, an `unless` or a `when`.
import { fill, matchForm, type Values } from "../compile/form.js";
import type { Binder, Condition, Match, Reading, Test } from "../compile/policy.js";
import { canCompare, canCompareTime, compare, compareTime } from "../source/comparison.js";
import { exactOrder } from "../source/decimal.js";
import type { Clock, HistoryEvent, Value } from "../source/event.js";

export type MemberTest = (principal: string, category: string) => boolean;

/** What a condition can ask about. A `when` has only a principal's attributes. */
export interface Facts {
  readonly attributes: readonly (Value | undefined)[];
  readonly lists?: HistoryEvent["lists"];
  readonly clock?: Clock;
  /** The number of the attribute `time`, and the event's parsed time, which it compares as. */
  readonly timeAttribute?: number;
  readonly time?: number;
  isMember(principal: string, category: string): boolean;
  /** What a look-back comes to, for the values that are bound so far. */
  lookBack?(index: number, values: Readonly<Values>): Value | undefined;
  isSum?(reading: Reading): boolean;
  /** Told of each comparison that cannot be made, whether or not the answer then hangs on it. */
  cannotCompare?(reading: Reading, value: Value | undefined, other?: Value): void;
  /** Told of each value that is missing where a variable was to be bound to it. */
  cannotBind?(reading: Reading): void;
}

/** An outcome is a sum of these. */
export type Outcome = number;
export const HOLDS = 1;
/** The answer could be the other one, if a comparison that could not be made had come out otherwise. */
export const UNSURE = 2;
/** It does not hold, but all that can be tested does: a value that it binds or reads is missing. */
export const INCOMPLETE = 4;

/** Gives values to the variables that the condition binds. */
export function evaluate(condition: Condition, values: Values, facts: Facts): Outcome {
  let missing: Reading[] | undefined;
  for (const binder of condition.binders) {
    const bound = bind(binder, values, facts);
    if (bound === false) return 0;
    if (bound !== "missing") continue;
    missing = [...(missing ?? []), binder.left];
    facts.cannotBind?.(binder.left);
  }
  let outcome = HOLDS;
  for (const { test, reads } of condition.tests) {
    if (missing && dependsOn(reads, missing, values)) continue;
    outcome = both(outcome, passes(test, values, facts));
    if (outcome === 0) return 0;
  }
  if (!missing) return outcome;
  return outcome & HOLDS ? INCOMPLETE : outcome;
}

/** Whether a condition with no look-back holds. */
export function satisfies(
  condition: Condition,
  attributes: Facts["attributes"],
  values: Values,
  isMember: MemberTest,
): boolean | "incomplete" {
  const outcome = evaluate(condition, values, { attributes, isMember });
  return outcome === INCOMPLETE ? "incomplete" : (outcome & HOLDS) !== 0;
}

/** `a and b`. One that surely fails settles it, however unsure the other is. */
export function both(a: Outcome, b: Outcome): Outcome {
  return a === 0 || b === 0 ? 0 : (a & b & HOLDS) | ((a | b) & UNSURE);
}

export function not(outcome: Outcome): Outcome {
  return (outcome & ~INCOMPLETE) ^ HOLDS;
}

/** Whether none of a condition's tests surely fails, leaving out those that read a variable with no value. */
export function mayHold(condition: Condition, values: Values, facts: Facts): boolean {
  for (const binder of condition.binders) {
    const unbound = binder.left.of === "look-back" || dependsOn([binder.left], [], values);
    if (!unbound && bind(binder, values, facts) === false) return false;
  }
  return condition.tests.every(({ test, reads }) => dependsOn(reads, [], values) || passes(test, values, facts) !== 0);
}

function bind(binder: Binder, values: Values, facts: Facts): boolean | "missing" {
  const { left } = binder;
  const value = read(left, values, facts);
  // No variable holds empty text, which in CSV is a missing field anyway.
  if ((value === undefined || value === "") && (binder.kind === "equals" || !listIn(left, facts))) {
    return left.of === "look-back" ? false : "missing";
  }
  if (binder.kind === "equals") return matchForm(binder.right, String(value), values);
  const fitted = fit(binder, values, facts);
  return fitted !== undefined && Boolean(Object.assign(values, fitted));
}

function read({ of, index }: Reading, values: Readonly<Values>, facts: Facts): Value | undefined {
  if (of === "attribute") return facts.attributes[index];
  return of === "variable" ? values[index] : facts.lookBack?.(index, values);
}

function listIn({ of, index }: Reading, { lists }: Facts): readonly string[] | undefined {
  return of === "attribute" ? lists?.[index] : undefined;
}

/** The values, with those of the first item that fits some form. None if no item does. */
function fit({ left, forms }: Match, values: Values, facts: Facts): Values | undefined {
  const value = read(left, values, facts);
  const items = listIn(left, facts) ?? (value === undefined || value === "" ? undefined : [String(value)]);
  if (!items || !forms) return items?.length ? values : undefined;
  for (const item of items) {
    for (const form of forms) {
      const tried = form.slots.length === 0 ? values : [...values];
      if (matchForm(form, item, tried)) return tried;
    }
  }
  return undefined;
}

function dependsOn(reads: readonly Reading[], missing: readonly Reading[], values: Values): boolean {
  return reads.some(({ of, index }) =>
    of === "variable" ? values[index] === undefined : missing.some((each) => each.of === of && each.index === index),
  );
}

function passes(test: Test, values: Values, facts: Facts): Outcome {
  switch (test.kind) {
    case "compare":
      return compares(test, values, facts);
    case "matches":
      return fit(test, values, facts) ? HOLDS : 0;
    case "earlier":
      return facts.lookBack?.(test.lookBack, values) === true ? HOLDS : 0;
    case "member":
      return facts.isMember(values[test.who] as string, fill(test.category, values)) ? HOLDS : 0;
    case "not":
      return not(passes(test.operand, values, facts));
    default: {
      // `a or b` is `not (not a and not b)`.
      const flip = test.kind === "or" ? HOLDS : 0;
      let outcome = HOLDS;
      for (const operand of test.operands) {
        outcome = both(outcome, passes(operand, values, facts) ^ flip);
        if (outcome === 0) break;
      }
      return outcome ^ flip;
    }
  }
}

function compares(test: Test & { kind: "compare" }, values: Values, facts: Facts): Outcome {
  const { comparator, right: side } = test;
  const isOrder = comparator !== "==" && comparator !== "!=";
  const left = read(test.left, values, facts);
  if (left === undefined) return isOrder || listIn(test.left, facts)?.length ? unsure(0, test.left, left, facts) : 0;
  let right: Value | undefined;
  if (typeof side !== "object") right = side;
  else if ("of" in side) {
    right = read(side, values, facts);
    if (right === undefined) return isOrder ? unsure(0, side, right, facts) : 0;
  } else {
    right = fill(side, values);
    if (side.pattern) return String(left).startsWith(right) === (comparator === "==") ? HOLDS : 0;
  }
  // A sum is text if it has more digits than a double holds, and each of them counts.
  const isLongSum =
    (typeof left === "string" && facts.isSum?.(test.left)) ||
    (typeof right === "string" && typeof side === "object" && "of" in side && facts.isSum?.(side));
  const order = isLongSum ? exactOrder(String(left), String(right)) : undefined;
  if (order !== undefined) return compare(order, comparator, 0) ? HOLDS : 0;
  const { clock, time } = facts;
  if (test.left.of === "attribute" && test.left.index === facts.timeAttribute && clock && time !== undefined) {
    const outcome = compareTime(time, left, comparator, right, clock) ? HOLDS : 0;
    return canCompareTime(left, comparator, right, clock) ? outcome : unsure(outcome, test.left, left, facts, right);
  }
  const outcome = compare(left, comparator, right, clock) ? HOLDS : 0;
  const isSure = typeof right === "number" ? typeof left === "number" : !isOrder;
  return isSure || canCompare(left, comparator, right, clock)
    ? outcome
    : unsure(outcome, test.left, left, facts, right);
}

function unsure(outcome: Outcome, reading: Reading, value: Value | undefined, facts: Facts, other?: Value): Outcome {
  facts.cannotCompare?.(reading, value, other);
  return outcome | UNSURE;
}
