import type { Value } from "../../source/event.js";

/** A record's values, each at its column's slot. */
export type Slots = (Value | undefined)[];

export const UNWANTED = -1;

/** What takes the records of a file that has no header, whose columns show up one by one. */
export interface RecordSink {
  /** Where the values of a column go, or `UNWANTED`. The answer never changes. */
  slotOf(column: string): number;
  /** `slots` may be reused for the next record. Text is in NFC. */
  row(slots: Slots, line: number): void;
  badRow(line: number, cause: string, hint?: string): void;
}
