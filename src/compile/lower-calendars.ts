// Lowers `calendar` statements, and the periods that may name them.
import { findZone, insteadOfZone } from "../source/dates/zone.js";
import { quoted } from "../source/wording.js";
import type * as ast from "../syntax/policy/ast.js";
import { canonical } from "./canonical.js";
import type { Calendar, OpenHours, Period } from "./period.js";
import type { Resolver } from "./resolver.js";

const DAY = 86_400e6;
const DAY_NAMES: readonly string[] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
export const WEEKDAYS: readonly string[] = DAY_NAMES.map((name) => name.slice(0, 3));

export class Calendars {
  private readonly byName = new Map<string, Calendar>();

  constructor(
    private readonly resolver: Resolver,
    /** Whether a statement did not parse, which may have been a calendar. */
    private readonly mayBeBroken: boolean,
  ) {}

  get calendars(): Calendar[] {
    return [...this.byName.values()];
  }

  lower(statement: ast.CalendarStatement): void {
    const { name, lines } = statement;
    this.resolver.mention?.("calendar", name, true);
    const earlier = this.byName.get(name.text)?.statement;
    if (earlier) {
      if (canonical(earlier) !== canonical(statement)) this.resolver.nameTaken("calendar", name, earlier.name);
      return;
    }
    let zone: string | undefined;
    const week = WEEKDAYS.map((): OpenHours[] => []);
    const closed = new Set<number>();
    for (const line of lines) {
      if (line.kind === "open") this.open(line, week);
      else if (line.kind === "closed") for (const date of line.dates) closed.add(this.date(date));
      else if (zone === undefined) zone = this.zone(line.zone);
      else this.resolver.report("syntax", line, "this calendar already has a zone", "give each zone its own calendar");
    }
    const alwaysOpen = week.every((hours) => hours.length === 0);
    const hours = week.map((day) => merged(alwaysOpen ? [[0, DAY]] : day));
    this.byName.set(name.text, { name: name.text, zone, week: hours, closed, statement });
  }

  period(span: ast.Period): Period {
    const { length } = span;
    const calendar = span.calendar && this.named(span.calendar);
    return length.kind === "duration"
      ? { kind: "duration", microseconds: length.microseconds, calendar, span }
      : { kind: "dates", count: length.count, unit: length.unit, calendar, span };
  }

  private named(name: ast.Name): Calendar | undefined {
    this.resolver.mention?.("calendar", name, false);
    const calendar = this.byName.get(name.text);
    const otherwise = `declare it: ${quoted(`calendar ${name.text} { … }`)}`;
    if (!calendar && !this.mayBeBroken) this.resolver.unknown("calendar", name, () => this.byName.keys(), otherwise);
    return calendar;
  }

  private open(line: ast.CalendarLine & { kind: "open" }, week: OpenHours[][]): void {
    const [start, end] = [this.timeOfDay(line.from), this.timeOfDay(line.to)];
    if (start >= end) {
      const hint = 'for a night, write one line that ends at `"24:00"` and one that starts at `"00:00"`';
      this.resolver.report("syntax", line.to, "the closing time must be after the opening time", hint);
    }
    for (const day of line.days.items) {
      const text = day.text.toLowerCase();
      const hours = week[Math.max(WEEKDAYS.indexOf(text), DAY_NAMES.indexOf(text))];
      const hint = `the days are ${WEEKDAYS.map(quoted).join(", ")}; list each one, as in \`[mon, tue]\``;
      if (!hours) this.resolver.report("syntax", day, `${quoted(day.text)} is not a day of the week`, hint);
      else if (start < end) hours.push([start, end]);
    }
  }

  /** `NaN` after a report. */
  private timeOfDay(time: ast.Name): number {
    const [, hours, minutes, seconds = 0] = /^(\d\d?):([0-5]\d)(?::([0-5]\d))?$/.exec(time.text) ?? [];
    const microseconds = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1e6;
    if (microseconds <= DAY) return microseconds;
    const hint = 'write hours and minutes, from `"00:00"` to `"24:00"`';
    this.resolver.report("syntax", time, `${quoted(time.text)} is not a time of day`, hint);
    return Number.NaN;
  }

  private date(date: ast.Name): number {
    const milliseconds = Date.parse(`${date.text}T00:00:00Z`);
    if (Number.isNaN(milliseconds) || new Date(milliseconds).toISOString().slice(0, 10) !== date.text) {
      const hint = 'write the year, the month and the day, as in `"2030-01-31"`';
      this.resolver.report("syntax", date, `${quoted(date.text)} is not a date`, hint);
    }
    return (milliseconds * 1000) / DAY;
  }

  private zone(name: ast.Name): string {
    const { text } = name;
    if (isZone(text)) return text;
    this.resolver.report("syntax", name, `there is no time zone ${quoted(text)}`, insteadOfZone(text));
    return text;
  }
}

function isZone(name: string): boolean {
  if (/^(?:UTC|GMT|[+-](?:0\d|1[0-4]):[0-5]\d)$/.test(name)) return true;
  // An abbreviation such as `BST` means different zones to different people.
  return name.includes("/") && findZone(name) !== undefined;
}

function merged(hours: readonly OpenHours[]): OpenHours[] {
  const joined: OpenHours[] = [];
  for (const [start, end] of hours.toSorted((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && start <= last[1]) joined[joined.length - 1] = [last[0], Math.max(last[1], end)];
    else joined.push([start, end]);
  }
  return joined;
}
