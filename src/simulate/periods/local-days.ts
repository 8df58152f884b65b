// The dates of one time zone. A day is a number, counted from 1970-01-01, and an instant is in microseconds.
// Luxon is loaded on first use and asked once for each day, so an event costs a few look-ups.
import { createRequire } from "node:module";
import type * as Luxon from "luxon";
import { DAY, MINUTE } from "../../source/dates/calendar.js";
import { readOffset } from "../../source/dates/spelled-date.js";

const MOST_CACHED_DAYS = 100_000;
let loaded: typeof Luxon | undefined;

function luxon(): typeof Luxon {
  loaded ??= createRequire(import.meta.url)("luxon") as typeof Luxon;
  return loaded;
}

/** Remembers what a function gives for each day. */
export function byDay<Result>(compute: (day: number) => Result): (day: number) => Result {
  const known = new Map<number, Result>();
  return (day) => {
    let result = known.get(day);
    if (result === undefined) {
      if (known.size === MOST_CACHED_DAYS) known.clear();
      result = compute(day);
      known.set(day, result);
    }
    return result;
  };
}

/** The same date so many months later, or that month's last if it has no such date. */
export function monthsLater(day: number, months: number): number {
  return (
    (wallClock(day * DAY)
      .plus({ months })
      .toMillis() *
      1000) /
    DAY
  );
}

function wallClock(wall: number): Luxon.DateTime {
  return luxon().DateTime.fromMillis(Math.round(wall / 1000), { zone: "utc", locale: "en" });
}

export class LocalDays {
  /** How far ahead of UTC the zone is, if that never changes. */
  private readonly offset: number | undefined;

  /** `zone` is a name such as `Europe/Paris`, or an offset such as `+01:00`. */
  constructor(private readonly zone: string) {
    this.offset = /^(?:utc|gmt|z|(?:utc|gmt)?[+-].*)$/i.test(zone) ? readOffset(zone.toLowerCase()) : undefined;
  }

  /** The first instant of a day. */
  readonly start: (day: number) => number = byDay((day) => this.instant(day, 0));

  dayOf(time: number): number {
    let day = Math.floor(time / DAY);
    while (time < this.start(day)) day--;
    while (time >= this.start(day + 1)) day++;
    return day;
  }

  /** When the clocks show a time of day: the first time if they show it twice, and as they jump if they skip it. */
  instant(day: number, timeOfDay: number): number {
    const wall = day * DAY + timeOfDay;
    if (this.offset !== undefined) return wall - this.offset;
    const zone = luxon().IANAZone.create(this.zone);
    const offsetAt = (time: number): number => Math.round(zone.offset(Math.floor(time / 1000)) * MINUTE);
    const [before, after] = [offsetAt(wall - DAY), offsetAt(wall + DAY)];
    if (before === after || offsetAt(wall - before) === before) return wall - before;
    if (offsetAt(wall - after) === after) return wall - after;
    // The clocks jump between these two instants, on a whole second.
    let [early, late] = [(wall - after) / 1e6, (wall - before) / 1e6];
    while (late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (offsetAt(middle * 1e6) === before) early = middle;
      else late = middle;
    }
    return late * 1e6;
  }
}
