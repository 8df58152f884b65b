// Reads the times of events, and reads other times as those are read.
import { serialToMilliseconds } from "../../files/table/serial-date.js";
import { DAY, MINUTE, midnight, SECOND, type WrittenDate } from "../../source/dates/calendar.js";
import { readIsoDate } from "../../source/dates/iso-date.js";
import { readDate, readSpelledDate } from "../../source/dates/spelled-date.js";
import { type Zone, zoneNamed } from "../../source/dates/zone.js";
import { localOffset } from "../../source/dates/zone-abbreviations.js";
import type { Clock, Value } from "../../source/event.js";
import { isDecimal, smallWholeNumber } from "../../source/number.js";
import { quoted } from "../../source/wording.js";
import { type Ambiguity, type Conventions, type Remark, Unreadable } from "../conventions.js";
import type { TimeOptions } from "../options.js";
import { Decimals } from "../rows/decimals.js";
import { formatTime } from "../time.js";
import { OrderOfDates } from "./date-order.js";
import { KnownDays } from "./known-days.js";
import { microseconds } from "./numeric-time.js";
import { type Count, parseTimeFormat, type TimeFormat } from "./time-format.js";
import { YEARLESS, Years } from "./years.js";

const UNITS = { seconds: SECOND, epoch: SECOND, "epoch-ms": 1000, "epoch-us": 1, "epoch-ns": 1e-3 };
// As seconds since 1970 this is the year 5138; as milliseconds, 1973.
const TOO_MANY_SECONDS = 1e11;

/** All that decides how a file's times are read, as plain data. */
export interface ClockSettings {
  readonly kind: Clock["kind"];
  readonly options: TimeOptions;
  readonly dates?: Conventions["dates"];
  /** Where the history's days begin and end, if that is not in the zone of `options`. */
  readonly zone?: string;
}

/** The clock of a history that may be read by another thread. */
export class HistoryClock implements Clock {
  readonly kind: Clock["kind"];
  readonly zone: string | undefined;
  /** All that is needed to make the same clock again. */
  settings!: ClockSettings;
  private clock!: Clock;
  private orders = 0;

  constructor(settings: ClockSettings) {
    this.kind = settings.kind;
    this.zone = settings.zone ?? settings.options.timezone;
    this.learn(settings);
  }

  /** Takes in what the file has since shown about its order of day and month. */
  learn({ options, dates }: ClockSettings): void {
    if (this.orders === (dates?.orders.length ?? 3)) return;
    this.orders = dates?.orders.length ?? 3;
    this.settings = { kind: this.kind, options, dates };
    const order = new OrderOfDates(parseTimeFormat(options.timeFormat).order, dates);
    this.clock = new TimeReader(options, new Decimals(undefined), order).clock(this.kind);
  }

  read(text: string, as?: "deadline" | "date"): number | undefined {
    return this.clock.read(text, as);
  }
}

/** Reads the times of one file, and learns its conventions as it goes. */
export class TimeReader {
  /** Of the last time that was read. */
  kind: Clock["kind"] = "seconds";
  readonly years: Years | undefined;
  private readonly format: TimeFormat;
  private readonly zone: Zone | undefined;
  private readonly date: WrittenDate = { wall: 0, offset: undefined };
  private readonly days = new KnownDays();
  private previous = Number.NaN;
  /** Whether every number so far could be a date in disguise, and the first that strongly looks like one. */
  private datelike = true;
  private disguised: Ambiguity | undefined;
  private wholeDays: Remark | undefined;
  /** On the first time that fell in a repeated hour. */
  private repeated: Remark | undefined;

  constructor(
    private readonly options: TimeOptions,
    private readonly decimals: Decimals,
    private readonly order: OrderOfDates,
    neighbour?: Conventions["neighbour"],
  ) {
    this.format = parseTimeFormat(options.timeFormat);
    this.zone = options.timezone === undefined ? undefined : zoneNamed(options.timezone);
    this.years = options.year === undefined ? undefined : new Years(Number(options.year), neighbour);
  }

  settings(kind: Clock["kind"]): ClockSettings {
    const { timezone, timeFormat, repeatedHour } = this.options;
    return { kind, options: { timezone, timeFormat, repeatedHour }, dates: this.order.known };
  }

  clock(kind: Clock["kind"]): Clock {
    return { kind, read: (text, as) => this.readAs(as === "date" ? as : kind, text, as === "deadline") };
  }

  /** Numbers that could all be dates in disguise. It is certain only once the whole file has been read. */
  get ambiguity(): Ambiguity | undefined {
    return this.datelike ? this.disguised : undefined;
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
      const spelled = this.years?.read(text) ?? this.days.read(text);
      if (!spelled) return digits ? this.number(Number(number), number, line) : unreadableTime(text);
      const settled = Array.isArray(spelled) ? this.order.take(spelled, text, line) : spelled;
      if (settled instanceof Unreadable) return settled;
      date = settled;
    }
    this.kind = "date";
    if (date.offset === undefined && this.zone && !date.wholeDay) return this.local(date.wall, text, line);
    return this.momentOf(date) ?? unknownAbbreviation(text);
  }

  /** Lets a date in an attribute show the file's order of day and month. Returns whether it depends on that order. */
  learnFrom(text: string, line: number): boolean {
    const spelled = readIsoDate(text, this.date) ? undefined : readDate(text);
    return Array.isArray(spelled) && !(this.order.take(spelled, text, line) instanceof Unreadable);
  }

  /** A date in ISO form, with this file's zone if it names none and `zoned` asks. Other text comes back as it is. */
  portable(text: string, zoned: boolean): string {
    const spelled = isDecimal(text) ? undefined : readDate(text);
    const date = Array.isArray(spelled) ? this.order.agreed(spelled) : spelled;
    const moment = date && this.momentOf(date);
    if (!date || moment === undefined || (date.offset !== undefined && !Array.isArray(spelled))) return text;
    const wall = String(formatTime(date.wall, "date")).slice(0, date.wholeDay ? 10 : -1);
    if (!zoned && date.offset === undefined) return wall;
    if (!date.wholeDay) return String(formatTime(moment, "date"));
    const offset = date.wall + DAY - 1 - (this.endOfDay(date) as number);
    return `${wall} UTC${offset < 0 ? "-" : "+"}${String(formatTime(Math.abs(offset), "date")).slice(11, 16)}`;
  }

  /** Reads a time from elsewhere by this file's conventions, and learns nothing from it. */
  private readAs(kind: Clock["kind"], written: string, deadline: boolean = false): number | undefined {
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
  if (YEARLESS.test(text) && readSpelledDate(text.replace(/ (?=\d\d?:)/, " 2000 "))) {
    const hint = "give the year of the first line, with --year or with `year = 2026` in a `log` statement";
    return new Unreadable(`the time ${quoted(text)} needs a year that has this day`, hint);
  }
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
