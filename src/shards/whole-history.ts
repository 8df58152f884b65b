// What follows for the whole history from what each part of a split says of itself.
import { HistoryClock } from "../history/times/time-reader.js";
import { CbacoError } from "../source/error.js";
import type { Clock, HistoryEvent } from "../source/event.js";
import type { PartInfo } from "./shard-file.js";

/** An event's place in the history. With no number, it is an instant, which comes after the events of its time. */
export type Moment = Pick<HistoryEvent, "time"> & { readonly number?: number };

export class WholeHistory {
  readonly clock: Clock;
  /** What to add to the numbers of each part's events. */
  readonly offsets: readonly number[];
  readonly latest: number | undefined;
  /** Whether the parts, one after the other, are in time order. */
  readonly isInOrder: boolean;
  private readonly reversed: readonly (readonly [number, number])[];

  constructor(readonly parts: readonly PartInfo[]) {
    const filled = parts.filter(({ clock }) => clock);
    const [first] = filled;
    const other = filled.find(({ clock }) => clock?.kind !== first?.clock?.kind);
    if (other) {
      throw new CbacoError(`part ${first?.part} and part ${other.part} do not have the same kind of time`, {
        hint: "one has dates and one has seconds; split both with the same --time-format",
      });
    }
    this.clock = new HistoryClock(first?.clock ?? { kind: "seconds", options: {} });
    let rows = 0;
    this.offsets = parts.map((part) => {
      rows += part.rows;
      return rows - part.rows;
    });
    this.latest = first && Math.max(...filled.map(({ latest }) => latest as number));
    this.reversed = parts.flatMap(({ reversed }, at) => {
      const offset = this.offsets[at] as number;
      return reversed.map(([from, to]) => [from + offset, to + offset] as const);
    });
    const follows = (part: PartInfo, at: number): boolean =>
      (filled[at - 1]?.latest ?? -Infinity) <= (part.earliest as number);
    this.isInOrder = this.reversed.length === 0 && filled.every((part, at) => part.isInOrder && follows(part, at));
  }

  /** The order in which a single run would take two moments. */
  readonly compare = (a: Moment, b: Moment): number => {
    if (a.time !== b.time) return a.time < b.time ? -1 : 1;
    return a.number === b.number ? 0 : this.rank(a.number) - this.rank(b.number);
  };

  private rank(number: number | undefined): number {
    if (number === undefined) return Infinity;
    return this.reversed.some(([from, to]) => from <= number && number <= to) ? -number : number;
  }
}
