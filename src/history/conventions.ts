// What reading a file shows about it: its columns, its order of day and month, and its decimal mark.
import type { DateOrder } from "../source/dates/spelled-date.js";

export type DecimalMark = "point" | "comma";

/** Plain data. Given to a new reader of the same file, or of the next one like it, it is known from the first row. */
export interface Conventions {
  /** In a file with no header: the columns seen so far that could give a field or a wanted attribute. */
  readonly columns?: readonly string[];
  /** The orders of day, month and year that the dates allow, and what ruled out the others, such as "line 7". */
  readonly dates?: { readonly orders: readonly DateOrder[]; readonly settledBy: string };
  readonly decimalMarks?: readonly DecimalMark[];
  /** For times that name no year: the first and the last of the file before this one, as if they were in UTC. */
  readonly neighbour?: readonly [first: number, last: number];
}

/** Why a value cannot be read. */
export class Unreadable {
  constructor(
    readonly cause: string,
    readonly hint?: string,
  ) {}
}

/** A value that could be read in two ways, until some row of the file shows which. */
export interface Ambiguity {
  readonly line: number;
  readonly cause: string;
  readonly hint: string;
}

/** Something about a file that the user should know, though the reading goes on. */
export interface Remark {
  readonly line?: number;
  readonly message: string;
}
