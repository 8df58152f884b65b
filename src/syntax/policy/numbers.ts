// Spells and reads durations.
export const DURATION: RegExp = /^(?:\d+(?:\.\d+)?(?:ms|[smhdw])){1,6}$/;

const MICROSECONDS: Readonly<Record<string, number>> = {
  ms: 1e3,
  s: 1e6,
  m: 60e6,
  h: 3_600e6,
  d: 86_400e6,
  w: 604_800e6,
};

/** A duration token's length, to the nearest microsecond. */
export function readDuration(text: string): number {
  let total = 0;
  for (const [, count, unit = ""] of text.matchAll(/([\d.]+)([a-z]+)/g)) {
    total += Number(count) * (MICROSECONDS[unit] as number);
  }
  return Math.round(total);
}
