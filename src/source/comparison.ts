// How `==`, `<` and the rest compare two values in a condition: as booleans, numbers, dates or text.
import { type Readings, readDate } from "./dates/spelled-date.js";
import type { Clock, Value } from "./event.js";
import { exactNumberIn, isDecimal } from "./number.js";

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** The comparator that says the same with its sides swapped. */
export const MIRRORED: Readonly<Record<Comparator, Comparator>> = {
  "==": "==",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

const FULL_YEAR = /(?:^|[^\d:.+])\d{4}(?!\d)|^\d\d?\.\d\d?\.\d{4}|^\d{8}T/;
/** Text that is fairly compared with a number or a date by the alphabet, such as `1.2.10` or `2026-07`. */
const DIGITS_IN_PARTS = /^\d+(?:(?:\.\d+){2,}|(?:[-/:]\d+)+)$/;

/**
 * Compares a value with the right side of a condition, so that text in CSV behaves as a number or a boolean in JSON.
 * A number and what is none are unequal, and neither is less than the other.
 * @param clock Knows the history's zone, and its order of day and month.
 */
export function compare(left: Value, comparator: Comparator, right: Value, clock?: Clock): boolean {
  const equality = comparator === "==" || comparator === "!=";
  if (typeof right === "boolean") {
    return equality && (String(left).toLowerCase() === String(right)) === (comparator === "==");
  }
  if (typeof right === "number" || !equality) {
    const a = exactNumberIn(left);
    const b = exactNumberIn(right);
    if (a !== undefined && b !== undefined) return holds(a, comparator, b);
    if (typeof right === "number") return comparator === "!=";
  }
  if (left !== right && isDate(right) && isDate(left)) {
    const a = instantOf(left, clock);
    const b = instantOf(right, clock);
    if (a !== undefined && b !== undefined) return holds(a, comparator, b);
  }
  return equality ? (String(left) === right) === (comparator === "==") : holds(String(left), comparator, right);
}

/**
 * Whether the answer of `compare` means something. It does not for an order on a missing value, for a number or a date
 * against what is none, such as `$50000` or `soon`, or for a date that could be read in two ways.
 */
export function canCompare(left: Value | undefined, comparator: Comparator, right: Value, clock?: Clock): boolean {
  const equality = comparator === "==" || comparator === "!=";
  if (left === undefined || left === "") return equality;
  if (typeof right === "number") return exactNumberIn(left) !== undefined;
  if (typeof right === "boolean" || left === right) return true;
  if (isDate(right) && isDate(left)) {
    if (instantOf(left, clock) !== undefined && instantOf(right, clock) !== undefined) return true;
    return equality && !readingsOf(left).some((time) => readingsOf(right).includes(time));
  }
  if (equality) return true;
  const [a, b] = [kindOf(left), kindOf(right)];
  if (a === b) return true;
  if (a !== "date" && b !== "date") {
    const isTimeOfDay = (a === "number" || b === "number") && `${left}${right}`.includes(":");
    return (a === "parts" || b === "parts") && !isTimeOfDay;
  }
  // A year or a month alone comes before each ISO date in it. A time of day has no place among dates.
  const [date, other] = a === "date" ? [left, right] : [right, left];
  return /^\d{4}-/.test(String(date)) && (a === "date" ? /^\d{4}(?:-\d\d)?$/ : /^\d{4}-\d\d$/).test(String(other));
}

/**
 * As `compare`, for an event's `time`. Against a date it is the time that the reader worked out, however the log
 * spelt it. A history in seconds counts them from 1970.
 */
export function compareTime(time: number, written: Value, comparator: Comparator, right: Value, clock: Clock): boolean {
  const instant = isDate(right) ? instantOf(right, clock) : undefined;
  return instant === undefined ? compare(written, comparator, right, clock) : holds(time, comparator, instant);
}

/** Whether the answer of `compareTime` means something. */
export function canCompareTime(written: Value, comparator: Comparator, right: Value, clock: Clock): boolean {
  return isDate(right) ? instantOf(right, clock) !== undefined : canCompare(written, comparator, right, clock);
}

/** Whether a value is a date with a year of four digits. Such text can equal other text, so it is no key for an index. */
export function isDate(value: Value): boolean {
  if (typeof value !== "string" || value.length < 8) return false;
  return FULL_YEAR.test(value) && !isDecimal(value) && readDate(value) !== undefined;
}

/** In microseconds. Undefined if the date could be read in two ways. */
export function instantOf(date: Value, clock?: Clock): number | undefined {
  const known = clock?.read(String(date), "date");
  if (known !== undefined) return known;
  const [first, ...others] = readingsOf(date);
  return Number.isNaN(first) || others.some((other) => other !== first) ? undefined : first;
}

function readingsOf(date: Value): number[] {
  return ([readDate(String(date))].flat() as Readings).map(({ wall, offset }) => wall - (offset ?? 0));
}

function kindOf(value: Value): "number" | "date" | "parts" | "text" {
  if (exactNumberIn(value) !== undefined) return "number";
  if (isDate(value)) return "date";
  return DIGITS_IN_PARTS.test(String(value)) ? "parts" : "text";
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
