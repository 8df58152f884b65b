import { closeSync, openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "./system-error.js";
import { writeAll } from "./whole-file.js";

/** Temporary space on disk. It loses its name as soon as it is open, so not even a killed run leaves it behind. */
export class ScratchFile {
  size = 0;
  private readonly descriptor: number;

  constructor() {
    const path = join(tmpdir(), `cbaco-${process.pid}-${Math.random().toString(36).slice(2)}`);
    try {
      this.descriptor = openSync(path, "ax+", 0o600);
      unlinkSync(path);
    } catch (error) {
      throw scratchError(error);
    }
  }

  append(bytes: Uint8Array): void {
    try {
      writeAll(this.descriptor, bytes);
    } catch (error) {
      throw scratchError(error);
    }
    this.size += bytes.length;
  }

  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, position));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

function scratchError(error: unknown): Error {
  return fileError(error, "write", `a temporary file in ${tmpdir()} (TMPDIR chooses the folder)`);
}
