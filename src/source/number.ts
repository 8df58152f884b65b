// What counts as a number, and which, in a policy, a rewriting rule and a log alike.

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;
const NINE = 57;

/** Whether text is a decimal number, such as `12`, `+1.5`, `.5` or `1e3`. `0x10`, `Infinity` and `1,5` are not. */
export function isDecimal(text: string): boolean {
  return text.charCodeAt(0) <= NINE && DECIMAL.test(text);
}

/** A number, or the nearest double to the one that text spells. Undefined for anything else. */
export function numberIn(value: string | number | boolean | undefined): number | undefined {
  if (typeof value !== "string") return typeof value === "number" ? value : undefined;
  const whole = smallWholeNumber(value);
  if (whole >= 0) return whole;
  const number = isDecimal(value) ? Number(value) : Number.NaN;
  // Adding 0 turns -0 into 0.
  return Number.isFinite(number) ? number + 0 : undefined;
}

/** The number that text spells, or the text itself if it is none or a double would lose a digit of it. */
export function readNumber(text: string): number | string {
  const number = numberIn(text);
  if (number === undefined) return text;
  if (text.length < 16 && number !== 0) return number;
  if (INTEGER.test(text)) return Number.isSafeInteger(number) ? number : text;
  return significantDigits(text) === significantDigits(number.toExponential()) ? number : text;
}

/** As `numberIn`, but a whole number keeps every digit, so that two long ids are never equal by rounding. */
export function exactNumberIn(value: string | number | boolean): number | bigint | undefined {
  const long = typeof value === "string" && value.length > 15 && value.length <= 400 && INTEGER.test(value);
  return long ? BigInt(value) : numberIn(value);
}

/** The fast path for up to 15 digits and nothing else; -1 for other text. */
export function smallWholeNumber(text: string): number {
  if (text.length === 0 || text.length > 15) return -1;
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}

function significantDigits(text: string): string {
  const digits = (text.split(/e/i)[0] as string).replace(/[-+.]/g, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}
