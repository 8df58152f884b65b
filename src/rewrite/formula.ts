// Evaluates the conditions and the computed values of rules.

import { Edge, type Element, Node, Port } from "../portgraph/elements.js";
import { sameValue, type Value } from "../portgraph/value.js";
import { CbacoError } from "../source/error.js";
import { exactNumberIn, numberIn } from "../source/number.js";
import type { Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import type { Arithmetic, Comparison } from "../syntax/strategy/ast.js";
import { compileRegex, REGEX_HINT } from "../syntax/strategy/regex.js";
import type { Formula } from "../syntax/strategy/script.js";
import type { Random } from "./random.js";

export type Owner = Node | Port | Edge;

type Reader = (owner: Owner) => Value | undefined;

function counting(atPort: (port: Port) => number): Reader {
  return (owner: Owner): number | undefined => {
    if (owner instanceof Edge) return undefined;
    return owner instanceof Port ? atPort(owner) : owner.ports.reduce((sum, port) => sum + atPort(port), 0);
  };
}

/** Attributes that are worked out, not stored. */
export const BUILT_INS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ["Arity", counting((port) => port.incoming + port.outgoing)],
  ["InArity", counting((port) => port.incoming)],
  ["OutArity", counting((port) => port.outgoing)],
  ["viewLabel", (owner) => owner.get(owner instanceof Node ? "ent" : owner instanceof Port ? "name" : "type")],
]);

/** Negative, zero or positive; NaN for values that have no order, such as a number and a word. */
export function order(a: Value, b: Value): number {
  const x = exactNumberIn(a);
  const y = exactNumberIn(b);
  if (x !== undefined && y !== undefined) return x < y ? -1 : Number(x > y);
  if (typeof a !== "string" || typeof b !== "string") return Number.NaN;
  return a < b ? -1 : Number(a > b);
}

const COMPARISONS: Readonly<Record<Exclude<Comparison, "=~">, (a: Value, b: Value) => boolean>> = {
  "==": sameValue,
  "!=": (a, b) => !sameValue(a, b),
  "<": (a, b) => order(a, b) < 0,
  "<=": (a, b) => order(a, b) <= 0,
  ">": (a, b) => order(a, b) > 0,
  ">=": (a, b) => order(a, b) >= 0,
};

const ARITHMETIC: Readonly<Record<Arithmetic, (x: number, y: number) => number>> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "%": (x, y) => x % y,
};

/** `+` joins two texts unless both read as numbers. There is no result that is not finite. */
function calculate(operator: Arithmetic, a: Value, b: Value): Value | undefined {
  const x = numberIn(a);
  const y = numberIn(b);
  if (x === undefined || y === undefined) {
    return operator === "+" && typeof a === "string" && typeof b === "string" ? a + b : undefined;
  }
  const result = ARITHMETIC[operator](x, y);
  // Adding 0 turns -0, which JSON cannot hold, into 0.
  return Number.isFinite(result) ? result + 0 : undefined;
}

/** What a formula is about: the elements in a rule's slots, and the values of its parameters. */
export interface Bindings {
  readonly slots: Owner[];
  readonly values: readonly (Value | undefined)[];
}

/** `undefined` is a missing value, and spreads through arithmetic. */
export type Compute = (bindings: Bindings) => Value | undefined;
export type Test = (bindings: Bindings) => boolean;

const LONGEST_TEXT = 1 << 24;

const shown = (value: Value): string => quoted(JSON.stringify(value));

/** Turns formulas into closures. Impossible arithmetic stops the run in a value, and is merely false in a condition. */
export class FormulaCompiler {
  constructor(private readonly random: Random) {}

  test(formula: Formula): Test {
    if (formula.kind === "compare") return this.comparison(formula);
    if (formula.kind === "and" || formula.kind === "or") {
      const tests = formula.operands.map((operand) => this.test(operand));
      return formula.kind === "and" ? allOf(tests) : (bindings) => tests.some((test) => test(bindings));
    }
    const value = this.value(formula, false);
    return (bindings) => sameValue(value(bindings) ?? false, true);
  }

  value(formula: Formula, strict: boolean): Compute {
    switch (formula.kind) {
      case "literal": {
        const { value } = formula;
        return () => value;
      }
      case "parameter": {
        const { index } = formula;
        return (bindings) => bindings.values[index];
      }
      case "id":
        return (bindings) => (bindings.slots[formula.slot] as Element).id;
      case "attribute":
        return attribute(formula);
      case "arithmetic":
        return this.arithmetic(formula, strict);
      case "call":
        return this.call(formula, strict);
      default:
        return this.test(formula);
    }
  }

