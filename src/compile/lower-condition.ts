// Lowers conditions: finds the parts that bind variables, and numbers the attributes and look-backs that they read.
import type * as ast from "../syntax/policy/ast.js";
import type { Binder, Condition, LookBack, Match, Policy, Reading, Test } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { type Scope, variablesOf } from "./scope.js";

/** What a condition can refer to, where it stands. */
export interface ConditionContext {
  readonly resolver: Resolver;
  readonly scope: Scope;
  /** The number of an attribute. */
  attribute(name: ast.Name): number;
  /** None after a report. */
  lookBack(lookBack: ast.LookBack, scope: Scope): LookBack | undefined;
}

/** Numbers attributes in `numbers`, as they are met. */
export function numbering(numbers: Map<string, number>): ConditionContext["attribute"] {
  return ({ text }) => {
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    return numbers.get(text) as number;
  };
}

export function lowerCondition(condition: ast.Condition, context: ConditionContext): Condition {
  return new ConditionLowering(context).lower(condition);
}

class ConditionLowering {
  private readonly lookBacks: LookBack[] = [];
  /** What the test at hand reads. */
  private reads: Reading[] = [];

  constructor(private readonly context: ConditionContext) {}

  lower(condition: ast.Condition): Condition {
    const binders: Binder[] = [];
    const rest = new Set(conjuncts(condition));
    // Attributes first, so that the order in which they are written does not matter.
    for (const side of ["name", "variable", "look-back"]) {
      for (const part of rest) {
        const binder = "left" in part && part.left.kind === side ? this.binder(part) : undefined;
        if (!binder) continue;
        binders.push(binder);
        rest.delete(part);
      }
    }
    const tests = [...rest].map((part) => {
      this.reads = [];
      return { test: this.test(part), reads: this.reads };
    });
    const lookBacks = this.lookBacks.toSorted((a, b) => a.span.start - b.span.start).map(({ index }) => index);
    return { binders, tests, lookBacks };
  }

  private binder(part: ast.Comparison | ast.Match): Binder | undefined {
    const { scope } = this.context;
    if (part.left.kind === "variable" && !scope.isBound(part.left.name)) return undefined;
    if (part.kind === "matches") {
      // A list binds the holes that all its items have, since any of them may be the one that fits.
      const holes = part.right.kind === "list" ? part.right.items.map(variablesOf) : [];
      const isEverywhere = (name: string): boolean => holes.every((each) => each.some((hole) => hole.name === name));
      const fresh = (holes[0] ?? []).filter(({ name }) => !scope.isBound(name) && isEverywhere(name));
      for (const { name } of fresh) scope.bind(name);
      return fresh.length > 0 ? this.match(part) : undefined;
    }
    const { left, comparator, right } = part;
    if (comparator !== "==" || right.kind === "literal" || right.kind === "look-back") return undefined;
    if (variablesOf(right).every(({ name }) => scope.isBound(name))) return undefined;
    return { kind: "equals", left: this.reading(left), right: scope.binding(right) };
  }

  private test(condition: ast.Condition): Test {
    const { scope, resolver } = this.context;
    switch (condition.kind) {
      case "comparison": {
        const { comparator, right: operand } = condition;
        const left = this.reading(condition.left);
        if (operand.kind === "look-back") return { kind: "compare", left, comparator, right: this.reading(operand) };
        const right = scope.operand(operand);
        if (typeof right === "object") this.readsSlots(right.slots);
        return { kind: "compare", left, comparator, right };
      }
      case "matches":
        return this.match(condition);
      case "look-back":
        return { kind: "earlier", lookBack: this.reading(condition).index };
      case "membership": {
        resolver.useTerm("category", condition.category);
        const [who, category] = [scope.read(condition.who), scope.reading(condition.category)];
        this.readsSlots([who, ...category.slots]);
        return { kind: "member", who, category };
      }
      case "not":
        return { kind: "not", operand: this.test(condition.operand) };
      default:
        return { kind: condition.kind, operands: condition.operands.map((operand) => this.test(operand)) };
    }
  }

  private match({ left, right }: ast.Match): Match {
    const { scope } = this.context;
    const reading = this.reading(left);
    if (right.kind === "wildcard") return { kind: "matches", left: reading, forms: undefined };
    const forms = right.items.map((term) => {
      // A lone variable that nothing binds would fit everything, and is surely a slip.
      if (term.kind === "variable") scope.read(term);
      const bound = variablesOf(term).filter(({ name }) => scope.isBound(name));
      this.readsSlots(bound.map(({ name }) => scope.slot(name)));
      return scope.inner().binding(term);
    });
    return { kind: "matches", left: reading, forms };
  }

  private reading(left: ast.Comparison["left"]): Reading {
    const { context } = this;
    let reading: Reading;
    if (left.kind === "variable") reading = { of: "variable", index: context.scope.read(left) };
    else if (left.kind === "name") reading = { of: "attribute", index: context.attribute(left) };
    else {
      const lookBack = context.lookBack(left, context.scope);
      if (lookBack) this.lookBacks.push(lookBack);
      this.readsSlots(lookBack?.outer ?? []);
      reading = { of: "look-back", index: lookBack?.index ?? -1 };
    }
    this.reads.push(reading);
    return reading;
  }

  private readsSlots(slots: readonly number[]): void {
    for (const index of slots) this.reads.push({ of: "variable", index });
  }
}

function conjuncts(condition: ast.Condition): ast.Condition[] {
  return condition.kind === "and" ? condition.operands.flatMap(conjuncts) : [condition];
}

export type Leaf = Exclude<Test, { kind: "and" | "or" | "not" }>;

/** The parts of a test that `and`, `or` and `not` join. */
export function leavesOf(test: Test): Leaf[] {
  if ("operands" in test) return test.operands.flatMap(leavesOf);
  return test.kind === "not" ? leavesOf(test.operand) : [test];
}

/** The leaves of all the tests of a condition. */
export function leavesIn(condition: Condition | undefined): Leaf[] {
  return (condition?.tests ?? []).flatMap(({ test }) => leavesOf(test));
}

/** The conditions of schemes, obligations and `never` rules, which are those that read an event's attributes. */
export function eventConditionsOf({ schemes, obligations, nevers }: Policy): Condition[] {
  return [
    ...schemes.map(({ pattern }) => pattern?.where),
    ...obligations.map(({ where }) => where),
    ...nevers.flatMap(({ where, unless }) => [where, unless]),
  ].filter((condition) => condition !== undefined);
}

/** The slots in a binder's forms. */
export function slotsOf(binder: Binder): readonly number[] {
  return binder.kind === "equals" ? binder.right.slots : (binder.forms ?? []).flatMap(({ slots }) => slots);
}
