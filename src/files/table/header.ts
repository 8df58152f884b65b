import { CbacoError } from "../../source/error.js";
import { counted } from "../../source/wording.js";
import type { Cells, RowSink, TableSink } from "./rows.js";

/** The header is among this many rows from the top. */
export const TOP_ROWS = 40;

export interface Row {
  readonly cells: Cells;
  readonly line: number;
}

export interface Guess {
  readonly line: number;
  /** Greater is likelier. */
  readonly score: number;
}

/** The first row with the most known names; failing that, the first that fills the table's width. */
export function guessHeader(rows: readonly Row[], sink: TableSink): Guess | undefined {
  let best: Guess | undefined;
  for (const { cells, line } of rows) {
    const known = new Set(cells.filter((cell) => cell !== undefined && sink.knows(cell))).size;
    const alike = rows.filter((row) => row.cells.length === cells.length).length;
    const width = filled(cells);
    const full = Number(width > 2 || width * 2 > cells.length);
    // One known word alone is as likely to be a value, or part of a title.
    const score = known > 1 ? 1e6 + known : width > 1 ? alike * 2 + full : known;
    if (!best || score > best.score) best = { line, score };
  }
  return best;
}

function filled(cells: Cells): number {
  return cells.reduce((count, cell) => count + (cell === undefined ? 0 : 1), 0);
}

/** Passes on the header and the rows below it that fit it. */
export class TableBody implements RowSink {
  private names: Cells | undefined;
  /** Up to the last named column. */
  private width = 0;
  private readonly titles: Row[] = [];

  constructor(
    private readonly path: string,
    private readonly headerLine: number,
    private readonly delimiter: string | undefined,
    private readonly sink: TableSink,
  ) {}

  row(cells: Cells, line: number): void {
    const { names, width } = this;
    if (!names) {
      if (line < this.headerLine) this.titles.push({ cells: [...cells], line });
      else this.takeHeader(cells, line);
    } else if (line === 1 && /^sep=/i.test(cells[0] ?? "")) {
      // In a table with no header, this line has only named the delimiter.
    } else if (cells.length !== names.length && !this.fits(cells)) {
      const hint = cells.length > width ? "a cell that holds the delimiter needs quotes" : "the row may be cut off";
      const header = this.headerLine === 0 ? "`columns`" : "the header";
      this.sink.badRow(line, `this row has ${counted(cells.length, "cell")}, but ${header} has ${width}`, hint);
    } else if (cells[0] !== names[0] || !names.every((name, index) => name === cells[index])) {
      // Files that were joined repeat their header, which is not a row.
      this.sink.row(cells, line);
    }
  }

  badRow(line: number, cause: string, hint?: string): void {
    if (line > this.headerLine) this.sink.badRow(line, cause, hint);
  }

  /** A workbook stores no empty cells at the end of a row, and some programs write more than are needed. */
  private fits(cells: Cells): boolean {
    return this.delimiter === undefined || (cells.length >= this.width && filled(cells.slice(this.width)) === 0);
  }

  private takeHeader(cells: Cells, line: number): void {
    const data = this.titles.find((title) => filled(title.cells) >= Math.min(4, Math.max(3, filled(cells))));
    if (data) {
      throw new CbacoError(`${this.path}:${data.line}: this row looks like data, but the header is on line ${line}`, {
        hint: "move the header to the top",
      });
    }
    this.names = [...cells];
    this.width = cells.findLastIndex((cell) => cell !== undefined) + 1;
    const titleRows = this.titles.filter((title) => !/^sep=/i.test(title.cells[0] ?? "")).length;
    this.sink.header({ names: cells.map((name) => name ?? ""), line, titleRows, delimiter: this.delimiter });
  }
}
