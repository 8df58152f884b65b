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
  const unit = text.endsWith("ms") ? "ms" : text.slice(-1);
  return Math.round(Number(text.slice(0, -unit.length)) * (MICROSECONDS[unit] as number));
}
