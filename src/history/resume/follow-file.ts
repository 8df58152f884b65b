// Follows a log file for ever, through rotation and truncation, and also through those that happened between two runs.
import { GrowingFile, onChange, type RotatedFile, rotatedFiles } from "../../files/growing-file.js";
import { Input } from "../../files/input.js";
import { CbacoError } from "../../source/error.js";
import { firstBytes, type Identified } from "./consumed.js";
import type { LiveHistory, Pace } from "./live-history.js";
import { type LogStream, START_BYTES } from "./log-stream.js";

/** A writer may add to a rotated file for a moment, so that is looked at again after so many milliseconds. */
const SECOND_LOOK = 2000;

export class FileFollower {
  private file: GrowingFile | undefined;
  /** The digest of what was read of a file that may have had more, until some file proves to start with it. */
  private unfinished: string | undefined;
  /** Why a rotated file could not be read at the last look. */
  private unreadable: string | undefined;
  private secondLook = Number.POSITIVE_INFINITY;

  constructor(
    private readonly path: string,
    private readonly history: LiveHistory,
  ) {}

  /** It pauses after each piece, and whenever there is no more. It never ends by itself. */
  async *follow(wake: () => void): AsyncGenerator<Pace> {
    const { history, path } = this;
    const { rotated, current } = history.following;
    this.unfinished = rotated && current?.digest;
    // What was rotated before the first run is not part of the history.
    if (!rotated) history.note({ rotated: rotatedFiles(path).map(stampOf) });
    let halfLine = false;
    const stopWaking = onChange(path, wake);
    try {
      for (let first = true; ; first = false) {
        const stream = yield* this.open();
        if (this.unfinished !== undefined && halfLine) history.skipHalfLine(`${path} was truncated inside a line`);
        if (this.unfinished !== undefined && first) {
          const message = `${path} is not the file that the last run read, and that one is not beside it`;
          history.sink.warn({ message, hint: "if it had more lines, give it to `cbaco simulate` with this state" });
        }
        const end = yield* this.read(stream);
        this.unfinished = end === "truncated" ? stream.consumed?.digest : undefined;
        halfLine = stream.endsInsideLine;
        if (end === "truncated") history.close(stream);
        else await history.finish(stream);
        history.note({ current: undefined });
      }
    } finally {
      stopWaking();
      this.file?.close();
    }
  }

  /** Waits until the path names a file with something in it. Whatever was rotated before that file comes first. */
  private async *open(): AsyncGenerator<Pace, LogStream> {
    const { history, path } = this;
    for (let first = true; ; first = false) {
      this.file?.close();
      this.file = undefined;
      const file = GrowingFile.open(path);
      this.file = file;
      const [top = Buffer.alloc(0)] = file?.chunks() ?? [];
      const ready = file && history.canOpen(top);
      if (first || ready) this.secondLook = Date.now() + SECOND_LOOK;
      if (first || ready || this.isTimeForSecondLook()) yield* this.readRotated();
      if (!ready) yield "caught up";
      // Reading those may have taken long, and this one may be among them by now.
      else if (!file.isReplaced) {
        if (top[0] === 0x1f && top[1] === 0x8b) {
          throw new CbacoError(`cannot follow ${path}: it is gzipped`, { hint: "`cbaco simulate` reads whole files" });
        }
        const { start, taken } = await history.consumed.identify(file.chunks());
        this.noteStart(start);
        return history.open(path, top, { taken, again: (bytes) => file.chunks(bytes) });
      }
    }
  }

  private async *read(stream: LogStream): AsyncGenerator<Pace, "truncated" | "replaced"> {
    const file = this.file as GrowingFile;
    for (let replaced = false; ; ) {
      const chunk = file.next();
      if (chunk === "truncated") return chunk;
      if (chunk.length > 0) {
        await stream.push(chunk);
        yield "reading";
      } else if (replaced) return "replaced";
      // The writer may have added to the old file just before it moved on, so that is read once more.
      else if (file.isReplaced) replaced = true;
      else if (this.isTimeForSecondLook()) yield* this.readRotated(stream);
      else {
        stream.checkSettled();
        yield "caught up";
      }
    }
  }

  private noteStart(start: Identified["start"]): void {
    if (!start || start.digest !== this.unfinished) return;
    this.unfinished = undefined;
    this.history.note({ current: undefined });
  }

  private isTimeForSecondLook(): boolean {
    if (Date.now() < this.secondLook) return false;
    this.secondLook = Number.POSITIVE_INFINITY;
    return true;
  }

  /**
   * Reads what is new in the files that have been rotated, or have changed, since the last look.
   * @param open The log that is still being read. It may have been renamed or copied already.
   */
  private async *readRotated(open?: LogStream): AsyncGenerator<Pace> {
    const { history } = this;
    const seen = history.following.rotated ?? [];
    const since = seen.reduce((latest, [modified]) => Math.max(latest, modified), 0);
    const done: RotatedFile[] = [];
    for (const file of rotatedFiles(this.path)) {
      const { path, modified, size } = file;
      const isKnown = modified < since || seen.some((stamp) => stamp[0] === modified && stamp[1] === size);
      if (!isKnown && open && (await this.isSameLog(path, open))) continue;
      if (!isKnown && size > 0 && !(yield* this.readRest(path))) {
        this.secondLook = Date.now() + SECOND_LOOK;
        return;
      }
      done.push(file);
    }
    if (done.length > 0) history.note({ rotated: done.map(stampOf) });
  }

  /** Whether a file starts as the open log did when it was read, or as it does by now. */
  private async isSameLog(path: string, open: LogStream): Promise<boolean> {
    try {
      for await (const chunk of new Input(path).chunks()) {
        const top = chunk.subarray(0, START_BYTES);
        const [now] = this.file?.chunks(START_BYTES) ?? [];
        return [open.start, now].some((start) => start?.subarray(0, top.length).equals(top));
      }
    } catch (error) {
      // Reading the rest of it will tell of that.
      if (!(error instanceof CbacoError)) throw error;
    }
    return false;
  }

  /** Returns false if the file must be tried again, since it may be being moved or zipped just now. */
  private async *readRest(path: string): AsyncGenerator<Pace, boolean> {
    const { history } = this;
    let input: Input;
    let known: Identified;
    try {
      input = new Input(path);
      known = await history.consumed.identify(input.chunks());
    } catch (error) {
      if (!(error instanceof CbacoError)) throw error;
      if (this.unreadable === error.message) history.sink.warn(error);
      const again = this.unreadable !== error.message;
      this.unreadable = error.message;
      return !again;
    }
    this.noteStart(known.start);
    if (known.consumed) return true;
    let stream: LogStream | undefined;
    for await (const chunk of input.chunks()) {
      const again = (bytes: number): AsyncIterable<Buffer> => firstBytes(new Input(path).chunks(), bytes);
      stream ??= history.open(path, chunk, { taken: known.taken, again });
      await stream.push(chunk);
      yield "reading";
    }
    if (stream) await history.finish(stream);
    return true;
  }
}

function stampOf({ modified, size }: { modified: number; size: number }): [number, number] {
  return [modified, size];
}
