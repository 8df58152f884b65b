// The past events of one look-back that have the same key, oldest first, with their running totals.
import { type Decimal, decimalIn, plus, ZERO } from "../../source/decimal.js";

/** A row of the store: an event that a look-back has seen, or with no window, several that are alike to it. */
export interface PastRow {
  /** Its key in the store. */
  readonly order: number;
  /** The look-back's signature. */
  readonly lookBack: string;
  /** The values of the variables that select it. */
  readonly key: string;
  /** Of the latest of its events: its place in the history, its time and its number. */
  readonly position: number;
  readonly time: number;
  readonly event: number;
  /** How many events it stands for, and the numbers of the last few before the latest. */
  readonly times: number;
  readonly earlierEvents?: readonly number[];
  /** What `last` or `distinct` reads, or the total of what `sum` reads. */
  readonly value?: string;
  /** The scheme's values, if each question has to look at them. */
  readonly values?: readonly (string | undefined)[];
}

export class Entry {
  /** None while it is too young for the window, and once it is dropped. */
  group: PastGroup | undefined = undefined;
  previous: Entry | undefined = undefined;
  next: Entry | undefined = undefined;

  constructor(
    readonly row: PastRow,
    /** The last instant at which it is in the window. */
    readonly expires: number,
  ) {}
}

export class PastGroup {
  first: Entry | undefined = undefined;
  last: Entry | undefined = undefined;
  count = 0;
  sum: Decimal = ZERO;
  /** For `distinct`: how many entries have each value. */
  readonly valueCounts: Map<string, number> | undefined;
  /** With no window: the entry that a new event is merged with, by what makes them alike. */
  alike: Map<string, Entry> | undefined = undefined;

  constructor(private readonly keeps: "count" | "sum" | "values") {
    this.valueCounts = keeps === "values" ? new Map() : undefined;
  }

  append(entry: Entry): void {
    entry.group = this;
    entry.previous = this.last;
    if (this.last) this.last.next = entry;
    else this.first = entry;
    this.last = entry;
    this.tally(entry.row, 1);
  }

  remove(entry: Entry): void {
    const { previous, next } = entry;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    entry.group = entry.previous = entry.next = undefined;
    this.tally(entry.row, -1);
  }

  private tally({ times, value }: PastRow, sign: 1 | -1): void {
    const { valueCounts } = this;
    this.count += sign * times;
    if (value === undefined) return;
    if (this.keeps === "sum") this.sum = plus(this.sum, decimalIn(value) ?? ZERO, sign);
    if (!valueCounts) return;
    const count = (valueCounts.get(value) ?? 0) + sign;
    if (count > 0) valueCounts.set(value, count);
    else valueCounts.delete(value);
  }
}
