// Reads one whole file of a history, in any format, into batches of events.
import type { Input } from "../files/input.js";
import { gapTooLarge, LARGEST_GAP, LARGEST_ROW, rowTooLarge } from "../files/limits.js";
import { isZip } from "../files/table/zip-signature.js";
import { type TextParser, TextStream } from "../files/text-stream.js";
import { CbacoError } from "../source/error.js";
import type { Conventions } from "./conventions.js";
import type { EventOptions } from "./options.js";
import type { ReadEvent } from "./read-event.js";
import { parserFor } from "./readers/text-formats.js";
import { FileEvents, type FileReport, type FileToRead } from "./rows/file-events.js";

/** A file gives no event before it has this many, so that what its first rows reveal costs nobody else a new start. */
const FIRST_BATCH = 4096;

/** Some events of one file, in the order of its rows and numbered from 1 in it. */
export interface Batch<Events = ReadEvent[]> {
  readonly kind: "events";
  readonly events: Events;
  readonly clock: NonNullable<FileEvents["clock"]>;
  /** Of equal times, the later row comes first. */
  readonly reversed: boolean;
  /** How many of the file's stored bytes have been read. */
  readonly position: number;
}

/** A file gives batches and then its end, unless a late row shows that the batches so far were misread. */
export type FilePart<Events = ReadEvent[]> =
  | Batch<Events>
  | { readonly kind: "end"; readonly report: FileReport }
  | { readonly kind: "revised"; readonly conventions: Conventions };

/** Reads files one after another. */
export class FileReader {
  /** What read the last file. Setting one up takes as long as reading a small file, so it is used again if it can be. */
  private last: FileEvents | undefined;

  constructor(private readonly options: EventOptions) {}

  async *read(input: Input, file: FileToRead): AsyncGenerator<FilePart> {
    let rows = this.last?.goOnWith(file) ? this.last : new FileEvents(file, this.options);
    let given = false;
    const batch = (): Batch => {
      const { events, clock, ties } = rows;
      rows.events = [];
      given = true;
      return {
        kind: "events",
        events,
        clock: clock as Batch["clock"],
        reversed: ties === "reverse",
        position: input.position,
      };
    };
    for (this.last = undefined; ; rows = new FileEvents({ ...file, conventions: rows.conventions }, this.options)) {
      for await (const _ of feed(input, rows)) {
        if (rows.revised) break;
        if (rows.events.length >= (given ? 1 : FIRST_BATCH)) yield batch();
      }
      if (!rows.revised) break;
      if (given) return yield { kind: "revised", conventions: rows.conventions };
    }
    const report = rows.report();
    if (rows.events.length > 0) yield batch();
    this.last = rows;
    yield { kind: "end", report };
  }
}

/** Gives a file's rows to `rows`, and pauses after each piece. The content tells the format. */
async function* feed(input: Input, rows: FileEvents): AsyncGenerator<void> {
  const { historyFormat, sheet, encoding } = rows.options;
  const stream = new TextStream(input, encoding);
  const start = await stream.firstBytes();
  if (historyFormat === "xlsx" || isZip(start)) {
    await stream.close();
    const { workbookRows } = await import("../files/table/workbook.js");
    return yield* workbookRows(input, sheet, rows, (message) => rows.note(message));
  }
  if (start.toString("latin1", 0, 12) === "cbaco shard ") {
    throw new CbacoError(`${input.name} is part of a shard, and not a log`, {
      hint: "run each shard's folder with `--partial FILE`, and then `cbaco merge` the files",
    });
  }
  if (historyFormat === "parquet" || start.toString("latin1", 0, 5) === "PAR1\x15") {
    await stream.close();
    return yield* (await import("./readers/parquet.js")).parquetRows(input, rows);
  }
  let parser: TextParser | undefined;
  let blank = "";
  let gap = 0;
  for await (const text of stream.texts()) {
    const before = rows.rows;
    if (parser) parser.write(text);
    else if (text.trim() === "") {
      blank += text;
      if (blank.length > LARGEST_ROW) throw rowTooLarge(input.name, 1);
    } else {
      const chosen = parserFor(text, input.name, rows.options, rows.layout, rows);
      parser = chosen === "xes" ? (await import("./readers/xes.js")).xesReader(input.name, rows) : chosen;
      parser.write(blank + text);
    }
    gap = rows.rows === before ? gap + text.length : 0;
    if (gap > LARGEST_GAP) throw gapTooLarge(input.name);
    yield;
  }
  parser?.end();
  if (stream.guessed) rows.note("not UTF-8, so read as Windows-1252; --encoding names another");
}
