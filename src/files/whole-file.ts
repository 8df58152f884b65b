// Writes a file whole or not at all, and leaves nothing else behind, even when the run is interrupted.
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError, systemCode } from "./system-error.js";

const PIECE = 1 << 20;
const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * A file that appears under its name only once it is complete. Until then its content is in a file with no name,
 * which the system removes however the run ends.
 */
export class WholeFile {
  private readonly descriptor: number;
  private readonly target: string;
  /** The name under which the content is made ready. None for a device or a pipe, which is never replaced. */
  private readonly draft: string | undefined;
  private readonly mode: number | undefined;
  private open = true;

  constructor(private readonly path: string) {
    try {
      const old = statSync(path, { throwIfNoEntry: false });
      this.target = old?.isFile() ? realpathSync(path) : path;
      this.mode = old?.mode;
      if (old && !old.isFile()) {
        this.descriptor = openSync(path, "w");
        return;
      }
      const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
      this.draft = join(dirname(this.target), `.${basename(this.target).slice(0, 60)}.${unique}.tmp`);
      this.descriptor = openSync(`${this.draft}~`, "wx+", 0o600);
      rmSync(`${this.draft}~`);
    } catch (error) {
      throw fileError(error, "write", path);
    }
  }

  write(bytes: Uint8Array): void {
    try {
      writeAll(this.descriptor, bytes);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }

  commit(): void {
    const { draft } = this;
    try {
      if (draft === undefined) return;
      deferInterrupts();
      this.copyTo(draft);
      renameSync(draft, this.target);
    } catch (error) {
      rmSync(draft as string, { force: true });
      throw fileError(error, "write", this.path);
    } finally {
      this.discard();
    }
  }

  /** Leaves the old file as it was. Harmless after `commit`. */
  discard(): void {
    if (this.open) closeSync(this.descriptor);
    this.open = false;
  }

  private copyTo(path: string): void {
    const copy = openSync(path, "wx");
    try {
      if (this.mode !== undefined) fchmodSync(copy, this.mode);
      const piece = Buffer.allocUnsafe(PIECE);
      for (let at = 0, length = 1; length > 0; at += length) {
        length = readSync(this.descriptor, piece, 0, PIECE, at);
        writeAll(copy, piece.subarray(0, length));
      }
      fsyncSync(copy);
    } finally {
      closeSync(copy);
    }
  }
}

/** An interrupt that has a listener waits for the code that is running. It then ends the process as it would have. */
function deferInterrupts(): void {
  const free = INTERRUPTS.filter((signal) => process.listenerCount(signal) === 0);
  const release = (): void => {
    for (const signal of free) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of free) process.on(signal, interrupt);
  // Signals are delivered between two rounds of the event loop.
  setImmediate(() => setImmediate(release));
}

export function writeWhole(path: string, content: string | Uint8Array): void {
  const file = new WholeFile(path);
  try {
    file.write(typeof content === "string" ? Buffer.from(content) : content);
    file.commit();
  } finally {
    file.discard();
  }
}

/** Writes without returning to the event loop, so that a slow reader holds us back and nothing piles up in memory. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
