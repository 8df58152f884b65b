import { serialToMilliseconds } from "../../files/table/serial-date.js";
import { DAY, MINUTE, midnight, SECOND, type WrittenDate } from "../../source/dates/calendar.js";
import { readIsoDate } from "../../source/dates/iso-date.js";
import { readDate, readSpelledDate } from "../../source/dates/spelled-date.js";
import { localOffset } from "../../source/dates/zone-abbreviations.js";
import type { Clock, Value } from "../../source/event.js";
import { isDecimal, smallWholeNumber } from "../../source/number.js";
import { quoted } from "../../source/wording.js";
import { type Doubt, type Remark, Unreadable } from "../convention.js";
import type { Decimals } from "../decimals.js";
import type { ReadOptions } from "../options.js";
import { formatTime } from "../time.js";
import { OrderOfDates } from "./date-order.js";
import { KnownDays } from "./known-days.js";
import { microseconds } from "./numeric-time.js";
import { type Count, parseTimeFormat, type TimeFormat } from "./time-format.js";
import { type Zone, zoneNamed } from "./zone.js";

const UNITS = { seconds: SECOND, epoch: SECOND, "epoch-ms": 1000, "epoch-us": 1, "epoch-ns": 1e-3 };
// As seconds since 1970 this is the year 5138; as milliseconds, 1973.
const TOO_MANY_SECONDS = 1e11;

/** Reads the times of one file, and learns its conventions as it goes. */
export class TimeReader {
  /** Of the last time that was read. */
  kind: Clock["kind"] = "seconds";
  readonly order: OrderOfDates;
  private readonly format: TimeFormat;
  private readonly zone: Zone | undefined;
  private readonly date: WrittenDate = { wall: 0, offset: undefined };
  private readonly days = new KnownDays();
  private previous = Number.NaN;
  /** Whether every number so far could be a date in disguise, and the first that strongly looks like one. */
  private datelike = true;
  private disguised: Doubt | undefined;
  private wholeDays: Remark | undefined;
  /** On the first time that fell in a repeated hour. */
  private repeated: Remark | undefined;

  constructor(
    private readonly options: ReadOptions,
    private readonly decimals: Decimals,
  ) {
    this.format = parseTimeFormat(options.timeFormat);
    this.order = new OrderOfDates(this.format.order);
    this.zone = options.timezone === undefined ? undefined : zoneNamed(options.timezone);
  }

  beginPass(): void {
    this.previous = Number.NaN;
  }

  /** What is still not clear once the whole file has been read. */
  get doubt(): Doubt | undefined {
    return this.order.doubt ?? (this.datelike ? this.disguised : undefined);
  }

  get remark(): Remark | undefined {
    return this.repeated ?? (this.datelike ? this.wholeDays : undefined);
  }

  /** An event's time. */
  read(value: Value, line: number): number | Unreadable {
    if (typeof value === "number" && !this.format.order) return this.number(value, value, line);
    const text = String(value);
    const whole = smallWholeNumber(text);
    if (whole >= 0 && !this.format.order) return this.number(whole, whole, line);
    let date = this.date;
    if (text.length < 19 || !readIsoDate(text, date)) {
      const number = this.decimals.plain(text.trim(), line);
      const digits = isDecimal(number);
      if (digits && !this.format.order) return this.number(Number(number), number, line);
      const spelled = this.days.read(text);
      if (!spelled) return digits ? this.number(Number(number), number, line) : unreadableTime(text);
      const settled = Array.isArray(spelled) ? this.order.take(spelled, text, line) : spelled;
      if (settled instanceof Unreadable) return settled;
      date = settled;
    }
    this.kind = "date";
    if (date.offset === undefined && this.zone && !date.wholeDay) return this.local(date.wall, text, line);
    return this.momentOf(date) ?? unknownAbbreviation(text);
  }

  /** Lets a deadline show the file's order of day and month. If it depends on that order, returns it as an ISO date. */
  deadline(text: string, line: number): string | undefined {
    const spelled = readIsoDate(text, this.date) ? undefined : readSpelledDate(text);
    if (!Array.isArray(spelled) || this.order.take(spelled, text, line) instanceof Unreadable) return undefined;
    const time = this.readAs("date", text, true);
    return time === undefined ? undefined : String(formatTime(time, "date"));
  }

  /** Reads a time from elsewhere by this file's conventions, and learns nothing from it. */
  readAs(kind: Clock["kind"], written: string, deadline: boolean = false): number | undefined {
    const text = written.trim();
    const { count, order } = this.format;
    if (isDecimal(text) && !order) {
      if (count === "excel" && deadline && Number.isInteger(Number(text))) {
        return this.endOfDay({ wall: serialToMilliseconds(Number(text)) * 1000, offset: undefined });
      }
      if (count && count !== "seconds") return this.counted(text, count);
      const plausible = count !== undefined || Math.abs(Number(text)) < TOO_MANY_SECONDS;
      return kind === "seconds" && plausible ? microseconds(text, SECOND) : undefined;
    }
    if (kind === "seconds") return isDecimal(text) ? microseconds(text, SECOND) : undefined;
    const spelled = readIsoDate(text, this.date) ? this.date : readDate(text);
    const date = Array.isArray(spelled) ? this.order.agreed(spelled) : spelled;
    return date && (deadline && date.wholeDay ? this.endOfDay(date) : this.momentOf(date));
  }

