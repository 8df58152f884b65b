// Replays the part of a history that earlier runs have not read, and moves the bookmark past it.
import { realpathSync } from "node:fs";
import { basename } from "node:path";
import { CbacoError } from "../../source/error.js";
import type { Clock, EventSink } from "../../source/event.js";
import { entry } from "../../source/multimap.js";
import { counted } from "../../source/wording.js";
import { historyPaths } from "../history-files.js";
import { type ReplayOptions, withDefaults } from "../options.js";
import type { ReadEvent } from "../read-event.js";
import type { Batch } from "../read-file.js";
import { type Continuation, History, type HistoryFile } from "../read-history.js";
import { type Replayed, replayFiles } from "../replay.js";
import type { Requests } from "../requests.js";
import type { FileReport } from "../rows/file-events.js";
import { type ClockSettings, HistoryClock } from "../times/time-reader.js";
import {
  type Bookmark,
  checkSameKind,
  conventionsFor,
  flagsToRemember,
  loadEvents,
  unansweredBefore,
  withConventions,
} from "./bookmark.js";
import { type ConsumedFile, ConsumedFiles, firstBytes, type Identified, type RowCounts } from "./consumed.js";
import { FileFingerprints, latestFiles, type RecentFile } from "./repeats.js";

export interface RestOptions extends ReplayOptions {
  readonly bookmark: Bookmark;
  /** In microseconds. */
  readonly lateness: number;
  /** The state file, which is no log even if it lies in a folder of logs. */
  readonly stateFile: string | undefined;
}

export interface ReplayedRest<Sink> extends Replayed<Sink> {
  /** Its `unjudged` is still that of the run before. */
  readonly bookmark: Bookmark;
  readonly requests: Requests;
}

/** A file with something new in it. */
interface NewFile extends HistoryFile {
  readonly known: Identified;
  /** The rows after `known.taken` that repeat the events of an earlier file, in order. */
  repeated: readonly number[];
}

/** What is taken of a file whose rows another file gives. It is still read, so that the state knows it too. */
const ALL_ROWS: RowCounts = { rows: Infinity, skipped: Infinity, filtered: Infinity, ties: Infinity };

export async function replayRest<Sink extends EventSink>(
  given: readonly string[],
  options: RestOptions,
  start: (clock: Clock) => Sink,
): Promise<ReplayedRest<Sink>> {
  const { bookmark, stateFile, lateness, ...reading } = options;
  const isState = (path: string): boolean =>
    stateFile !== undefined && basename(path) === basename(stateFile) && realpathSync(path) === realpathSync(stateFile);
  const paths = historyPaths(given, bookmark.rows > 0).filter((path) => !isState(path));
  const all = paths.length > 0 ? await History.open(paths, reading) : new History([], reading);
  try {
    const consumed = new ConsumedFiles(bookmark.files);
    const present = new Set<string>();
    const distinct: NewFile[] = [];
    for (const each of all.files) {
      const known = await consumed.identify(each.input.chunks());
      if (!present.has(known.content.digest)) distinct.push({ ...each, known, repeated: [] });
      present.add(known.content.digest);
    }
    const outgrown = await outgrownAmong(distinct);
    const fresh = distinct
      .filter(({ known }) => !known.consumed)
      .map((each) =>
        outgrown.has(each.known.content.digest) ? { ...each, known: { ...each.known, taken: ALL_ROWS } } : each,
      );
    const replay = async (remembers: boolean): Promise<ReplayedRest<Sink>> => {
      const flags = withDefaults(reading, remembers ? bookmark.flags : { timezone: bookmark.flags.timezone });
      const files = fresh.map((each): NewFile => {
        const conventions = remembers ? conventionsFor(bookmark, each.file) : undefined;
        return { ...each, file: { ...each.file, alone: false, conventions } };
      });
      const read = await replayNew(files, { ...flags, bookmark, stateFile, lateness }, present, start);
      for (const file of read.pass.consumed) consumed.add(file);
      const old = all.files.length - files.filter(({ known }) => known.taken !== ALL_ROWS).length;
      const notes = [...read.notes, ...(old > 0 ? [`${counted(old, "file has", "files have")} nothing new`] : [])];
      const moved = { ...read.pass.bookmark(), files: consumed.list(), flags: flagsToRemember(flags) };
      return { ...read, notes, bookmark: moved, requests: read.pass.requests };
    };
    // A file that does not fit what was remembered may be of another kind, which can speak for itself.
    return await replay(true).catch((error: unknown) => {
      if (!(error instanceof CbacoError) || bookmark.rows === 0) throw error;
      return replay(false).catch(() => Promise.reject(error));
    });
  } finally {
    all.close();
  }
}

/** The digests of the new files that another of these files starts with, as a log does with an earlier copy of itself. */
async function outgrownAmong(files: readonly NewFile[]): Promise<Set<string>> {
  const contents = files.flatMap(({ known }) =>
    known.consumed || known.endsInsideLine || known.isClosed ? [] : known.content,
  );
  const starts = new ConsumedFiles(contents.map((content) => ({ ...content, rows: 0 })));
  const outgrown = new Set<string>();
  for (const { input, known } of files) {
    if (!starts.mayHoldStartOf(known)) continue;
    const { start } = await starts.identify(firstBytes(input.chunks(), known.content.bytes - 1));
    if (start) outgrown.add(start.digest);
  }
  return outgrown;
}

