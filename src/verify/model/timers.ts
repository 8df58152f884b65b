// The timers of periods and deadlines.
import { fixedLength, type Period } from "../../compile/period.js";
import { DAY } from "../../source/dates/calendar.js";
import type { Timer } from "../search/formula.js";
import type { Context } from "./variables.js";

/** At one instant duties are violated, then their `on violated` reactions run by their numbers, then the rest ends. */
export const FIRST_RANK = -1;
export const LAST_RANK = Number.MAX_SAFE_INTEGER;

/** The fewest and the most days in each unit. */
const DAYS = { days: [1, 1], weeks: [7, 7], months: [28, 31], years: [365, 366] } as const;

export function timerOf(period: Period, rank: number, { start, doubt }: Context): Timer {
  const length = fixedLength(period);
  if (length !== undefined) return { least: length, most: length, rank, end: (time) => time + length };
  doubt(period.span, "exactly how long this period is");
  const end = (time: number): number => start.endOf(period, time);
  if (period.kind === "duration") return { least: period.microseconds, most: Infinity, rank, end };
  // The event's own day adds up to one, and a zone's offset can jump by another. A calendar may close early on the last.
  const [fewest, most] = DAYS[period.unit];
  const least = Math.max(0, period.count * fewest - (period.calendar ? 2 : 1)) * DAY;
  return { least, most: period.calendar ? Infinity : (period.count * most + 2) * DAY, rank, end };
}

/** For what is running at the start. */
export function timerUntil(end: number, now: number, rank: number): Timer {
  return { least: end - now, most: end - now, rank, end: () => end };
}
