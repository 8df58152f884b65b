// Tells the format of a history's text from its start, since names often lie and pipes have none.
import { CsvTable } from "../../files/table/csv-table.js";
import type { TextParser } from "../../files/text-stream.js";
import type { PlainLog } from "../../syntax/policy/log-description.js";
import type { ReadOptions } from "../options.js";
import { JsonReader } from "./json.js";
import type { FileSink } from "./records.js";
import { TextLines } from "./text-lines.js";

// A CSV header may start with a bracket too, as in `[time],[user]`.
const JSON_START = /^(?:\{|\[\s*(?:[{[\]"\d]|null|$))/;
// Read as JSON, a stray first line is named as the fault, and can be skipped.
const JSON_BELOW = /^.*[\r\n]\s*(?:\[\s*)?\{\s*"[^"]/;

/**
 * The parser for a text that starts so. XES is only named, since its parser is slow to load.
 * @param log The `log` statement that says how the file is laid out, if one does.
 */
export function parserFor(
  start: string,
  path: string,
  { historyFormat, delimiter }: ReadOptions,
  log: PlainLog | undefined,
  sink: FileSink,
): TextParser | "xes" {
  if (log?.lines.length && historyFormat === undefined) return new TextLines(path, log, sink);
  const format = historyFormat ?? (log?.columns ? "csv" : formatOf(start.trimStart().slice(0, 4096)));
  if (format === "xes") return format;
  if (format === "json") return new JsonReader(path, sink);
  return new CsvTable(path, delimiter ?? (format === "tsv" ? "\t" : undefined), sink, log?.columns);
}

function formatOf(start: string): "json" | "xes" | "csv" {
  if (start.startsWith("<")) return "xes";
  return JSON_START.test(start) || JSON_BELOW.test(start) ? "json" : "csv";
}
