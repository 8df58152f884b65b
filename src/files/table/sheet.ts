import { detached } from "../../source/detached.js";
import { append } from "../../source/multimap.js";
import { nfc } from "../../source/normal-form.js";
import { LARGEST_ROW, rowTooLarge } from "../limits.js";
import type { XmlAttributes, XmlHandler } from "../xml-stream.js";
import { damaged } from "./archive.js";
import type { Cells, RowSink } from "./rows.js";
import { serialToMilliseconds } from "./serial-date.js";

const MOST_COLUMNS = 16_384;

/** What a cell's style makes of its number. */
export type NumberKind = "number" | "day" | "moment";

/** What the sheets of a workbook share. */
export interface WorkbookParts {
  readonly strings: readonly (string | undefined)[];
  readonly styles: readonly NumberKind[];
  readonly from1904: boolean;
}

/** `id` and `code` are those of a number format. The built-in formats have no code. */
export function numberKind(id: number, code: string | undefined): NumberKind {
  if (code === undefined) {
    if ((id >= 18 && id <= 22) || id === 45 || id === 47) return "moment";
    return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "day" : "number";
  }
  // `[h]:mm`, like the built-in format 46, shows a length of time.
  if (/\[(?:h+|m+|s+)\]/i.test(code)) return "number";
  const letters = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard/gi, "");
  return /[hs]/i.test(letters) ? "moment" : /[dmy]/i.test(letters) ? "day" : "number";
}

/** Gathers the text of a cell or a shared string, from all its runs but the phonetic ones. */
export class CellText {
  private text = "";
  private inside = false;
  private phonetic = false;

  open(element: string): void {
    if (element === "rPh") this.phonetic = true;
    this.inside = (element === "t" || element === "v") && !this.phonetic;
  }

  add(text: string): void {
    if (this.inside) this.text += text;
  }

  close(element: string): void {
    if (element === "rPh") this.phonetic = false;
    this.inside = false;
  }

  take(): string | undefined {
    const text = this.text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    this.text = "";
    return detached(nfc(text.trim())) || undefined;
  }
}

interface Merge {
  readonly column: number;
  /** Its last row. */
  readonly last: number;
  readonly value: string | undefined;
}

/** Turns a sheet into rows of text, with dates in ISO form and no zone. */
export class SheetReader implements XmlHandler {
  private cells: Cells = [];
  private line = 0;
  private column = 0;
  private size = 0;
  private cell: XmlAttributes = {};
  private readonly content = new CellText();

  /** The merged cells that start in each row, and those that reach down to the current one. */
  private readonly merges = new Map<number, Merge[]>();
  private reaching: Merge[] = [];

  /** @param merged Ranges such as `B2:B5`. */
  constructor(
    private readonly path: string,
    private readonly book: WorkbookParts,
    merged: readonly string[],
    private readonly sink: RowSink,
  ) {
    for (const range of merged) {
      const [first, last] = (range.match(/\d+/g) as string[]).map(Number) as [number, number];
      const column = columnOf(range);
      if (last > first && column < MOST_COLUMNS) append(this.merges, first, { column, last, value: undefined });
    }
  }

  open(element: string, attributes: XmlAttributes): void {
    this.content.open(element);
    if (element === "row") {
      this.line = Number(attributes.r) || this.line + 1;
      this.cells = [];
      this.column = -1;
      this.size = 0;
    } else if (element === "c") {
      this.cell = attributes;
      this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      if (this.column < 0 || this.column >= MOST_COLUMNS) throw damaged(this.path);
    }
  }

  text(text: string): void {
    this.content.add(text);
    this.grow(text.length);
  }

  close(element: string): void {
    this.content.close(element);
    if (element === "c") {
      const value = this.valueOf(this.content.take());
      if (value === undefined) return;
      if (this.cell.t === "s") this.grow(value.length);
      while (this.cells.length < this.column) this.cells.push(undefined);
      this.cells[this.column] = value;
    } else if (element === "row" && this.cells.length > 0) {
      if (this.merges.size > 0) this.fillMerged();
      this.sink.row(this.cells, this.line);
    }
  }

  /** A merged cell is stored in its first row, and holds its value in each. */
  private fillMerged(): void {
    const { cells, line } = this;
    this.reaching = this.reaching.filter(({ last }) => last >= line);
    for (const { column, value } of this.reaching) {
      while (cells.length < column) cells.push(undefined);
      cells[column] ??= value;
    }
    for (const merge of this.merges.get(line) ?? []) this.reaching.push({ ...merge, value: cells[merge.column] });
  }

  private grow(length: number): void {
    this.size += length;
    if (this.size > LARGEST_ROW) throw rowTooLarge(this.path, this.line);
  }

  private valueOf(text: string | undefined): string | undefined {
    const { t: type = "n", s: style } = this.cell;
    // An error, such as #N/A, is no value.
    if (text === undefined || type === "e") return undefined;
    if (type === "s") {
      if (!(Number(text) in this.book.strings)) throw damaged(this.path);
      return this.book.strings[Number(text)];
    }
    if (type === "b") return String(text === "1" || text === "true");
    if (type !== "n" || !Number.isFinite(Number(text))) return text;
    const number = Number(text);
    const kind = this.book.styles[Number(style ?? 0)] ?? "number";
    // 9.6 is stored as 9.5999999999999996, and a long id perhaps with an exponent.
    if (kind === "number" || number < 0 || number > 2_957_000) return /^-?\d+$/.test(text) ? text : String(number);
    const written = new Date(serialToMilliseconds(number + (this.book.from1904 ? 1462 : 0))).toISOString();
    const time = written.slice(11, -1).replace(".000", "");
    if (number < 1) return time;
    return kind === "day" && Number.isInteger(number) ? written.slice(0, 10) : `${written.slice(0, 10)} ${time}`;
  }
}

/** `A1` is in column 0, and `AA1` in 26. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}
