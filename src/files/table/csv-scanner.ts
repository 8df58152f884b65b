import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { LARGEST_ROW, rowTooLarge } from "../limits.js";
import type { TextParser } from "../text-stream.js";
import type { Cells, RowSink } from "./rows.js";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const LINE_END = /\r\n?|\n/g;
const UNFINISHED = -1;

/** Splits delimited text into rows, as RFC 4180 does, with any line ends. Several times as fast as csv-parse. */
export class CsvScanner implements TextParser {
  private rest = "";
  private line = 1;
  private cells: Cells = [];
  private readonly delimiter: number;

  constructor(
    private readonly path: string,
    delimiter: string,
    private readonly sink: RowSink,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
  }

  write(more: string): void {
    // `join` gives a flat string, which is faster to index than what `+` gives.
    const text = [this.rest, more].join("");
    const normal = nfc(text) === text;
    let at = 0;
    while (at < text.length) {
      const next = this.scanRow(text, at, normal);
      if ((next === UNFINISHED ? text.length : next) - at > LARGEST_ROW) {
        throw rowTooLarge(this.path, this.line, "a quote that is never closed can make a row run on");
      }
      if (next === UNFINISHED) break;
      at = next;
    }
    this.rest = text.slice(at);
  }

  end(): void {
    if (this.rest !== "") this.write("\n");
    if (this.rest !== "") {
      throw new CbacoError(`${this.path}:${this.line}: a quote is never closed, so the file may be cut off`);
    }
  }

  /** Returns where the next row starts. */
  private scanRow(text: string, rowStart: number, normal: boolean): number {
    const { cells, delimiter } = this;
    const length = text.length;
    let at = rowStart;
    let count = 0;
    let filled = false;
    let strayText = false;
    let quotes = false;
    let code = 0;
    do {
      if (at >= length) return UNFINISHED;
      code = text.charCodeAt(at);
      while (code === SPACE && delimiter !== SPACE && at + 1 < length) code = text.charCodeAt(++at);
      let cell = "";
      const cellStart = at;
      const quoted = code === QUOTE;
      if (quoted) {
        let close = text.indexOf('"', at + 1);
        let doubled = false;
        while (close >= 0 && close + 1 < length && text.charCodeAt(close + 1) === QUOTE) {
          doubled = true;
          close = text.indexOf('"', close + 2);
        }
        if (close < 0 || close + 1 === length) return UNFINISHED;
        cell = doubled ? text.slice(at + 1, close).replaceAll('""', '"') : text.slice(at + 1, close);
        quotes = true;
        at = close + 1;
        code = text.charCodeAt(at);
      }
      const start = at;
      while (code !== delimiter && code !== LF && code !== CR) {
        if (++at === length) return UNFINISHED;
        code = text.charCodeAt(at);
      }
      if (!quoted) cell = text.slice(start, at);
      else if (at > start && text.slice(start, at).trim() !== "") {
        // Tab-separated files often quote nothing, so there `"a" b` is plain text.
        const whole = text.slice(cellStart, at);
        if (delimiter === 9 && !/[\t\r\n]/.test(whole)) cell = whole;
        else strayText = true;
      }
      if (cell.length > 0 && !(isPlain(cell.charCodeAt(0)) && isPlain(cell.charCodeAt(cell.length - 1)))) {
        cell = cell.trim();
      }
      filled ||= cell.length > 0;
      cells[count++] = cell.length === 0 ? undefined : normal ? cell : nfc(cell);
      at++;
    } while (code === delimiter);
    if (code === CR) {
      if (at === length) return UNFINISHED;
      if (text.charCodeAt(at) === LF) at++;
    }
    if (at - rowStart > LARGEST_ROW) return at;
    if (cells.length !== count) cells.length = count;
    const line = this.line;
    this.line += quotes ? lineEnds(text, rowStart, at) : 1;
    if (strayText && this.line > line + 1) {
      // Skipping this one bad row would drop all the rows that the quote swallowed.
      throw new CbacoError(`${this.path}:${line}: a quote is not closed where its cell ends`);
    }
    if (strayText)
      this.sink.badRow(line, "text follows a closing quote", 'inside quotes, a quote is written twice: ""');
    else if (filled) this.sink.row(cells, line);
    return at;
  }
}

/** Surely not a space of any kind. */
function isPlain(code: number): boolean {
  return code > SPACE && code < 0xa0;
}

function lineEnds(text: string, start: number, end: number): number {
  let count = 0;
  for (LINE_END.lastIndex = start; LINE_END.lastIndex < end && LINE_END.test(text); ) count++;
  return count;
}
