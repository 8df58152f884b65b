import { fill, matchForm, type Values } from "../compile/form.js";
import type { Condition, Match, Reading, Test } from "../compile/policy.js";
import { compare } from "../source/comparison.js";
import type { Value } from "../source/event.js";

type Known = readonly (Value | undefined)[];
export type MemberTest = (principal: string, category: string) => boolean;

/**
 * Whether a condition holds, giving values to the variables that it binds.
 * It is "incomplete" when all that can be tested holds, but an attribute that it binds is missing.
 */
export function satisfies(
  condition: Condition,
  attributes: Known,
  values: Values,
  isMember: MemberTest,
): boolean | "incomplete" {
  let missing: Reading[] | undefined;
  for (const binder of condition.binders) {
    if (binder.kind === "matches") {
      const fitted = fit(binder, attributes, values);
      if (!fitted) return false;
      Object.assign(values, fitted);
      continue;
    }
    const { left, right } = binder;
    const value = read(left, attributes, values);
    // No variable holds empty text, which in CSV is a missing field anyway.
    if (value === undefined || value === "") missing = [...(missing ?? []), left];
    else if (!matchForm(right, String(value), values)) return false;
  }
  for (const { test, reads } of condition.tests) {
    if (missing && dependsOn(reads, missing, values)) continue;
    if (!passes(test, attributes, values, isMember)) return false;
  }
  return missing ? "incomplete" : true;
}

function read({ of, index }: Reading, attributes: Known, values: Values): Value | undefined {
  if (of === "look-back") throw new Error("a look-back needs a history");
  return of === "attribute" ? attributes[index] : values[index];
}

/** The values with those of the first form that fits, if one does. */
function fit({ left, forms }: Match, attributes: Known, values: Values): Values | undefined {
  const value = read(left, attributes, values);
  if (value === undefined || !forms) return value === undefined ? undefined : values;
  for (const form of forms) {
    const tried = [...values];
    if (matchForm(form, String(value), tried)) return tried;
  }
  return undefined;
}

function dependsOn(reads: readonly Reading[], missing: readonly Reading[], values: Values): boolean {
  return reads.some(({ of, index }) =>
    of === "variable" ? values[index] === undefined : missing.some((each) => each.of === of && each.index === index),
  );
}

function passes(test: Test, attributes: Known, values: Values, isMember: MemberTest): boolean {
  switch (test.kind) {
    case "compare": {
      const left = read(test.left, attributes, values);
      const { comparator, right } = test;
      if (left === undefined) return false;
      if (typeof right !== "object") return compare(left, comparator, right);
      if ("of" in right) return compare(left, comparator, read(right, attributes, values) as Value);
      const text = fill(right, values);
      if (right.pattern) return String(left).startsWith(text) === (comparator === "==");
      return compare(left, comparator, text);
    }
    case "matches":
      return fit(test, attributes, values) !== undefined;
    case "earlier":
      return read({ of: "look-back", index: test.lookBack }, attributes, values) === true;
    case "member":
      return isMember(values[test.who] as string, fill(test.category, values));
    case "not":
      return !passes(test.operand, attributes, values, isMember);
    case "and":
      return test.operands.every((operand) => passes(operand, attributes, values, isMember));
    case "or":
      return test.operands.some((operand) => passes(operand, attributes, values, isMember));
  }
}
