/** A row's cells: trimmed, in NFC, and undefined where empty. */
export type Cells = (string | undefined)[];

/** What takes the rows of a table. Empty rows never reach it. */
export interface RowSink {
  /** `cells` may be reused for the next row. */
  row(cells: Cells, line: number): void;
  badRow(line: number, cause: string, hint?: string): void;
}

export interface Header {
  /** An unnamed column is "". */
  readonly names: readonly string[];
  readonly line: number;
  /** How many rows above it were left out, as a title. */
  readonly titleRows: number;
  /** None in a workbook. */
  readonly delimiter: string | undefined;
}

/** What takes a table: its header first, then rows that are no wider. */
export interface TableSink extends RowSink {
  /** Whether a column's name is one that the reader looks for. That tells the header from a title above it. */
  knows(name: string): boolean;
  header(header: Header): void;
}

/** A column's name without its letter case and spacing: `Case ID`, `case_id` and `caseId` are one. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[\s_\-\u200b]+/g, "");
}
