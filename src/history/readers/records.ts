// What the readers of the formats hand their records to.
import type { TableSink } from "../../files/table/rows.js";
import type { Value } from "../../source/event.js";

/** A record's values, each at its column's slot. */
export type Slots = (Value | undefined)[];

export const UNWANTED = -1;

/** After a path, the column that says that it holds a list. A reader fills it at least for a list with no item. */
export const LIST_MARK = ".[]";

/**
 * An event is "recognised" if an `only where` takes it and no `skip where` leaves it out. A record that is skipped, or
 * that merely has an action and a time, is "likely" one of a log's.
 */
export type Nature = "recognised" | "likely" | "no event";

/** What takes the records of a file that has no header, whose columns show up one by one. */
export interface RecordSink {
  /** Where the values of a column go, or `UNWANTED`. A slot never changes, but see `row`. */
  slotOf(column: string): number;
  /** Whether anything under this path, such as `request.body`, may be wanted; or every item, if it is a list. */
  wantsInside(path: string): "nothing" | "some" | "every item";
  /**
   * `slots` may be reused for the next record. Text is in NFC. The answer "again" says that this record has made more
   * columns wanted: the reader forgets all that it was told about columns, and gives the record once more.
   */
  row(slots: Slots, line: number): "again" | undefined;
  badRow(line: number, cause: string, hint?: string): void;
  note(message: string, line?: number): void;
  /** What a record with these values would be. Asking changes nothing. */
  natureOf(values: ReadonlyMap<string, Value>): Nature;
}

/** What takes the rows of a file in any format. */
export interface FileSink extends Omit<TableSink, "row">, RecordSink {
  /** Counts a line of plain text that is left out on purpose. */
  skipLine(): void;
}

/** The slots of a record that is held as names and values. */
export function slotsOf(sink: RecordSink, values: ReadonlyMap<string, Value>): Slots {
  const slots: Slots = [];
  for (const [name, value] of values) {
    const slot = sink.slotOf(name);
    if (slot !== UNWANTED) slots[slot] = value;
  }
  return slots;
}
