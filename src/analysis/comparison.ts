import type { Value } from "../source/event.js";
import type { Comparator } from "../syntax/policy/ast.js";

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const LONG_INTEGER = /^[+-]?\d{16,400}$/;

/**
 * Compares a value with the right side of a condition, so that text in CSV behaves as a number or a boolean in JSON.
 * Values that cannot be compared are unequal, and neither is less than the other.
 */
export function compare(left: Value, comparator: Comparator, right: Value): boolean {
  const equality = comparator === "==" || comparator === "!=";
  if (typeof right === "boolean") {
    return equality && (String(left).toLowerCase() === String(right)) === (comparator === "==");
  }
  if (typeof right === "string" && equality) return (String(left) === right) === (comparator === "==");
  const a = numberIn(left);
  const b = numberIn(right);
  if (a !== undefined && b !== undefined) return holds(a, comparator, b);
  return typeof right === "number" ? comparator === "!=" : holds(String(left), comparator, right);
}

function numberIn(value: Value): number | bigint | undefined {
  if (typeof value !== "string") return typeof value === "number" ? value : undefined;
  if (!NUMBER.test(value)) return undefined;
  return value.length > 15 && LONG_INTEGER.test(value) ? BigInt(value) : Number(value);
}

function holds<Ordered extends string | number | bigint>(a: Ordered, comparator: Comparator, b: Ordered): boolean {
  switch (comparator) {
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
    default:
      return (a <= b && a >= b) === (comparator === "==");
  }
}