  private comparison({ operator, operands, span }: Formula & { kind: "compare" }): Test {
    const [subject, wanted] = operands;
    const isStored = subject.kind === "attribute" && subject.port === undefined && !BUILT_INS.has(subject.name);
    // By far the commonest condition, as in `state == "pending"`.
    if (operator === "==" && isStored && wanted.kind === "literal") {
      const [{ slot, name }, { value }] = [subject, wanted];
      return (bindings) => {
        const found = (bindings.slots[slot] as Owner).get(name);
        return found !== undefined && sameValue(found, value);
      };
    }
    const left = this.value(operands[0], false);
    const right = this.value(operands[1], false);
    const holds = operator === "=~" ? searcher(span) : COMPARISONS[operator];
    return (bindings) => {
      const a = left(bindings);
      if (a === undefined) return false;
      const b = right(bindings);
      return b !== undefined && holds(a, b);
    };
  }

  private arithmetic({ operators, operands, span }: Formula & { kind: "arithmetic" }, strict: boolean): Compute {
    const values = operands.map((operand) => this.value(operand, strict));
    return (bindings) => {
      let total = (values[0] as Compute)(bindings);
      for (let i = 0; i < operators.length && total !== undefined; i++) {
        const operator = operators[i] as Arithmetic;
        const next = (values[i + 1] as Compute)(bindings);
        if (next === undefined) return undefined;
        const result = calculate(operator, total, next);
        if (result === undefined && strict) {
          throw new CbacoError(
            `cannot compute ${quoted(`${JSON.stringify(total)} ${operator} ${JSON.stringify(next)}`)}`,
            {
              span,
              hint: "a `where` can keep the rule from matching such values, and `concat` joins any values as text",
            },
          );
        }
        total = typeof result === "string" ? bounded(result, span) : result;
      }
      return total;
    };
  }

  private call({ name, operands, span }: Formula & { kind: "call" }, strict: boolean): Compute {
    if (name === "not") {
      const test = this.test(operands[0] as Formula);
      return (bindings) => !test(bindings);
    }
    const values = operands.map((operand) => this.value(operand, strict));
    if (name === "has") return (bindings) => (values[0] as Compute)(bindings) !== undefined;
    if (name === "coalesce") return values.reduce((first, rest) => (bindings) => first(bindings) ?? rest(bindings));
    const numeric = (value: Value, apply: (number: number) => number): number | undefined => {
      const number = numberIn(value);
      if (number === undefined && strict) throw new CbacoError(`expected a number, found ${shown(value)}`, { span });
      return number === undefined ? undefined : apply(number) + 0;
    };
    const extreme = (given: Value[], sign: number): Value | undefined => {
      const odd = given.find((value) => Number.isNaN(order(value, given[0] as Value)));
      if (odd === undefined) return given.reduce((best, value) => (sign * order(value, best) > 0 ? value : best));
      if (strict) throw new CbacoError(`cannot order ${shown(given[0] as Value)} and ${shown(odd)}`, { span });
      return undefined;
    };
    const apply = {
      negate: ([value]: Value[]) => numeric(value as Value, (number) => -number),
      floor: ([value]: Value[]) => numeric(value as Value, Math.floor),
      random: ([value]: Value[]) => numeric(value ?? 1, (number) => number * this.random()),
      min: (given: Value[]) => extreme(given, -1),
      max: (given: Value[]) => extreme(given, 1),
      concat: (given: Value[]) => given.reduce<string>((text, value) => bounded(text + value, span), ""),
      startsWith: ([text, prefix]: Value[]) => String(text).startsWith(String(prefix)),
    }[name];
    return (bindings) => {
      const given = values.map((value) => value(bindings));
      return given.includes(undefined) ? undefined : apply(given as Value[]);
    };
  }
}

export function allOf<Subject>(tests: readonly ((subject: Subject) => boolean)[]): (subject: Subject) => boolean {
  if (tests.length === 1) return tests[0] as (subject: Subject) => boolean;
  return (subject: Subject): boolean => {
    for (let i = 0; i < tests.length; i++) if (!(tests[i] as (subject: Subject) => boolean)(subject)) return false;
    return true;
  };
}

function attribute({ slot, port, name }: Formula & { kind: "attribute" }): Compute {
  const builtIn = BUILT_INS.get(name);
  if (port === undefined && !builtIn) return (bindings) => (bindings.slots[slot] as Owner).get(name);
  return (bindings) => {
    const owner = port === undefined ? bindings.slots[slot] : (bindings.slots[slot] as Node).port(port);
    // A port that a hand-written graph never mentions has no edges.
    if (!owner) return name.endsWith("Arity") && builtIn ? 0 : undefined;
    return builtIn ? builtIn(owner) : owner.get(name);
  };
}

function searcher(span: Span): (text: Value, pattern: Value) => boolean {
  let last: { pattern: Value; search: (text: string) => boolean } | undefined;
  return (text: Value, pattern: Value): boolean => {
    if (last?.pattern !== pattern) {
      const search = compileRegex(String(pattern), span.source);
      if (typeof search === "string") {
        throw new CbacoError(`${shown(pattern)} is not a valid regular expression: ${search}`, {
          span,
          hint: REGEX_HINT,
        });
      }
      last = { pattern, search };
    }
    return last.search(String(text));
  };
}

function bounded(text: string, span: Span): string {
  if (text.length <= LONGEST_TEXT) return text;
  throw new CbacoError("this text has grown past the limit of 16 million characters", { span });
}
