// Adds decimal numbers with no rounding, so that 0.1 and 0.2 make 0.3, and taking one away again leaves no trace.
import { isDecimal, smallWholeNumber } from "./number.js";

/** `units / 10 ** scale`. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

export const ZERO: Decimal = { units: 0n, scale: 0 };

/** Beyond what a double can hold. It keeps `1e999999999` from filling the memory. */
const MOST_DIGITS = 400;

/** None if the text is no number. */
export function decimalIn(text: string): Decimal | undefined {
  const whole = smallWholeNumber(text);
  if (whole >= 0) return { units: BigInt(whole), scale: 0 };
  if (!isDecimal(text)) return undefined;
  const [digits = "", exponent = "0"] = text.toLowerCase().split("e");
  const [before = "", after = ""] = digits.split(".");
  if (Math.abs(Number(exponent)) > MOST_DIGITS || digits.length > 3 * MOST_DIGITS) return undefined;
  const [units, scale] = [BigInt(before + after), after.length - Number(exponent)];
  return scale >= 0 ? { units, scale } : { units: units * 10n ** BigInt(-scale), scale: 0 };
}

/** `a + times * b`. */
export function plus(a: Decimal, b: Decimal, times: number = 1): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { units: unitsAt(a, scale) + unitsAt(b, scale) * BigInt(times), scale };
}

/** -1, 0 or 1, as `a` is less than `b`, equal to it or greater. None if either is no number. */
export function exactOrder(a: string, b: string): number | undefined {
  const [x, y] = [decimalIn(a), decimalIn(b)];
  return x && y && Math.sign(Number(plus(x, y, -1).units));
}

function unitsAt({ units, scale }: Decimal, wanted: number): bigint {
  return wanted === scale ? units : units * 10n ** BigInt(wanted - scale);
}

/** With no exponent, and no zero at the end of a fraction. */
export function decimalText({ units, scale }: Decimal): string {
  if (scale === 0) return String(units);
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  const fraction = digits.slice(-scale).replace(/0+$/, "");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -scale)}${fraction && "."}${fraction}`;
}
