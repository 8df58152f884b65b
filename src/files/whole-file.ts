import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError, systemCode } from "./system-error.js";

/** A file that appears under its name only once it is complete. */
export class WholeFile {
  private readonly descriptor: number;
  private readonly target: string;
  /** None for a device or a pipe, which must be written to and never replaced. */
  private readonly draft: string | undefined;
  private open = true;

  constructor(private readonly path: string) {
    try {
      const old = statSync(path, { throwIfNoEntry: false });
      const direct = old !== undefined && !old.isFile();
      this.target = old?.isFile() ? realpathSync(path) : path;
      const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
      this.draft = direct
        ? undefined
        : join(dirname(this.target), `.${basename(this.target).slice(0, 60)}.${unique}.tmp`);
      this.descriptor = openSync(this.draft ?? path, direct ? "w" : "wx");
      if (old?.isFile()) fchmodSync(this.descriptor, old.mode);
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
    try {
      if (this.draft) fsyncSync(this.descriptor);
      this.close();
      if (this.draft) renameSync(this.draft, this.target);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }

  /** Leaves the old file as it was. Harmless after `commit`. */
  discard(): void {
    this.close();
    if (this.draft) rmSync(this.draft, { force: true });
  }

  private close(): void {
    if (this.open) closeSync(this.descriptor);
    this.open = false;
  }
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
