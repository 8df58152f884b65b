import type * as ast from "../syntax/policy/ast.js";
import type { Condition, Reading, Test } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { type Scope, variablesOf } from "./scope.js";

interface Setting {
  readonly resolver: Resolver;
  readonly scope: Scope;
  /** Numbers the attributes, as they are met. */
  readonly attributes: Map<string, number>;
}

export function lowerCondition(condition: ast.Condition, setting: Setting): Condition {
  const { scope } = setting;
  const binders: Condition["binders"][number][] = [];
  const rest = new Set(conjuncts(condition));
  const comparisons = [...rest].filter((part) => part.kind === "comparison");
  // Attributes first, so that the order in which they are written does not matter.
  for (const side of ["name", "variable"]) {
    for (const part of comparisons) {
      const { left, comparator, right } = part;
      if (left.kind !== side || comparator !== "==" || right.kind === "literal") continue;
      if (left.kind === "variable" && !scope.isBound(left.name)) continue;
      if (variablesOf(right).every(({ name }) => scope.isBound(name))) continue;
      binders.push({ left: readingOf(left, setting), right: scope.binding(right) });
      rest.delete(part);
    }
  }
  const tests = [...rest].map((part) => {
    const test = lowerTest(part, setting);
    return { test, reads: leavesOf(test).flatMap(readsOf) };
  });
  return { binders, tests };
}

function conjuncts(condition: ast.Condition): ast.Condition[] {
  return condition.kind === "and" ? condition.operands.flatMap(conjuncts) : [condition];
}

function lowerTest(condition: ast.Condition, setting: Setting): Test {
  const { scope, resolver } = setting;
  switch (condition.kind) {
    case "comparison": {
      const { left, comparator, right } = condition;
      return { kind: "compare", left: readingOf(left, setting), comparator, right: scope.operand(right) };
    }
    case "membership":
      resolver.useTerm("category", condition.category);
      return { kind: "member", who: scope.read(condition.who), category: scope.reading(condition.category) };
    case "not":
      return { kind: "not", operand: lowerTest(condition.operand, setting) };
    default:
      return { kind: condition.kind, operands: condition.operands.map((operand) => lowerTest(operand, setting)) };
  }
}

function readingOf(left: ast.Name | ast.Variable, { scope, attributes }: Setting): Reading {
  if (left.kind === "variable") return { of: "variable", index: scope.read(left) };
  const index = attributes.get(left.text) ?? attributes.size;
  attributes.set(left.text, index);
  return { of: "attribute", index };
}

type Leaf = Extract<Test, { kind: "compare" | "member" }>;

/** The comparisons and membership tests in a test. */
export function leavesOf(test: Test): Leaf[] {
  if (test.kind === "compare" || test.kind === "member") return [test];
  return test.kind === "not" ? leavesOf(test.operand) : test.operands.flatMap(leavesOf);
}

export function readsOf(leaf: Leaf): Reading[] {
  const variable = (index: number): Reading => ({ of: "variable", index });
  if (leaf.kind === "member") return [leaf.who, ...leaf.category.slots].map(variable);
  return [leaf.left, ...(typeof leaf.right === "object" ? leaf.right.slots.map(variable) : [])];
}
