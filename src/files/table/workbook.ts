import { posix } from "node:path";
import { CbacoError } from "../../source/error.js";
import { OutOfMemory } from "../../source/memory.js";
import { listed, quoted } from "../../source/wording.js";
import type { Input } from "../input.js";
import { Archive, damaged } from "./archive.js";
import { guessHeader, type Row, TableBody, TOP_ROWS } from "./header.js";
import { foldName, type RowSink, type TableSink } from "./rows.js";
import { CellText, type NumberKind, numberKind, SheetReader, type WorkbookParts } from "./sheet.js";

const WORKBOOK = "xl/workbook.xml";
const MERGED_RANGE = /<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)/g;

interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

/**
 * Reads the sheet of an `.xlsx` workbook that is named, or else the visible one that holds the table.
 * It pauses now and then.
 */
export async function* workbookRows(
  input: Input,
  sheetName: string | undefined,
  sink: TableSink,
  note: (message: string) => void,
): AsyncGenerator<void> {
  const path = input.name;
  const archive = await Archive.open(input);
  if (!archive.has(WORKBOOK)) {
    throw new CbacoError(`cannot read ${path}: it is a zip archive, but not an .xlsx workbook`, {
      hint: "unpack it, or save it as .xlsx or CSV",
    });
  }
  const { sheets, book } = await readBook(archive, path);
  const read = (sheet: Sheet, rows: RowSink, merged: readonly string[] = []): AsyncGenerator<void> =>
    archive.parsing(sheet.part, false, new SheetReader(path, book, merged, rows));
  const named = sheets.filter(({ name, hidden }) =>
    sheetName === undefined ? !hidden : foldName(name) === foldName(sheetName),
  );
  if (sheetName !== undefined && named.length === 0) {
    throw new CbacoError(`${path} has no sheet ${quoted(sheetName)}`, { hint: `it has ${namesOf(sheets)}` });
  }
  const tables: (Sheet & { line: number; known: number })[] = [];
  for (const sheet of named) {
    const top = await topRows((rows) => read(sheet, rows));
    const line = guessHeader(top, sink)?.line;
    const known = top.find((row) => row.line === line)?.cells.filter((cell) => cell && sink.knows(cell)).length ?? 0;
    if (line !== undefined) tables.push({ ...sheet, line, known });
  }
  const most = tables.reduce((greatest, { known }) => Math.max(greatest, known), 0);
  const likeliest = tables.filter(({ known }) => known >= Math.min(most, 3));
  if (likeliest.length > 1) {
    throw new CbacoError(`${path} has several sheets that could hold the table: ${namesOf(likeliest)}`, {
      hint: "save one in a file of its own or, for a history, choose it with --sheet",
    });
  }
  const [sheet] = likeliest;
  const hidden = sheetName === undefined ? sheets.filter((each) => each.hidden) : [];
  const left = hidden.length > 0 ? `; --sheet reads one that is hidden: ${namesOf(hidden)}` : "";
  const choice = `took ${sheet ? `the sheet ${quoted(sheet.name)}` : "no sheet"}${left}`;
  const chose = sheetName === undefined && sheets.length > 1;
  if (chose) note(choice);
  if (!sheet) return;
  // A sheet lists its merged cells after all its rows.
  const merged = await archive.search(sheet.part, MERGED_RANGE);
  try {
    yield* read(sheet, new TableBody(path, sheet.line, undefined, sink), merged);
  } catch (error) {
    // A run that stops shows no notes, and the fault may be that another sheet was meant.
    if (!chose || !(error instanceof CbacoError) || error instanceof OutOfMemory) throw error;
    throw new CbacoError(error.message, { hint: `cbaco ${choice}${error.hint ? `; ${error.hint}` : ""}` });
  }
}

function namesOf(sheets: readonly Sheet[]): string {
  return listed(
    sheets.map(({ name }) => quoted(name)),
    20,
  );
}

async function topRows(read: (rows: RowSink) => AsyncGenerator<void>): Promise<Row[]> {
  const top: Row[] = [];
  for await (const _ of read({ row: (cells, line) => void top.push({ cells, line }), badRow: () => {} })) {
    if (top.length >= TOP_ROWS) break;
  }
  return top.slice(0, TOP_ROWS);
}

async function readBook(archive: Archive, path: string): Promise<{ sheets: Sheet[]; book: WorkbookParts }> {
  const parts = new Map<string | undefined, { type: string; part: string }>();
  await archive.parse("xl/_rels/workbook.xml.rels", true, {
    open(_, { Id, Type = "", Target = "" }): void {
      parts.set(Id, { type: posix.basename(Type), part: posix.resolve("/xl", Target).slice(1) });
    },
  });
  const sheets: Sheet[] = [];
  let from1904 = false;
  await archive.parse(WORKBOOK, true, {
    open(element, attributes): void {
      if (element === "workbookPr") from1904 ||= attributes.date1904 === "1" || attributes.date1904 === "true";
      if (element !== "sheet") return;
      const target = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (!target) throw damaged(path);
      const hidden = /hidden/i.test(attributes.state ?? "");
      if (target.type === "worksheet") sheets.push({ name: attributes.name ?? "", part: target.part, hidden });
    },
  });
  const partOf = (type: string): string | undefined => [...parts.values()].find((each) => each.type === type)?.part;
  const strings = await readStrings(archive, partOf("sharedStrings"));
  return { sheets, book: { strings, styles: await readStyles(archive, partOf("styles")), from1904 } };
}

async function readStrings(archive: Archive, part: string | undefined): Promise<(string | undefined)[]> {
  const strings: (string | undefined)[] = [];
  if (part === undefined || !archive.has(part)) return strings;
  const cell = new CellText();
  await archive.parse(part, true, {
    open: (element) => cell.open(element),
    text: (text) => cell.add(text),
    close(element): void {
      cell.close(element);
      if (element === "si") strings.push(cell.take());
    },
  });
  return strings;
}

async function readStyles(archive: Archive, part: string | undefined): Promise<NumberKind[]> {
  const styles: NumberKind[] = [];
  if (part === undefined || !archive.has(part)) return styles;
  const codes = new Map<number, string | undefined>();
  let inCellStyles = false;
  await archive.parse(part, true, {
    open(element, { numFmtId, formatCode }): void {
      const id = Number(numFmtId);
      if (element === "numFmt") codes.set(id, formatCode);
      else if (element === "cellXfs") inCellStyles = true;
      else if (element === "xf" && inCellStyles) styles.push(numberKind(id, codes.get(id)));
    },
    close(element): void {
      if (element === "cellXfs") inCellStyles = false;
    },
  });
  return styles;
}
