import type { Clock } from "../source/event.js";
import { SECOND } from "./times/calendar.js";
import { isDecimal, microseconds } from "./times/numeric-time.js";
import { readSpelledDate } from "./times/spelled-date.js";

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
  return { kind, read: kind === "seconds" ? readSeconds : readDate };
}

function readSeconds(text: string): number | undefined {
  return isDecimal(text.trim()) ? microseconds(text, SECOND) : undefined;
}

function readDate(text: string): number | undefined {
  const date = isDecimal(text.trim()) ? undefined : readSpelledDate(text);
  return date === undefined || Array.isArray(date) ? undefined : date.wall - (date.offset ?? 0);
}
