import { DAY, SECOND } from "../source/dates/calendar.js";
import { readDate } from "../source/dates/spelled-date.js";
import type { Clock } from "../source/event.js";
import { isDecimal } from "../source/number.js";
import { microseconds } from "./times/numeric-time.js";

// What `Date` can hold, in milliseconds either side of 1970.
const DATE_RANGE = 8.64e15;

/** A time as reports show it: seconds as a number, or an ISO date in UTC, with a fraction only if there is one. */
export function formatTime(time: number, kind: Clock["kind"]): string | number {
  if (kind === "seconds") return time / SECOND;
  const fraction = ((time % SECOND) + SECOND) % SECOND;
  const milliseconds = Math.max(-DATE_RANGE, Math.min(DATE_RANGE, Math.round((time - fraction) / 1000)));
  const digits = fraction === 0 ? "" : `.${String(fraction).padStart(6, "0").replace(/000$/, "")}`;
  return `${new Date(milliseconds).toISOString().slice(0, -5)}${digits}Z`;
}

/** Reads seconds, or dates that can be read in only one way. A date with no zone is UTC. */
export function plainClock(kind: Clock["kind"]): Clock {
  return { kind, read: kind === "seconds" ? readSeconds : readPlainDate };
}

function readSeconds(text: string): number | undefined {
  return isDecimal(text.trim()) ? microseconds(text, SECOND) : undefined;
}

function readPlainDate(text: string, as?: "deadline" | "date"): number | undefined {
  const date = isDecimal(text.trim()) ? undefined : readDate(text);
  if (date === undefined || Array.isArray(date) || Number.isNaN(date.offset)) return undefined;
  return date.wall - (date.offset ?? 0) + (as === "deadline" && date.wholeDay ? DAY - 1 : 0);
}
