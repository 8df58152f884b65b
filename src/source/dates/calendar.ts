export const SECOND = 1e6;
export const MINUTE = 60 * SECOND;
export const DAY = 86_400 * SECOND;

/** A date as it was written, before any zone is applied. */
export interface WrittenDate {
  /** What the clock on the wall showed, in microseconds, counted as if it were UTC. */
  wall: number;
  /** How far that clock is ahead of UTC, in microseconds, if the text says. */
  offset: number | undefined;
  /** The letters that gave `offset`, such as `pst`. A zone may mean another by them; if only a zone can tell, it is NaN. */
  abbreviation?: string;
  /** The text has no time of day. */
  wholeDay?: boolean;
}

/** Midnight of that day in microseconds, or NaN if there is no such day. */
export function midnight(year: number, month: number, day: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  if (!(year >= 0 && month >= 1 && month <= 12 && day >= 1 && day <= length)) return Number.NaN;
  // Counted from March, so that a leap day ends its year. `Date.UTC` is slower, and moves the years below 100.
  const years = month > 2 ? year : year - 1;
  const inYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return (years * 365 + leapDays + inYear - 719_468) * DAY;
}

/** Microseconds since midnight, or NaN. `24:00` ends the day, and a leap second runs into the next minute. */
export function timeOfDay(hour: number, minute: number, second: number, microsecond: number): number {
  const time = ((hour * 60 + minute) * 60 + second) * SECOND + microsecond;
  return minute < 60 && second <= 60 && (hour < 24 || time === DAY) ? time : Number.NaN;
}
