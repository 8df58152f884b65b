import type { Input } from "../../files/input.js";
import { LARGEST_ROW, rowTooLarge } from "../../files/limits.js";
import { CsvTable } from "../../files/table/csv-table.js";
import type { TableSink } from "../../files/table/rows.js";
import { isZip } from "../../files/table/zip-signature.js";
import { type TextParser, TextStream } from "../../files/text-stream.js";
import type { ReadOptions } from "../options.js";
import { JsonReader } from "./json.js";
import type { RecordSink } from "./records.js";

export interface FileSink extends TableSink, RecordSink {
  row: RecordSink["row"];
  /** Called after each piece of text, with its length. */
  advance(characters: number): void;
  note(message: string): void;
}

// A CSV header may start with a bracket too, as in `[time],[user]`.
const JSON_START = /^(?:\{|\[\s*(?:[{[\]"\d]|null|$))/;
// Read as JSON, a stray first line is named as the fault, and can be skipped.
const JSON_BELOW = /^.*[\r\n]\s*(?:\[\s*)?\{\s*"[^"]/;

/** Reads a history file once. Its content tells its format, since names often lie and pipes have none. */
export async function readRecords(input: Input, options: ReadOptions, sink: FileSink): Promise<void> {
  if (options.historyFormat === "xlsx" || (await isZip(input))) {
    const { readWorkbook } = await import("../../files/table/workbook.js");
    return readWorkbook(input, options.sheet, {
      knows: (name) => sink.knows(name),
      header: (header) => sink.header(header),
      badRow: (line, cause, hint) => sink.badRow(line, cause, hint),
      row(cells, line): void {
        sink.row(cells, line);
        sink.advance(0);
      },
    });
  }
  const stream = new TextStream(input, options.encoding);
  let parser: TextParser | undefined;
  let blank = "";
  for await (const text of stream.texts()) {
    if (parser) parser.write(text);
    else if (text.trim() === "") {
      blank += text;
      if (blank.length > LARGEST_ROW) throw rowTooLarge(input.name, 1);
    } else {
      parser = await parserFor(text, input.name, options, sink);
      parser.write(blank + text);
    }
    sink.advance(text.length);
  }
  parser?.end();
  if (stream.guessed) sink.note("not UTF-8, so read as Windows-1252; --encoding names another");
}

async function parserFor(start: string, path: string, options: ReadOptions, sink: FileSink): Promise<TextParser> {
  const format = options.historyFormat ?? formatOf(start.trimStart().slice(0, 4096));
  if (format === "json") return new JsonReader(path, sink);
  if (format === "xes") return (await import("./xes.js")).xesReader(path, sink);
  return new CsvTable(path, options.delimiter ?? (format === "tsv" ? "\t" : undefined), sink);
}

function formatOf(start: string): "json" | "xes" | "csv" {
  if (start.startsWith("<")) return "xes";
  return JSON_START.test(start) || JSON_BELOW.test(start) ? "json" : "csv";
}
