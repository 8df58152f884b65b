import { CbacoError } from "../../source/error.js";
import { counted } from "../../source/wording.js";
import { Input } from "../input.js";
import { LARGEST_FILE, tooLarge } from "../limits.js";
import { TextStream } from "../text-stream.js";
import { CsvTable } from "./csv-table.js";
import type { TableSink } from "./rows.js";
import { isZip } from "./zip-signature.js";

export interface TableRow {
  readonly line: number;
  /** One for each column: trimmed, in NFC, and "" where empty. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly path: string;
  readonly header: TableRow;
  /** None is empty. */
  readonly rows: readonly TableRow[];
  /** Whether Windows-1252 was taken for want of anything better. */
  readonly guessedEncoding: boolean;
  /** What of the file is not in the table: rows above the header, and other sheets. */
  readonly leftOut: readonly string[];
}

/**
 * Reads a whole table from CSV, TSV or a workbook, however it was saved.
 * `knows` says which column names the caller looks for, which tells the header from a title above it.
 */
export async function readTable(
  path: string,
  knows: (name: string) => boolean = () => false,
  encoding?: string,
): Promise<Table> {
  const input = new Input(path);
  const stream = new TextStream(input, encoding);
  let header: TableRow | undefined;
  const rows: TableRow[] = [];
  const leftOut: string[] = [];
  let size = 0;
  const sink: TableSink = {
    knows,
    header({ names, line, titleRows }): void {
      if (titleRows > 0) leftOut.push(`left out ${counted(titleRows, "row")} above the header on line ${line}`);
      header = { line, cells: names };
    },
    row(cells, line): void {
      const row = (header as TableRow).cells.map((_, index) => cells[index] ?? "");
      // A compressed table can be far larger than its file. Each cell counts for what it costs to keep.
      size += row.reduce((sum, cell) => sum + cell.length + 16, 32);
      if (size > 2 * LARGEST_FILE) throw tooLarge(input.name);
      rows.push({ line, cells: row });
    },
    badRow(line, cause, hint): void {
      throw new CbacoError(`${input.name}:${line}: ${cause}`, { hint });
    },
  };
  try {
    if ((input.size ?? 0) > LARGEST_FILE) throw tooLarge(input.name);
    await readRows(input, stream, sink, leftOut);
  } finally {
    input.close();
  }
  if (!header) throw new CbacoError(`${input.name} is empty`, { hint: "a table starts with the names of its columns" });
  return { path: input.name, header, rows, guessedEncoding: stream.guessed, leftOut };
}

async function readRows(input: Input, stream: TextStream, sink: TableSink, leftOut: string[]): Promise<void> {
  if (isZip(await stream.firstBytes())) {
    await stream.close();
    const { workbookRows } = await import("./workbook.js");
    // What follows a `;` is advice on `--sheet`, which only histories have.
    const note = (message: string): void => void leftOut.push(`${message.replace(/; --sheet.*/s, "")}, and no other`);
    for await (const _ of workbookRows(input, undefined, sink, note));
    return;
  }
  const table = new CsvTable(input.name, undefined, sink);
  let length = 0;
  for await (const text of stream.texts()) {
    length += text.length;
    if (length > LARGEST_FILE) throw tooLarge(input.name);
    table.write(text);
  }
  table.end();
}
