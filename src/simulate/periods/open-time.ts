// When a calendar is open, as instants in microseconds.
import type { Calendar, OpenHours } from "../../compile/period.js";
import { DAY } from "../../source/dates/calendar.js";
import { CbacoError } from "../../source/error.js";
import { quoted } from "../../source/wording.js";
import { byDay, type LocalDays } from "./local-days.js";

/** Open time is added up day by day, so a wild date must not be followed to its end. */
const MOST_YEARS = 100;

type Stretch = readonly [start: number, end: number];

export class OpenTime {
  constructor(
    private readonly calendar: Calendar,
    readonly days: LocalDays,
  ) {}

  private readonly stretches: (day: number) => readonly Stretch[] = byDay((day) =>
    this.hours(day).map(([start, end]) => [this.days.instant(day, start), this.days.instant(day, end)]),
  );

  /** The first instant by which `length` of open time has passed since `time`. */
  after(time: number, length: number): number {
    if (length === 0) return time;
    const first = this.days.dayOf(time);
    let left = length;
    for (let day = first; ; day++) {
      this.checkReach(day - first);
      for (const [opens, closes] of this.stretches(day)) {
        const start = Math.max(opens, time);
        if (closes - start >= left) return start + left;
        left -= Math.max(0, closes - start);
      }
    }
  }

  /** How much open time lies between two instants. */
  between(from: number, to: number): number {
    const [first, last] = [this.days.dayOf(from), this.days.dayOf(to)];
    this.checkReach(last - first);
    let total = 0;
    for (let day = first; day <= last; day++) {
      for (const [opens, closes] of this.stretches(day))
        total += Math.max(0, Math.min(closes, to) - Math.max(opens, from));
    }
    return total;
  }

  /** The open day that is the `count`th after `day`, or `day` itself for 0. */
  openDaysLater(day: number, count: number): number {
    let reached = day;
    for (let left = count; left > 0; ) if (this.hours(++reached).length > 0) left--;
    return reached;
  }

  /** The last closing time of a day, or of the next open day if it has none or it is before `time`. */
  closing(day: number, time: number): number {
    for (let each = day; ; each++) {
      const end = this.hours(each).at(-1)?.[1];
      if (end === undefined) continue;
      const closes = (this.stretches(each).at(-1) as Stretch)[1] - (end === DAY ? 1 : 0);
      if (closes >= time) return closes;
    }
  }

  private hours(day: number): readonly OpenHours[] {
    const { week, closed } = this.calendar;
    // Day 0 was a Thursday.
    return closed.has(day) ? [] : (week[((day % 7) + 10) % 7] as readonly OpenHours[]);
  }

  private checkReach(days: number): void {
    if (days <= MOST_YEARS * 366) return;
    const { name, statement } = this.calendar;
    throw new CbacoError(`cannot count open time in ${quoted(name)} over more than ${MOST_YEARS} years`, {
      span: statement.name,
      hint: "shorten the period, or look for a wrong date in the history",
    });
  }
}
