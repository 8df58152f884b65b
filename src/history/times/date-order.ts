import type { WrittenDate } from "../../source/dates/calendar.js";
import type { DateOrder, Readings } from "../../source/dates/spelled-date.js";
import { listed, quoted } from "../../source/wording.js";
import { type Ambiguity, type Conventions, Unreadable } from "../conventions.js";

const WORDS: Readonly<Record<DateOrder, string>> = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** The order of day, month and year in one file, narrowed by each date that allows only some. */
export class OrderOfDates {
  ambiguity: Ambiguity | undefined;
  /** A date settled the order after earlier ones were held back. */
  revised = false;
  private possible: readonly DateOrder[];
  private settledBy: string;

  constructor(stated: DateOrder | undefined, known?: Conventions["dates"]) {
    this.possible = stated ? [stated] : (known?.orders ?? ["dmy", "mdy", "ymd"]);
    this.settledBy = (stated ? undefined : known?.settledBy) ?? "--time-format";
  }

  /** Undefined while any order is possible. */
  get known(): Conventions["dates"] {
    return this.possible.length < 3 ? { orders: this.possible, settledBy: this.settledBy } : undefined;
  }

  /** The date that all the possible orders agree on, if they do. */
  agreed(readings: Readings): WrittenDate | undefined {
    const dates = readings.filter(({ order }) => this.possible.includes(order));
    return dates.every((date) => date.wall === dates[0]?.wall) ? dates[0] : undefined;
  }

  /** Learns from a date in the file. While there is an `ambiguity`, the answer is provisional. */
  take(readings: Readings, text: string, line: number): WrittenDate | Unreadable {
    const first = readings.find(({ order }) => this.possible.includes(order));
    if (first === undefined) {
      const order = this.possible.map((each) => WORDS[each]).join(" or ");
      return new Unreadable(`${quoted(text)} is no date with the ${order}, as ${this.settledBy} has it`);
    }
    if (this.possible.length === 1) return first;
    const left = readings.map(({ order }) => order).filter((order) => this.possible.includes(order));
    if (left.length < this.possible.length) {
      this.possible = left;
      this.settledBy = `line ${line}`;
      this.revised ||= this.ambiguity !== undefined;
    }
    if (left.length > 1 && !this.ambiguity && !this.agreed(readings)) {
      const ways = listed(left.map((order) => WORDS[order])).replace(" and ", " or ");
      this.ambiguity = {
        line,
        cause: `${quoted(text)} could have the ${ways}, and no other row shows which`,
        hint: `say which with ${left.map((order) => `--time-format ${order}`).join(" or ")}`,
      };
    }
    return first;
  }
}
