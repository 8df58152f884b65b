// The grammar of periods, and of the calendars that they may count in.
import type * as Ast from "../ast.js";
import { nameOf, role } from "../leaves.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { TermRules } from "./terms.js";

const CALENDAR = role("a calendar", "calendar");
const TIME_OF_DAY = role('a time of day such as `"09:00"`', "prose");
const WEEKDAY = role("a day of the week", "weekday");
const ZONE = role("a time zone", "zone", "prose");
const DATE = role('a date such as `"2030-01-31"`', "prose");
const UNITS = ["day", "days", "week", "weeks", "month", "months", "year", "years"] as const;

export abstract class PeriodRules extends TermRules {
  private readonly dates = this.RULE("dates", (): Ast.Dates => {
    const count = this.CONSUME(T.NUMBER);
    const { image } = this.LA(1);
    this.OR({ DEF: this.keywords(...UNITS), ERR_MSG: "`days`, `weeks`, `months` or `years`" });
    const [start, end] = [count.startOffset, this.end()];
    if (!this.RECORDING_PHASE && !/^\d{1,5}$/.test(count.image)) {
      const hint = count.image.includes(".") ? "for a part of a day, write a duration such as `36h`" : undefined;
      throw new Mistake(start, end, "a period in words needs a whole number from 0 to 99999", hint);
    }
    const unit = image.replace(/s?$/, "s") as Ast.Dates["unit"];
    return { kind: "dates", source: this.source, start, end, count: Number(count.image), unit };
  });

  protected readonly period = this.RULE("period", (): Ast.Period => {
    const length = this.OR<Ast.Period["length"]>({
      DEF: [{ ALT: () => this.duration() }, { ALT: () => this.SUBRULE(this.dates) }],
      ERR_MSG: "a duration such as `24h`, or a period such as `30 days`",
    });
    const calendar = this.clause(0, "in", () => this.name(0, CALENDAR));
    return { kind: "period", source: this.source, start: length.start, end: this.end(), length, calendar };
  });

  protected readonly calendarLine = this.RULE("calendar-line", (): Ast.CalendarLine => {
    const { source } = this;
    const start = this.start();
    const time = (index: number): Ast.Name =>
      nameOf(source, this.consume(index, T.STRING, TIME_OF_DAY), TIME_OF_DAY) as Ast.Name;
    const zone = (): Ast.CalendarLine => {
      this.CONSUME(T.K.zone);
      const zone = this.name(0, ZONE);
      return { kind: "zone", source, start, end: zone.end, zone };
    };
    const open = (): Ast.CalendarLine => {
      this.CONSUME(T.K.open);
      const days = this.SUBRULE(this.nameList, WEEKDAY);
      const from = time(0);
      this.CONSUME(T.K.to);
      const to = time(1);
      return { kind: "open", source, start, end: to.end, days, from, to };
    };
    const closed = (): Ast.CalendarLine => {
      this.CONSUME(T.K.closed);
      const dates = this.SUBRULE(this.names, DATE) as Ast.Name[];
      return { kind: "closed", source, start, end: this.end(), dates };
    };
    return this.OR({ DEF: [{ ALT: zone }, { ALT: open }, { ALT: closed }], ERR_MSG: "`zone`, `open` or `closed`" });
  });
}
