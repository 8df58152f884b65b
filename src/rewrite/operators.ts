import { sameValue, type Value } from "../portgraph/value.js";
import { exactNumberIn, numberIn } from "../source/number.js";
import type { Arithmetic, Comparison } from "../syntax/strategy/ast.js";

/** Negative, zero or positive; NaN for values that have no order, such as a number and a word. */
export function order(a: Value, b: Value): number {
  const x = exactNumberIn(a);
  const y = exactNumberIn(b);
  if (x !== undefined && y !== undefined) return x < y ? -1 : Number(x > y);
  if (typeof a !== "string" || typeof b !== "string") return Number.NaN;
  return a < b ? -1 : Number(a > b);
}

export const COMPARISONS: Readonly<Record<Exclude<Comparison, "=~">, (a: Value, b: Value) => boolean>> = {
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
export function calculate(operator: Arithmetic, a: Value, b: Value): Value | undefined {
  const x = numberIn(a);
  const y = numberIn(b);
  if (x === undefined || y === undefined) {
    return operator === "+" && typeof a === "string" && typeof b === "string" ? a + b : undefined;
  }
  const result = ARITHMETIC[operator](x, y);
  // Adding 0 turns -0, which JSON cannot hold, into 0.
  return Number.isFinite(result) ? result + 0 : undefined;
}
