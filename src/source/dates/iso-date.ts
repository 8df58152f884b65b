import { MINUTE, midnight, timeOfDay, type WrittenDate } from "./calendar.js";

const ISO = /^\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-][01]\d:[0-5]\d)?$/;
const ZERO = 48;
const COLON = 58;
const MINUS = 45;
const Z = 90;

// Most events fall on the day of the one before.
let last = { year: 0, month: 0, day: 0, midnight: Number.NaN };

/** The fast path for what machines write, `2026-03-01T09:00:00.5+01:00`. It fills `into`, to allocate nothing. */
export function readIsoDate(text: string, into: WrittenDate): boolean {
  if (!ISO.test(text)) return false;
  let end = text.length;
  into.offset = undefined;
  if (text.charCodeAt(end - 1) === Z) {
    into.offset = 0;
    end--;
  } else if (end > 19 && text.charCodeAt(end - 3) === COLON) {
    const offset = (pair(text, end - 5) * 60 + pair(text, end - 2)) * MINUTE;
    end -= 6;
    into.offset = text.charCodeAt(end) === MINUS ? -offset : offset;
  }
  let microsecond = 0;
  if (end > 19) {
    for (let at = 20; at < 26; at++) microsecond = microsecond * 10 + (at < end ? text.charCodeAt(at) - ZERO : 0);
  }
  const year = pair(text, 0) * 100 + pair(text, 2);
  const month = pair(text, 5);
  const day = pair(text, 8);
  if (day !== last.day || month !== last.month || year !== last.year) {
    last = { year, month, day, midnight: midnight(year, month, day) };
  }
  into.wall = last.midnight + timeOfDay(pair(text, 11), pair(text, 14), pair(text, 17), microsecond);
  return !Number.isNaN(into.wall);
}

function pair(text: string, at: number): number {
  return text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 11 * ZERO;
}
