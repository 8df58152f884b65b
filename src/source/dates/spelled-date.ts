// Reads dates as people and programs spell them.
import { detached } from "../detached.js";
import { MINUTE, midnight, timeOfDay, type WrittenDate } from "./calendar.js";
import { usualOffset } from "./zone-abbreviations.js";

export type DateOrder = "dmy" | "mdy" | "ymd";

/** A date whose numbers could stand in several orders, with what each order that gives a real day makes of it. */
export type Readings = (WrittenDate & { readonly order: DateOrder })[];

const LONGEST = 100;
const MOST_REMEMBERED = 1000;
const MONTHS = "january february march april may june july august september october november december".split(" ");

const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[t _-]?(\d\d)(\d\d)(\d\d)?(?!\d)|$)/;
// The year comes last in `Mar 1 09:00:00 UTC 2026`.
const YEAR_LAST = /^([a-z]+ \d\d?) (\d\d?:.*) (\d{4})$/;
const DATE =
  /^(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/. ]{1,2}(\d\d?|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]{1,2}(\d{4}|\d\d?(?![\d:]))\.?/;
const TIME =
  /^(?:t|,? at |, ?| [-@] |[ :_])(\d\d?)(?::(\d\d[.,]\d+)(?![\d.,])|[:.h](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\b\.?)?/;
const OFFSET = /^(?:utc|gmt|ut|z)?(?: ?([+\-−])(\d\d?)(?::?([0-5]\d))?(?: [a-z]{3,5})?)?(?: ?\([^)]*\)|\[[^\]]*\])?$/;

const remembered = new Map<string, WrittenDate | Readings | undefined>();

/** `readSpelledDate` for text that is asked about again and again, such as the right side of a condition. */
export function readDate(text: string): Readonly<WrittenDate> | Readings | undefined {
  if (text.length > LONGEST) return undefined;
  if (remembered.has(text)) return remembered.get(text);
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  const date = readSpelledDate(text);
  remembered.set(detached(text), date);
  return date;
}

/** Reads the usual spellings of a date, with or without a time of day and a zone. */
export function readSpelledDate(written: string): WrittenDate | Readings | undefined {
  if (written.length > LONGEST) return undefined;
  const text = written
    .trim()
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace(/^\[(.*)\]$/, "$1")
    .replace(WEEKDAY, "")
    .replace(YEAR_LAST, "$1 $3 $2")
    .replace(COMPACT, (_, year, month, day, hour, minute, second = "00") => {
      return `${year}-${month}-${day}${hour ? ` ${hour}:${minute}:${second}` : ""}`;
    });
  const date = DATE.exec(text);
  const rest = date && readTimeAndZone(text.slice(date[0].length));
  if (!date || !rest) return undefined;
  const on = (year: string, month: string, day: string): WrittenDate | undefined => {
    const wall = midnight(fullYear(year), monthNumber(month), day.length > 2 ? 0 : Number(day)) + rest.wall;
    return Number.isNaN(wall) ? undefined : { ...rest, wall };
  };
  const [, first = "", second = "", third = ""] = date;
  if (isWord(first)) return isWord(second) ? undefined : on(third, first, second);
  if (first.length === 4) return on(first, second, third);
  if (isWord(second)) return on(third, second, first);
  const readings: Readings = [];
  for (const [order, reading] of [
    ["dmy", on(third, second, first)],
    ["mdy", on(third, first, second)],
    ["ymd", on(first, second, third)],
  ] as const) {
    if (reading) readings.push({ order, ...reading });
  }
  return readings.length > 0 ? readings : undefined;
}

/** `Z`, `+01:00` or `UTC-5`, in microseconds. */
export function readOffset(text: string): number | undefined {
  const match = /^[^([]/.test(text) ? OFFSET.exec(text) : null;
  if (!match || Number(match[2]) > 18) return undefined;
  const offset = (Number(match[2] ?? 0) * 60 + Number(match[3] ?? 0)) * MINUTE;
  return match[1] === "+" ? offset : 0 - offset;
}

function readTimeAndZone(text: string): WrittenDate | undefined {
  if (/^(?:z|\+\d\d:\d\d)?$|^ utc[+-]\d\d:\d\d$/.test(text))
    return { wall: 0, offset: readOffset(text.trim()), wholeDay: true };
  const time = TIME.exec(text);
  if (!time) return undefined;
  const [all, hours, decimalMinute, minute = "0", second = "0", fraction = "", half] = time;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  // `09:30.5` is half a minute past, whereas `09.30.05` is five seconds past.
  const wall = decimalMinute
    ? Math.round(timeOfDay(hour, Number(decimalMinute.replace(",", ".")), 0, 0))
    : timeOfDay(hour, Number(minute), Number(second), Number(fraction.padEnd(6, "0").slice(0, 6)));
  const zone = text.slice(all.length).trim();
  const usual = usualOffset(zone);
  if (usual !== undefined) return { wall, offset: usual, abbreviation: zone };
  const offset = readOffset(zone);
  return zone !== "" && offset === undefined ? undefined : { wall, offset };
}

function isWord(part: string): boolean {
  return part >= "a";
}

function monthNumber(part: string): number {
  if (isWord(part)) return MONTHS.findIndex((month) => month.startsWith(part)) + 1;
  return part.length > 2 ? 0 : Number(part);
}

/** Two digits stand for 1969 to 2068, as in POSIX. */
function fullYear(part: string): number {
  if (part.length === 2) return Number(part) + (Number(part) < 69 ? 2000 : 1900);
  return part.length === 4 ? Number(part) : Number.NaN;
}