/** Reads the files, and once more if some prove to repeat earlier ones. */
async function replayNew<Sink extends EventSink>(
  files: readonly NewFile[],
  options: RestOptions,
  present: ReadonlySet<string>,
  start: (clock: Clock) => Sink,
): Promise<Replayed<Sink> & { readonly pass: ContinuedPass }> {
  const { bookmark, stateFile, lateness, ...reading } = options;
  let pass!: ContinuedPass;
  const continuation = (): Continuation => {
    pass = new ContinuedPass(options, present);
    return pass;
  };
  const startOn = (clock: Clock): Sink =>
    start(pass.clock || !bookmark.clock ? clock : new HistoryClock(bookmark.clock));
  const history = new History(files, { ...reading, keepIds: true });
  let read = await replayFiles(history, reading, startOn, continuation);
  if (pass.foundRepeats) read = await replayFiles(history, reading, startOn, continuation);
  const notes = files.flatMap(({ input, repeated: { length } }) =>
    length > 0 ? `${input.name}: left out ${counted(length, "event")} that an earlier file had too` : [],
  );
  const warnings = files.flatMap(({ input, known }) =>
    known.tookHalfLine
      ? {
          message: `${input.name}: an earlier run took its last line while that was half written, and this one took it whole`,
        }
      : [],
  );
  return { ...read, pass, notes: [...read.notes, ...notes], warnings: [...read.warnings, ...warnings] };
}

/** One reading of the new files. It leaves out the rows that were taken before, and numbers the others without gaps. */
class ContinuedPass implements Continuation {
  readonly rows: number;
  readonly requests: Requests;
  readonly consumed: ConsumedFile[] = [];
  /** Of the first file with an event. */
  clock: ClockSettings | undefined;
  /** Some rows that were passed on repeat an earlier file. The next pass will leave them out. */
  foundRepeats = false;
  private newRows = 0;
  private latest = Number.NEGATIVE_INFINITY;
  private conventions: Bookmark["conventions"];
  private readonly foundColumns: Set<string>;
  private readonly fingerprints = new Map<NewFile, FileFingerprints>();
  private readonly recent: RecentFile[] = [];
  private readonly outgrown = new Set<string>();

  constructor(
    private readonly options: RestOptions,
    private readonly present: ReadonlySet<string>,
  ) {
    const { bookmark, attributes } = options;
    this.rows = bookmark.rows;
    this.requests = loadEvents({ ...bookmark.unjudged, held: [] }, attributes).requests;
    this.conventions = bookmark.conventions;
    this.foundColumns = new Set(bookmark.foundColumns);
  }

  get unansweredBefore(): number {
    return unansweredBefore(this.latest, this.options.lateness);
  }

  newEvents(file: NewFile, batch: Batch): ReadEvent[] {
    checkSameKind(this.options.bookmark.clock, batch.clock, file.input.name);
    this.clock ??= batch.clock;
    const fingerprints = entry(this.fingerprints, file, () => new FileFingerprints());
    const { known, repeated } = file;
    let passed = 0;
    return batch.events.filter((event) => {
      fingerprints.add(event);
      while ((repeated[passed] ?? Number.POSITIVE_INFINITY) < event.number) passed++;
      if (event.number <= known.taken.rows || event.number === repeated[passed]) return false;
      event.number -= known.taken.rows + passed;
      this.latest = Math.max(this.latest, event.time);
      return true;
    });
  }

  newPart(file: NewFile, report: FileReport): FileReport {
    const { content, taken, endsInsideLine } = file.known;
    const { rows, skipped, filtered, ties } = report;
    const counts = { rows, skipped: skipped || undefined, filtered: filtered || undefined, ties: ties || undefined };
    this.consumed.push({ ...content, ...counts, lastLine: endsInsideLine ? "taken" : undefined });
    this.compareWithRecent(file);
    const shown = { ...report.conventions, neighbour: report.yearless };
    this.conventions = withConventions(this.conventions, file.file, shown);
    for (const { key, problem } of report.namedColumns) if (!problem) this.foundColumns.add(key);
    // JSON leaves out a key that has no value, so on a quiet day a column may be missing from every event.
    const mayLack = report.conventions.columns !== undefined;
    const part = {
      ...report,
      rows: Math.max(0, rows - taken.rows - file.repeated.length),
      skipped: Math.max(0, skipped - (taken.skipped ?? 0)),
      filtered: Math.max(0, filtered - (taken.filtered ?? 0)),
      ties: Math.max(0, ties - (taken.ties ?? 0)),
      namedColumns: report.namedColumns.filter(({ key }) => !(mayLack && this.foundColumns.has(key))),
    };
    this.newRows += part.rows;
    return part.skipped > 0 ? part : { ...part, badRows: [] };
  }

  /** After this pass, but for its `files` and `flags`. */
  bookmark(): Bookmark {
    const { bookmark } = this.options;
    const kept = bookmark.recent.filter(({ digest }) => !this.outgrown.has(digest));
    return {
      ...bookmark,
      rows: this.rows + this.newRows,
      recent: latestFiles([...kept, ...this.recent]),
      clock: this.clock ?? bookmark.clock,
      conventions: this.conventions,
      foundColumns: [...this.foundColumns],
    };
  }

  private compareWithRecent(file: NewFile): void {
    const { content, start, taken, isClosed } = file.known;
    const fingerprints = this.fingerprints.get(file);
    this.fingerprints.delete(file);
    const name = basename(file.path);
    const own = fingerprints?.save(name, content.digest);
    if (start) this.outgrown.add(start.digest);
    if (own) this.recent.push(own);
    if (!fingerprints || file.repeated.length > 0) return;
    const others = this.options.bookmark.recent.filter(({ digest }) => digest !== start?.digest);
    file.repeated = fingerprints.repeatedRows(isClosed ? name : undefined, taken.rows, others, this.present);
    this.foundRepeats ||= file.repeated.length > 0;
  }
}
