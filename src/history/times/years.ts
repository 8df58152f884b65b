// Gives a year to times that name none, such as syslog's `Jun 14 15:16:01`.
import { DAY, type WrittenDate } from "../../source/dates/calendar.js";
import { readSpelledDate } from "../../source/dates/spelled-date.js";
import type { Conventions } from "../conventions.js";

export const YEARLESS = /^(?:[a-z]{3},? )?(?:([a-z]{3,9}) +(\d\d?)|(\d\d?) ([a-z]{3,9})),? (\d\d?:.*)$/i;
const WEEK = 7 * DAY;

export class Years {
  /** The first and the last time so far, as if they were in UTC. */
  span: [first: number, last: number] | undefined;
  private month = 0;

  /** @param year That of the history's first line. In a later file, it gives way to the year nearest to `neighbour`. */
  constructor(
    private year: number,
    private readonly neighbour: Conventions["neighbour"],
  ) {}

  /** Undefined if the text is no such time. */
  read(text: string): WrittenDate | undefined {
    const match = YEARLESS.exec(text);
    if (!match) return undefined;
    const inYear = (year: number): WrittenDate | undefined =>
      readSpelledDate(`${year} ${match[1] ?? match[4]} ${match[2] ?? match[3]} ${match[5]}`) as WrittenDate | undefined;
    let date = inYear(this.year);
    // 29 February may be in the next year.
    const { wall } = date ?? inYear(2000) ?? { wall: Number.NaN };
    if (Number.isNaN(wall)) return undefined;
    const month = new Date(wall / 1000).getUTCMonth();
    const year = this.span ? this.yearOfNext(month, wall, this.span[1]) : this.yearOfFirst(inYear);
    if (year !== this.year) date = inYear(year);
    if (!date) return undefined;
    this.year = year;
    this.month = month;
    this.span = [this.span?.[0] ?? date.wall, date.wall];
    return date;
  }

  /** Lines are often a little out of order, so a small step back stays in the year, or returns to the one before. */
  private yearOfNext(month: number, wall: number, previous: number): number {
    const back = this.month - month;
    if (back > 6 || (month === 0 && back > 1)) return this.year + 1;
    return back === -11 && wall - previous > 365 * DAY - WEEK ? this.year - 1 : this.year;
  }

  private yearOfFirst(inYear: (year: number) => WrittenDate | undefined): number {
    if (!this.neighbour) return this.year;
    const [first, last] = this.neighbour;
    const distance = (year: number): number => {
      const wall = inYear(year)?.wall ?? Number.POSITIVE_INFINITY;
      return wall < first ? first - wall : Math.max(0, wall - last);
    };
    const around = new Date(last / 1000).getUTCFullYear();
    return [around, around + 1, around - 1].reduce((best, year) => (distance(year) < distance(best) ? year : best));
  }
}
