import { counted } from "../source/wording.js";
import type { Cell } from "./csv.js";
import type { Output } from "./output.js";
import { cellsOf } from "./snippet.js";
import { asLineStart, withoutControls } from "./visible.js";

/** The rows that a table shows unless all are asked for. */
export const SCREENFUL = 40;
/** A longer table is written as it comes, with the widths of its first rows. */
const MEASURED = 500;
const WIDEST_PADDING = 60;

export interface Table {
  readonly head: readonly string[];
  readonly rows: Iterable<readonly Cell[]>;
  /** How many rows to show; `Infinity` for all. */
  readonly most: number;
  /** How many rows there are, if that is known. */
  readonly total?: number;
  /** The columns that hold figures. */
  readonly figures?: readonly number[];
}

/** A box on a terminal, and plain columns elsewhere. */
export async function writeTable(output: Output, table: Table): Promise<void> {
  const { head, most, total, figures = [] } = table;
  const rest = table.rows[Symbol.iterator]();
  const first: string[][] = [];
  let next = rest.next();
  for (; !next.done && first.length < Math.min(most, MEASURED); next = rest.next()) first.push(next.value.map(shown));
  const widths = head.map((title, column) =>
    first.reduce((widest, row) => Math.max(widest, cellsOf(row[column] ?? "")), title.length),
  );
  const fits = widths.reduce((sum, width) => sum + width + 3, 1) <= (output.columns ?? 0);
  if (fits && (next.done || most <= MEASURED)) await writeBox(output, table, first);
  else {
    const line = (row: readonly string[]): string => {
      const cells = row.map((cell, column) => {
        const padding = " ".repeat(Math.max(0, Math.min(widths[column] ?? 0, WIDEST_PADDING) - cellsOf(cell)));
        return figures.includes(column) ? padding + cell : cell + padding;
      });
      return asLineStart(cells.join("  ").trimEnd());
    };
    output.write(`${output.paint.bold(line(head))}\n`);
    for (const row of first) output.write(`${line(row)}\n`);
    for (let count = first.length; !next.done && count < most; count++, next = rest.next()) {
      output.write(`${line(next.value.map(shown))}\n`);
    }
  }
  if (!next.done) writeRest(output, total === undefined ? undefined : total - most);
}

/** Says that a list goes on, and how to get the rest. */
export function writeRest(output: Output, more: number | undefined): void {
  const howMany = more === undefined ? "more rows" : counted(more, "more row");
  output.write(`${output.paint.dim(`… and ${howMany}: --all shows them, as does --format json`)}\n`);
}

function shown(cell: Cell): string {
  return withoutControls(String(cell ?? "-"));
}

async function writeBox(output: Output, { head, figures = [] }: Table, rows: readonly string[][]): Promise<void> {
  const { default: Box } = await import("cli-table3");
  const box = new Box({
    head: head.map((title) => output.paint.bold(title)),
    colAligns: head.map((_, column) => (figures.includes(column) ? "right" : "left")),
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) box.push(row);
  output.write(`${box.toString()}\n`);
}
