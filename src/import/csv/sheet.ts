import type { Table, TableRow } from "../../files/table/read-table.js";
import { CbacoError } from "../../source/error.js";
import { listed, quoted } from "../../source/wording.js";
import type { Warning } from "../imported.js";
import { type Meaning, rankOf } from "./headers.js";

export const DENIAL =
  /^(deny|denied|forbid|forbidden|block|blocked|disallow|disallowed|prohibit|prohibited|revoked?)$/i;

/** A table whose columns are claimed by their meaning. What nobody claims is accounted for by `leftOver`. */
export class Sheet {
  private readonly claimed = new Set<number>();

  constructor(readonly table: Table) {}

  find(meaning: Meaning): number | undefined {
    const { path, header } = this.table;
    const [best, next] = header.cells
      .map((text, column) => ({ text, column, rank: this.claimed.has(column) ? -1 : rankOf(text, meaning) }))
      .filter(({ rank }) => rank >= 0)
      .sort((one, other) => one.rank - other.rank);
    if (!best) return undefined;
    if (best.rank === next?.rank) {
      throw new CbacoError(
        `${path} has two columns for the ${meaning}: ${quoted(best.text)} and ${quoted(next.text)}`,
        {
          hint: "rename or remove one of them",
        },
      );
    }
    this.claimed.add(best.column);
    return best.column;
  }

  /** Refuses the table for want of a column. */
  lacks(what: string, hint: string): never {
    const { path, header } = this.table;
    throw new CbacoError(`${path} has no column for the ${what}, only ${listed(header.cells.map(quoted), 12)}`, {
      hint,
    });
  }

  /** A cell as a name; empty if the row or the table lacks it. */
  cell(row: TableRow, column: number | undefined): string {
    return column === undefined ? "" : (row.cells[column] ?? "");
  }

  filled(row: TableRow, column: number): string {
    return this.cell(row, column) || this.refuse(row, `the cell under ${this.title(column)} is empty`);
  }

  title(column: number): string {
    return quoted(this.table.header.cells[column] ?? "");
  }

  refuse(row: TableRow, cause: string, hint?: string): never {
    throw new CbacoError(`${this.table.path}:${row.line}: ${cause}`, { hint });
  }

  /** The columns that hold something and were not claimed. */
  unclaimed(): number[] {
    const { header, rows } = this.table;
    return [...header.cells.keys()].filter(
      (at) => !this.claimed.has(at) && rows.some((row) => this.cell(row, at) !== ""),
    );
  }

  /** Names the columns that were not read. One that denies something is an error: to skip it would grant instead. */
  leftOver(hint: string): Warning[] {
    const columns = this.unclaimed();
    for (const column of columns) {
      const row = this.table.rows.find((each) => DENIAL.test(this.cell(each, column)));
      if (!row) continue;
      this.refuse(
        row,
        `the column ${this.title(column)} says ${quoted(this.cell(row, column))}, and is not read`,
        hint,
      );
    }
    if (columns.length === 0) return [];
    const titles = columns.map((column) => this.title(column));
    return [
      {
        message: `${this.table.path}: ${listed(titles, 12)} ${columns.length === 1 ? "is" : "are"} not read`,
        hint: "every row counts, whatever it says there",
      },
    ];
  }
}
