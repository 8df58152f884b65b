// Reads one log as it grows, and gives each of its events once: none that an earlier run took, and none again when a
// late row shows that the log must be read anew.
import { CbacoError } from "../../source/error.js";
import type { Conventions } from "../conventions.js";
import { LogReader } from "../log-reader.js";
import type { EventOptions } from "../options.js";
import type { ReadEvent } from "../read-event.js";
import type { FileToRead } from "../rows/file-events.js";
import type { ClockSettings } from "../times/time-reader.js";
import { type ConsumedFile, ContentHash, type RowCounts } from "./consumed.js";

/** How many of a log's first bytes are kept, to know it again before all of it has come. */
export const START_BYTES = 4096;

/** What some bytes of a log have added to the history. */
export interface NewRows extends Required<Omit<RowCounts, "ties">> {
  /** Numbered from 1 among these rows. */
  readonly events: readonly ReadEvent[];
  /** Undefined before the log's first event. */
  readonly clock: ClockSettings | undefined;
  /** What the user should know of the bad rows. */
  readonly remarks: readonly string[];
}

export interface StreamSource {
  readonly file: FileToRead;
  /** The rows that an earlier run took. */
  readonly taken: RowCounts;
  /** A header that the log lacks. */
  readonly header?: Buffer;
  /** Gives the first so many bytes once more. Undefined if they are no longer at hand. */
  again(bytes: number): AsyncIterable<Buffer> | Iterable<Buffer> | undefined;
  take(rows: NewRows): void;
}

export class LogStream {
  /** The log's first bytes. */
  start: Buffer = Buffer.alloc(0);
  /** How much has been given out. Undefined until that is more than an earlier run took. */
  consumed: ConsumedFile | undefined;
  private readonly hash = new ContentHash();
  private reader: LogReader;
  private taken: Required<Omit<RowCounts, "ties">>;
  private remarks = 0;

  constructor(
    private readonly source: StreamSource,
    private readonly options: EventOptions,
  ) {
    const { rows, skipped = 0, filtered = 0 } = source.taken;
    this.taken = { rows, skipped, filtered };
    this.reader = this.readerWith(source.file.conventions);
  }

  get endsInsideLine(): boolean {
    return this.hash.endsInsideLine;
  }

  get conventions(): Conventions {
    const { file } = this.reader;
    return { ...file.conventions, neighbour: file.yearless };
  }

  /** A bad row throws, once the rows before it have been given out. */
  async push(chunk: Buffer): Promise<void> {
    if (this.start.length < START_BYTES) this.start = Buffer.concat([this.start, chunk]).subarray(0, START_BYTES);
    this.hash.add(chunk);
    await this.read((reader) => reader.push(chunk));
    this.noteConsumed("left");
  }

  /** Takes a last line that has no line end. */
  async end(): Promise<void> {
    await this.read((reader) => reader.end().events, true);
    this.noteConsumed("taken");
  }

  /** Throws if rows are being held back until a later one shows how to read them, since none may come for hours. */
  checkSettled(): void {
    this.reader.file.checkSettled();
  }

  private async read(step: (reader: LogReader) => ReadEvent[], ends: boolean = false): Promise<void> {
    this.giveOut(step);
    while (this.reader.file.revised) {
      const chunks = this.source.again(this.hash.bytes);
      if (!chunks) {
        throw new CbacoError(
          `${this.source.file.name}: a row shows that the columns or the dates were misread so far`,
          {
            hint: "say how to read them, with --map, --time-format or --decimal",
          },
        );
      }
      this.reader = this.readerWith(this.reader.file.conventions);
      for await (const chunk of chunks) this.giveOut((reader) => reader.push(chunk));
      if (ends) this.giveOut(step);
    }
  }

  private giveOut(step: (reader: LogReader) => ReadEvent[]): void {
    const { file } = this.reader;
    let events: ReadEvent[] | undefined;
    try {
      events = step(this.reader);
    } finally {
      events ??= file.events.splice(0);
      if (!file.revised && !file.holdsRowsBack) this.takeNew(events);
    }
  }

  private takeNew(events: readonly ReadEvent[]): void {
    const { file } = this.reader;
    const before = this.taken;
    if (file.rows <= before.rows) return;
    const { rows } = file;
    const { skipped, filtered, badRows } = file.counts;
    this.taken = { rows, skipped, filtered };
    const fresh = events.filter(({ number }) => number > before.rows);
    for (const event of fresh) event.number -= before.rows;
    const remarks = badRows.slice(Math.max(this.remarks, before.skipped));
    this.remarks = badRows.length;
    this.source.take({
      events: fresh,
      rows: rows - before.rows,
      skipped: Math.max(0, skipped - before.skipped),
      filtered: Math.max(0, filtered - before.filtered),
      clock: file.clock,
      remarks: remarks.map(({ line, message }) => `${this.source.file.name}:${line}: ${message}`),
    });
    // If a bad row stops the run now, the state must know that these rows of the chunk were taken.
    this.noteConsumed("left");
  }

  private noteConsumed(lastLine: "taken" | "left"): void {
    const { file } = this.reader;
    if (file.rows < this.taken.rows) return;
    const unfinished = lastLine === "left" || this.hash.endsInsideLine;
    this.consumed = { ...this.hash.content(), ...this.taken, lastLine: unfinished ? lastLine : undefined };
  }

  private readerWith(conventions: Conventions | undefined): LogReader {
    const reader = new LogReader({ ...this.source.file, conventions }, this.options);
    if (this.source.header) reader.push(this.source.header);
    return reader;
  }
}
