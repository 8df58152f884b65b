// The start of the year 10000: no later time can be printed as a date.
const LATEST = 253_402_300_800e6;

/** A count of units, each `unit` microseconds long, in whole microseconds. Undefined when it is out of range. */
export function microseconds(count: number | string, unit: number): number | undefined {
  // Nanoseconds since 1970 are too many for a double, so their last digits are dropped as text.
  const long = unit === 1e-3 && typeof count === "string" && /^\d{16,}$/.test(count);
  const time = long ? Number(count.slice(0, -3)) : Math.round(Number(count) * unit);
  return Math.abs(time) < LATEST ? time + 0 : undefined;
}
