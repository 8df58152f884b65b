const MICROSECONDS: Readonly<Record<string, number>> = {
  ms: 1e3,
  s: 1e6,
  m: 60e6,
  h: 3_600e6,
  d: 86_400e6,
  w: 604_800e6,
};

/** The number that `text` spells, or `text` itself if a double would lose a digit of it. */
export function readNumber(text: string): number | string {
  const value = Number(text);
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(value) ? value + 0 : text;
  return significantDigits(text) === significantDigits(value.toExponential()) ? value + 0 : text;
}

function significantDigits(text: string): string {
  const digits = (text.split(/e/i)[0] as string).replace(/[-.]/g, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}

/** A duration token's length, to the nearest microsecond. */
export function readDuration(text: string): number {
  const unit = text.endsWith("ms") ? "ms" : text.slice(-1);
  return Math.round(Number(text.slice(0, -unit.length)) * (MICROSECONDS[unit] as number));
}
