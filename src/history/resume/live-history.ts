// The history that `watch` reads: the logs of one name, one after another, with their rows numbered as they arrive.
import { CbacoError } from "../../source/error.js";
import { LogReader } from "../log-reader.js";
import { type EventOptions, withDefaults } from "../options.js";
import type { ReadEvent } from "../read-event.js";
import type { Requests } from "../requests.js";
import type { FileToRead } from "../rows/file-events.js";
import type { ReadingWarning } from "../tally.js";
import type { ClockSettings } from "../times/time-reader.js";
import {
  type Bookmark,
  checkSameKind,
  conventionsFor,
  type Following,
  flagsToRemember,
  loadEvents,
  unansweredBefore,
  withConventions,
} from "./bookmark.js";
import { ConsumedFiles } from "./consumed.js";
import { LogStream, type NewRows, type StreamSource } from "./log-stream.js";

/** More may be read at once; or the log has no more for now; or it is too soon to say so. */
export type Pace = "reading" | "caught up" | "waiting";

export interface LiveSink {
  /** Comes before the first event, and again whenever more is known of how the times are written. */
  setClock(settings: ClockSettings): void;
  take(event: ReadEvent): void;
  count(counts: { readonly skipped: number; readonly filtered: number }): void;
  warn(warning: ReadingWarning): void;
}

export interface LiveOptions extends EventOptions {
  readonly bookmark: Bookmark;
  /** In microseconds. */
  readonly lateness: number;
}

export class LiveHistory {
  readonly consumed: ConsumedFiles;
  readonly requests: Requests;
  /** Its `current` is that of the run before. */
  following: Following;
  /** Grows whenever the bookmark moves. */
  changes = 0;
  private readonly options: LiveOptions;
  private readonly streams = new Set<LogStream>();
  private rows: number;
  private clock: ClockSettings | undefined;
  private conventions: Bookmark["conventions"];

  constructor(
    private readonly file: FileToRead,
    options: LiveOptions,
    readonly sink: LiveSink,
  ) {
    const { bookmark, attributes } = options;
    this.options = withDefaults(options, bookmark.flags);
    this.consumed = new ConsumedFiles(bookmark.files);
    this.requests = loadEvents({ ...bookmark.unjudged, held: [] }, attributes).requests;
    this.following = bookmark.following ?? {};
    this.rows = bookmark.rows;
    this.clock = bookmark.clock;
    this.conventions = bookmark.conventions;
  }

  note(news: Following): void {
    this.following = { ...this.following, ...news };
    this.changes++;
  }

  /** Whether enough of a log has come to `open` it. */
  canOpen(top: Buffer): boolean {
    return this.following.header === undefined ? top.length > 0 : top.includes(10);
  }

  /** @param top The log's first bytes. */
  open(name: string, top: Buffer, source: Pick<StreamSource, "taken" | "again">): LogStream {
    const file = { ...this.file, name, conventions: conventionsFor({ conventions: this.conventions }, this.file) };
    const known = Buffer.from(this.following.header ?? "", "base64");
    const header = known.length > 0 && this.rowsIn(Buffer.concat([known, firstLine(top)]), file) ? known : undefined;
    let first = true;
    const take = (rows: NewRows): void => {
      if (first && !header) this.learnHeader(stream, file);
      first = false;
      this.take(rows, name);
    };
    const stream: LogStream = new LogStream({ ...source, file, header, take }, this.options);
    this.streams.add(stream);
    return stream;
  }

  /** Takes the last line of a log that was rotated. If that was left half written, it is a bad row and no error. */
  async finish(stream: LogStream): Promise<void> {
    try {
      await stream.end();
    } catch (error) {
      if (!(error instanceof CbacoError)) throw error;
      this.skipHalfLine(error.message);
    }
    this.close(stream);
  }

  skipHalfLine(cause: string): void {
    this.sink.count({ skipped: 1, filtered: 0 });
    this.sink.warn({ message: `skipped half a line: ${cause}` });
  }

  /** No more is to be read from it. */
  close(stream: LogStream): void {
    this.streams.delete(stream);
    this.changes++;
    if (!stream.consumed) return;
    this.consumed.add(stream.consumed);
    this.conventions = withConventions(this.conventions, this.file, stream.conventions);
  }

  /** At the end of the history: a request with no answer is an attempt. */
  end(): void {
    for (const event of this.requests.unanswered()) this.sink.take(event);
  }

  /** Its `unjudged` is still that of the run before. */
  bookmark(): Bookmark {
    const open = [...this.streams].filter(({ consumed }) => consumed !== undefined);
    const [main] = open;
    return {
      ...this.options.bookmark,
      rows: this.rows,
      files: [...this.consumed.list(), ...open.flatMap(({ consumed }) => consumed ?? [])],
      clock: this.clock,
      flags: flagsToRemember(this.options),
      conventions: main ? withConventions(this.conventions, this.file, main.conventions) : this.conventions,
      following: main?.consumed
        ? { ...this.following, current: { digest: main.consumed.digest, start: main.start.toString("base64") } }
        : this.following,
    };
  }

  private take({ events, rows, skipped, filtered, clock, remarks }: NewRows, name: string): void {
    const { sink, requests } = this;
    if (clock) {
      checkSameKind(this.clock, clock, name);
      this.clock = clock;
      sink.setClock(clock);
    }
    for (const message of remarks) sink.warn({ message });
    if (skipped + filtered > 0) sink.count({ skipped, filtered });
    for (const event of events) {
      event.number += this.rows;
      if (requests.counts(event)) sink.take(event);
    }
    this.rows += rows;
    this.changes++;
    const latest = events.at(-1)?.time;
    if (latest === undefined) return;
    for (const event of requests.unanswered(unansweredBefore(latest, this.options.lateness))) sink.take(event);
  }

  private learnHeader({ start, conventions }: LogStream, file: FileToRead): void {
    const line = firstLine(start);
    const isHeader = conventions.columns === undefined && line.length > 0 && this.rowsIn(line, file) === 0;
    this.note({ header: isHeader ? line.toString("base64") : undefined });
  }

  /** How many rows some text has. Undefined if one is bad. */
  private rowsIn(text: Buffer, file: FileToRead): number | undefined {
    try {
      const reader = new LogReader(file, { ...this.options, skipBadRows: false });
      reader.push(text);
      return reader.file.rows;
    } catch (error) {
      if (error instanceof CbacoError) return undefined;
      throw error;
    }
  }
}

/** With its line end. Empty if it has none yet. */
function firstLine(bytes: Buffer): Buffer {
  return bytes.subarray(0, bytes.indexOf(10) + 1);
}
