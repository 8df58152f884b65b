import { CbacoError } from "../source/error.js";
import type { Clock, EventSink, HistoryEvent } from "../source/event.js";
import { StartAgain } from "./convention.js";
import { HistoryFile } from "./history-file.js";
import type { ReplayOptions } from "./options.js";
import { Pass } from "./pass.js";
import { Sorter } from "./sort/sorter.js";

export type { ReplayOptions } from "./options.js";

const EVENTS_BETWEEN_REPORTS = 1 << 14;

export interface Replayed<Sink> {
  readonly sink: Sink;
  readonly clock: Clock;
  readonly events: number;
  readonly skipped: number;
  /** Lines for standard error. */
  readonly notes: string[];
  /** The wanted attributes that no event has. */
  readonly absentAttributes: string[];
}

class OutOfOrder extends Error {}

/**
 * Feeds the events of some files to a sink, in time order. It streams on the hope that they are in order and as they
 * first seem. When not, it calls `start` again for a fresh sink, so a sink must show nothing before the end.
 */
export async function replayHistory<Sink extends EventSink>(
  paths: readonly string[],
  options: ReplayOptions,
  start: (clock: Clock) => Sink,
): Promise<Replayed<Sink>> {
  if (paths.length === 0) throw new CbacoError("no history was given");
  if (paths.indexOf("-") !== paths.lastIndexOf("-")) throw new CbacoError("standard input, `-`, can be read only once");
  const files = paths.map((path) => new HistoryFile(path, options, paths.length === 1));
  try {
    for (let sorting = false; ; ) {
      try {
        return await new Replay(files, options, start, sorting ? new Sorter() : undefined).run();
      } catch (error) {
        if (error instanceof OutOfOrder) sorting = true;
        else if (!(error instanceof StartAgain)) throw error;
      }
    }
  } finally {
    for (const file of files) file.input.close();
  }
}

class Replay<Sink extends EventSink> extends Pass {
  private sink: Sink | undefined;
  private latest = Number.NEGATIVE_INFINITY;
  private readonly size: number;
  private sizeDone = 0;
  private file: HistoryFile | undefined;
  private reported = 0;

  constructor(
    private readonly files: readonly HistoryFile[],
    options: ReplayOptions,
    private readonly start: (clock: Clock) => Sink,
    private readonly sorter: Sorter | undefined,
  ) {
    super(options);
    this.size = files.reduce((sum, { input }) => sum + (input.size ?? Number.NaN), 0);
  }

  async run(): Promise<Replayed<Sink>> {
    try {
      for (const file of this.files) {
        this.file = file;
        await file.read(this);
        this.sizeDone += file.input.size ?? 0;
      }
      const clock = this.clock ?? (this.files[0] as HistoryFile).clock("seconds");
      const sink = this.sink ?? this.start(clock);
      if (this.sorter) this.feedSorted(this.sorter, sink);
      const absentAttributes = this.options.attributes.filter((_, at) => !this.present[at]).map(({ name }) => name);
      return { sink, clock, events: this.events, skipped: this.skipped, notes: this.notes, absentAttributes };
    } finally {
      this.sorter?.close();
    }
  }

  take(event: HistoryEvent): void {
    if (this.sorter) {
      this.sorter.add(event);
      return;
    }
    if (event.time < this.latest && !this.options.anyOrder) throw new OutOfOrder();
    this.latest = event.time;
    this.sink ??= this.start(this.clock as Clock);
    this.sink.feed(event);
  }

  advance(): void {
    if (this.rows - this.reported < EVENTS_BETWEEN_REPORTS) return;
    this.reported = this.rows;
    const read = (this.sizeDone + (this.file as HistoryFile).input.position) / this.size;
    // When sorting, reading is the first half of the work.
    this.options.onProgress?.(this.events, Number.isNaN(read) ? undefined : this.sorter ? read / 2 : read);
  }

  private feedSorted(sorter: Sorter, sink: Sink): void {
    const [first, second] = this.files as [HistoryFile, HistoryFile?];
    this.note(second ? "merged the files by time" : `${first.input.name}: not in time order, so it was sorted`);
    let fed = 0;
    sorter.drain((event) => {
      sink.feed(event);
      if (++fed % EVENTS_BETWEEN_REPORTS === 0) this.options.onProgress?.(this.events, (1 + fed / this.events) / 2);
    });
  }
}
