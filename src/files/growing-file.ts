// Reads a file that another program keeps adding to, and notices when that truncates it or puts a new one in its place.
import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync, watch } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { fileError, systemCode } from "./system-error.js";

const CHUNK = 1 << 16;
/** So many of the last bytes are read again each time, since a truncated file may have grown back by then. */
const OVERLAP = 1024;
/** What rotation adds to a name: a number or a date. */
const STAMP = /^[._-]\d[\dT._:-]*$/;

export class GrowingFile {
  private position = 0;
  private last: Buffer = Buffer.alloc(0);

  private constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {}

  /** Undefined if there is no such file now. */
  static open(path: string): GrowingFile | undefined {
    try {
      return new GrowingFile(path, openSync(path, "r"));
    } catch (error) {
      if (systemCode(error) === "ENOENT") return undefined;
      throw fileError(error, "read", path);
    }
  }

  /** Whether its path names another file, and the writer has moved on to that. */
  get isReplaced(): boolean {
    try {
      const named = statSync(this.path, { bigint: true, throwIfNoEntry: false });
      const own = fstatSync(this.descriptor, { bigint: true });
      return named !== undefined && named.size > 0 && (named.ino !== own.ino || named.dev !== own.dev);
    } catch (error) {
      throw fileError(error, "read", this.path);
    }
  }

  /** The next bytes, which are none at the end of the file. */
  next(): Buffer | "truncated" {
    const { last } = this;
    const bytes = this.read(this.position - last.length, last.length + CHUNK);
    if (!bytes.subarray(0, last.length).equals(last)) return "truncated";
    this.position += bytes.length - last.length;
    if (bytes.length > last.length) this.last = bytes.subarray(-OVERLAP);
    return bytes.subarray(last.length);
  }

  /** From the start, without moving on. */
  *chunks(length: number = Number.POSITIVE_INFINITY): Generator<Buffer> {
    for (let at = 0; at < length; ) {
      const chunk = this.read(at, Math.min(CHUNK, length - at));
      if (chunk.length === 0) return;
      at += chunk.length;
      yield chunk;
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private read(position: number, length: number): Buffer {
    try {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, fstatSync(this.descriptor).size - position)));
      return bytes.subarray(0, bytes.length && readSync(this.descriptor, bytes, 0, bytes.length, position));
    } catch (error) {
      throw fileError(error, "read", this.path);
    }
  }
}

/**
 * Calls back when a file may have changed, where the system tells of that. On a network's disk it does not.
 * @returns What ends this.
 */
export function onChange(path: string, changed: () => void): () => void {
  try {
    const watcher = watch(dirname(path), (_, name) => name === basename(path) && changed());
    watcher.on("error", () => watcher.close());
    return () => watcher.close();
  } catch {
    return () => {};
  }
}

export interface RotatedFile {
  readonly path: string;
  /** In milliseconds. */
  readonly modified: number;
  readonly size: number;
}

/** The files beside `app.log` with names such as `app.log.1`, `app.log-20260301.gz` and `app.2.log`, the oldest first. */
export function rotatedFiles(path: string): RotatedFile[] {
  const [folder, name, extension] = [dirname(path), basename(path), extname(path)];
  const stem = basename(name, extension);
  const isRotated = (other: string): boolean =>
    (other.startsWith(name) && (STAMP.test(other.slice(name.length)) || other === `${name}.old`)) ||
    (other.startsWith(stem) && other.endsWith(extension) && STAMP.test(basename(other, extension).slice(stem.length)));
  try {
    const files = readdirSync(folder).flatMap((other) => {
      if (!isRotated(other.replace(/\.gz$/, ""))) return [];
      const status = statSync(join(folder, other), { throwIfNoEntry: false });
      return status?.isFile() ? { path: join(folder, other), modified: status.mtimeMs, size: status.size } : [];
    });
    // Of two that were written in the same instant, `.2` is older than `.1`.
    return files.sort((a, b) => a.modified - b.modified || b.path.localeCompare(a.path, "en", { numeric: true }));
  } catch (error) {
    throw fileError(error, "read", folder);
  }
}
