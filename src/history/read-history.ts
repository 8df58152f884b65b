// The first stage of a run: reads the files of a history into events, in the order of the input.
import { Input } from "../files/input.js";
import { MINUTE } from "../source/dates/calendar.js";
import { CbacoError } from "../source/error.js";
import type { Conventions } from "./conventions.js";
import { Copies } from "./copies.js";
import { historyPaths, logChooser } from "./history-files.js";
import type { ReplayOptions } from "./options.js";
import type { ReadEvent } from "./read-event.js";
import { type Batch, type FilePart, FileReader } from "./read-file.js";
import { type OpenRequests, Requests } from "./requests.js";
import { type FileReport, type FileToRead, mixedTimes } from "./rows/file-events.js";
import { Tally } from "./tally.js";
import { HistoryClock } from "./times/time-reader.js";

/** A thread takes as long to start as reading this many bytes does. A gzipped byte counts for ten, and a file for 20,000. */
const WORTH_A_THREAD = 24 << 20;
const MOST_THREADS = 4;

/** Events of a history, with their numbers in it. */
export interface Events {
  readonly events: readonly ReadEvent[];
  /** Of equal times, the later row comes first. */
  readonly reversed: boolean;
}

export interface HistoryFile {
  readonly path: string;
  readonly input: Input;
  /** With what earlier passes have learnt. */
  file: FileToRead;
}

/** For one pass over a history whose start earlier runs have read. */
export interface Continuation {
  /** How many rows those runs have numbered. */
  readonly rows: number;
  readonly requests: Requests;
  /** The requests with no answer from before this time are given up at the end. A later run may answer the others. */
  readonly unansweredBefore: number;
  /** The events of a batch that are new, numbered from 1 among the file's new rows. */
  newEvents(file: HistoryFile, batch: Batch): ReadEvent[];
  /** A file's report, with the counts of its new rows alone. */
  newPart(file: HistoryFile, report: FileReport): FileReport;
}

/** What a pass has learnt of the history as a whole. */
interface Lessons {
  /** The requests that were left open by files that came newest first, as `audit.log` does before `audit.log.1`. */
  leftOpen?: OpenRequests;
}

/** The files of a history. They can be read any number of times, and each pass knows what those before it learnt. */
export class History {
  private readonly lessons: Lessons = {};

  constructor(
    readonly files: readonly HistoryFile[],
    private readonly options: ReplayOptions,
  ) {}

  static async open(given: readonly string[], options: ReplayOptions): Promise<History> {
    const paths = historyPaths(given);
    const logsFor = await logChooser(options.logs);
    const files = paths.map((path) => {
      const input = new Input(path, options.tap);
      const file = { name: input.name, logs: logsFor(path), alone: paths.length === 1 };
      return { path, input, file };
    });
    return new History(files, options);
  }

  pass(continuation?: Continuation): Pass {
    return new Pass(this.files, this.options, this.lessons, continuation);
  }

  close(): void {
    for (const { input } of this.files) input.close();
  }
}

/** One reading of all the files. */
export class Pass {
  readonly tally = new Tally();
  readonly copies = new Copies();
  /** It reads times as the first file with an event writes them. */
  clock: HistoryClock | undefined;
  events = 0;
  /** How much of the history has been read. Unknown for a pipe. */
  fraction: number | undefined;
  /** A late row showed that events already given were misread. The pass has stopped, and the next will know better. */
  revised = false;
  private clockFile: HistoryFile | undefined;
  /** Of the file that is being read. */
  private first: ReadEvent | undefined;
  private last: ReadEvent | undefined;
  /** Of the files of requests: the latest time at which one starts, and whether a later one ended by then. */
  private latestStart = Number.NEGATIVE_INFINITY;
  private newestFirst = false;

  constructor(
    private readonly files: readonly HistoryFile[],
    private readonly options: ReplayOptions,
    private readonly lessons: Lessons,
    private readonly continuation?: Continuation,
  ) {}