  private endOfDay(day: WrittenDate): number | undefined {
    const next = this.momentOf({ wall: day.wall + DAY, offset: day.offset, wholeDay: true });
    return next === undefined ? undefined : next - 1;
  }

  private momentOf({ wall, offset, abbreviation, wholeDay }: WrittenDate): number | undefined {
    const { zone } = this;
    if (offset === undefined) {
      // Where the clocks skip midnight, the day starts an hour later.
      return wholeDay && zone ? (zone.moments(wall)[0] ?? zone.moments(wall + 60 * MINUTE)[0]) : this.inZone(wall);
    }
    if (abbreviation !== undefined && zone) {
      // Some programs write `CST` all summer, so the zone's offset half a year on counts too.
      const offsets = [wall, wall + 182 * DAY].flatMap((at) => zone.moments(at).map((moment) => at - moment));
      const local = localOffset(abbreviation, zone.name, offsets);
      if (local !== undefined) return wall - local;
    }
    return Number.isNaN(offset) ? undefined : wall - offset;
  }

  private number(number: number, exact: number | string, line: number): number | Unreadable {
    const { count } = this.format;
    this.kind = count === undefined || count === "seconds" ? "seconds" : "date";
    if (count === undefined) {
      if (Math.abs(number) >= TOO_MANY_SECONDS) return tooManySeconds(String(exact), number);
      if (this.datelike) this.suspect(number, line);
      return Math.round(number * SECOND) + 0;
    }
    return (
      this.counted(exact, count) ?? new Unreadable(`the time ${quoted(String(exact))} is out of range for ${count}`)
    );
  }

  private counted(number: number | string, count: Count): number | undefined {
    if (count !== "excel") return microseconds(number, UNITS[count]);
    const wall = microseconds(serialToMilliseconds(Number(number)), 1000);
    return wall === undefined ? undefined : this.inZone(wall);
  }

  /** Taking days for seconds would make every deadline look met. */
  private suspect(number: number, line: number): void {
    const whole = Number.isInteger(number);
    const day = midnight(Math.floor(number / 1e4), Math.floor(number / 100) % 100, number % 100);
    const compact = whole && number > 1970e4 && number < 2100e4 && !Number.isNaN(day);
    // The years 2000 to 2049.
    const serial = number >= 36_526 && number < 54_789;
    this.datelike = compact || serial;
    if (!this.datelike) return;
    const [what, format] = compact ? ["dates without dashes", "ymd"] : ["a spreadsheet's dates", "excel"];
    if (this.disguised) return;
    const cause = `times such as \`${number}\` could be seconds or ${what}`;
    const hint = `say which with --time-format seconds or --time-format ${format}`;
    // Whole numbers of five digits are ordinary enough as seconds.
    if (compact || !whole) this.disguised = { line, cause, hint };
    else this.wholeDays ??= { line, message: `${cause}, and were taken as seconds; ${hint}` };
  }

  private inZone(wall: number): number | undefined {
    return this.zone ? this.zone.moments(wall).at(this.options.repeatedHour === "second" ? -1 : 0) : wall;
  }

  private local(wall: number, text: string, line: number): number | Unreadable {
    const zone = this.zone as Zone;
    const [first, second] = zone.moments(wall);
    if (first === undefined) {
      return new Unreadable(`there was no ${quoted(text)} in ${zone.name}: the clocks skipped it`, "check --timezone");
    }
    let time = first;
    if (second !== undefined) {
      // A log in time order shows the second pass by stepping back.
      const steppedBack = this.previous > first + MINUTE && this.previous <= second + MINUTE;
      const { repeatedHour } = this.options;
      if (repeatedHour ? repeatedHour === "second" : steppedBack) time = second;
      if (!repeatedHour) {
        const taken = "such times are taken as the first until the rows step back; --repeated-hour overrides that";
        this.repeated ??= { line, message: `${quoted(text)} came twice in ${zone.name}; ${taken}` };
      }
    }
    this.previous = time;
    return time;
  }
}

function unreadableTime(text: string): Unreadable {
  const hint = /^\d\d?:\d\d/.test(text)
    ? "if the day is in another column, join the two, as in `--map time=date+time`"
    : "a time is a number of seconds, or a date such as 2026-03-01T09:00:00Z";
  return new Unreadable(`cannot read the time ${quoted(text)}`, hint);
}

function unknownAbbreviation(text: string): Unreadable {
  const hint = "give --timezone the zone that calls itself so, such as Europe/Moscow for MSK";
  return new Unreadable(`cannot tell which zone ${quoted(text)} is in`, hint);
}

function tooManySeconds(text: string, number: number): Unreadable {
  const [what, format] =
    /^(?:19|20)\d{10}(?:\d\d)?$/.test(text) && readSpelledDate(text)
      ? ["a date without dashes", "ymd"]
      : number < 1e14
        ? ["milliseconds since 1970", "epoch-ms"]
        : number < 1e17
          ? ["microseconds since 1970", "epoch-us"]
          : ["nanoseconds since 1970", "epoch-ns"];
  const cause = `the time ${quoted(text)} looks like ${what}, not seconds`;
  return new Unreadable(cause, `if it is, give --time-format ${format}`);
}