  async *read(): AsyncGenerator<Events> {
    const { files, tally, lessons, continuation } = this;
    const requests = continuation?.requests ?? new Requests();
    if (lessons.leftOpen) requests.expectLaterLinesFirst(lessons.leftOpen);
    const size = files.reduce((sum, { input }) => sum + input.knownSize, 0);
    let sizeDone = 0;
    let at = 0;
    for await (const part of await this.parts()) {
      const current = files[at] as HistoryFile;
      if (part.kind === "revised") {
        current.file = { ...current.file, conventions: part.conventions };
        this.revised = true;
        return;
      }
      if (part.kind === "end") {
        tally.add(continuation?.newPart(current, part.report) ?? part.report);
        this.endFile(current.input, part.report.rows);
        this.options.onFile?.(part.report);
        sizeDone += current.input.size ?? 0;
        at++;
        continue;
      }
      this.followClock(part.clock, current);
      this.first ??= part.events[0];
      this.last = part.events.at(-1) ?? this.last;
      const read = continuation?.newEvents(current, part) ?? part.events;
      // Each file numbers its own rows, so that files can be read side by side.
      const rowsBefore = tally.rows + (continuation?.rows ?? 0);
      if (rowsBefore > 0) for (const event of read) event.number += rowsBefore;
      const events = read.filter((event) => requests.counts(event));
      this.events += events.length;
      this.fraction = Number.isNaN(size) ? undefined : (sizeDone + part.position) / size;
      yield { events, reversed: part.reversed };
    }
    if (this.newestFirst && !lessons.leftOpen) {
      const { open } = requests;
      lessons.leftOpen = open;
      this.revised = open.waiting.length + open.counted.length > 0;
      if (this.revised) return;
    }
    const events = requests.unanswered(continuation?.unansweredBefore);
    this.events += events.length;
    yield { events, reversed: false };
  }

  private endFile(input: Input, rows: number): void {
    const { first, last, latestStart } = this;
    this.first = undefined;
    this.last = undefined;
    if (!first || !last) return;
    this.copies.add(input, rows, first, last);
    if (!first.request) return;
    // Lines are a little out of order, so one file may end just after the next one starts.
    this.newestFirst ||= first.time < latestStart && last.time < latestStart + MINUTE;
    this.latestStart = Math.max(latestStart, first.time);
  }

  private async parts(): Promise<AsyncIterable<FilePart>> {
    const { files } = this;
    const count = await threadsFor(files, this.options);
    if (count === 0) return this.partsInTurn();
    const { partsFromThreads } = await import("./threads/threads.js");
    const options = { ...this.options, onFile: undefined, onProgress: undefined };
    const plain = files.map(({ path, input, file }) => ({ path, size: input.size, file }));
    return partsFromThreads(plain, options, count);
  }

  private async *partsInTurn(): AsyncGenerator<FilePart> {
    // For each `log`, the times of its last file that named no year.
    const neighbours = new Map<unknown, Conventions["neighbour"]>();
    const reader = new FileReader(this.options);
    for (const { input, file } of this.files) {
      const neighbour = neighbours.get(file.logs[0]) ?? file.conventions?.neighbour;
      for await (const part of reader.read(input, { ...file, conventions: { ...file.conventions, neighbour } })) {
        if (part.kind === "end" && part.report.yearless) neighbours.set(file.logs[0], part.report.yearless);
        yield part;
      }
    }
  }

  private followClock(settings: Batch["clock"], file: HistoryFile): void {
    this.clock ??= new HistoryClock(settings);
    this.clockFile ??= file;
    if (file === this.clockFile) this.clock.learn(settings);
    if (settings.kind === this.clock.kind) return;
    const { cause, hint } = mixedTimes("this time", settings.kind);
    throw new CbacoError(`${file.input.name}:${settings.line}: ${cause}`, { hint });
  }
}

/** How many threads should read, if any but this one. */
async function threadsFor(files: readonly HistoryFile[], options: ReplayOptions): Promise<number> {
  const work = files.reduce(
    (sum, { path, input }) => sum + 20_000 + input.knownSize * (/\.(?:gz|xlsx|parquet)$/i.test(path) ? 10 : 1),
    0,
  );
  // A pipe can be read only here, a tap must see the bytes here, and a year runs on from one file to the next.
  const yearless =
    files.length > 1 && (options.year !== undefined || options.logs?.some(({ settings }) => settings.year));
  if (!options.threads || !(work >= WORTH_A_THREAD) || options.tap || yearless) return 0;
  const cores = (await import("node:os")).availableParallelism();
  return cores < 2 ? 0 : Math.min(cores, files.length, MOST_THREADS);
}
