import { closeSync, openSync, readSync, statSync } from "node:fs";
import { CbacoError } from "../source/error.js";
import { noteInput } from "./keep-inputs.js";
import { ScratchFile } from "./scratch-file.js";
import { fileError, systemCode } from "./system-error.js";

const CHUNK = 1 << 16;
const LARGEST_UNZIPPED_AT_ONCE = 2 << 20;

let zlib: typeof import("node:zlib") | undefined;

/** Sees one pass over an input's bytes, as they are stored. */
export interface Tap {
  take(chunk: Buffer): void;
  /** Not called for a pass that stops early. */
  end(): void;
}

/** A file, a pipe or `-` for standard input, gzipped or not, that can be read from its start any number of times. */
export class Input {
  readonly name: string;
  /** As it was at first, so that every pass sees the same bytes of a log that is growing. Unknown for a pipe. */
  readonly size: number | undefined;
  /** As `size`, but 0 for a file that seems empty, and NaN for a pipe. */
  readonly knownSize: number;
  /** How far the current pass has come, in the bytes that `size` counts. */
  position = 0;
  private pipe: { readonly descriptor: number; readonly spool: ScratchFile; ended: boolean } | undefined;

  /** @param size That of a file which another `Input` has already looked at. */
  constructor(
    private readonly path: string,
    private readonly tap?: (name: string) => Tap,
    size?: number,
  ) {
    noteInput(path);
    this.name = path === "-" ? "standard input" : path;
    this.size = size;
    this.knownSize = size ?? Number.NaN;
    if (size !== undefined) return;
    try {
      const status = path === "-" ? undefined : statSync(path);
      this.size = status?.isFile() && status.size > 0 ? status.size : undefined;
      if (status?.isFile()) this.knownSize = status.size;
    } catch (error) {
      throw fileError(error, "read", path);
    }
  }

  /** The uncompressed content. A chunk is valid only until the next is asked for. */
  async *chunks(): AsyncGenerator<Buffer> {
    const stored = this.stored();
    try {
      const first = stored.next().value;
      if (!first) return;
      if (first[0] === 0x1f && first[1] === 0x8b) {
        const whole = first.length === this.size ? await unzippedAtOnce(first) : undefined;
        if (!whole) return yield* this.gunzipped(first, stored);
        // This ends the pass, for the tap.
        stored.next();
        if (whole.length > 0) yield whole;
      } else {
        yield first;
        yield* stored;
      }
    } finally {
      stored.return();
    }
  }

  close(): void {
    this.pipe?.spool.close();
    if (this.pipe && this.path !== "-") closeSync(this.pipe.descriptor);
    this.pipe = undefined;
  }

  private async *gunzipped(first: Buffer, rest: Iterable<Buffer>): AsyncGenerator<Buffer> {
    const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
    function* copies(): Generator<Buffer> {
      yield Buffer.from(first);
      for (const chunk of rest) yield Buffer.from(chunk);
    }
    // A failure anywhere in the pipeline destroys its last stream, and so surfaces in the loop below.
    const content = pipeline(copies(), createGunzip({ chunkSize: 4 * CHUNK }), () => {});
    try {
      // Small members of a gzip file are joined, since the first chunk must be enough to tell the format.
      let held: Buffer = Buffer.alloc(0);
      for await (const chunk of content as AsyncIterable<Buffer>) {
        held = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
        if (held.length < CHUNK / 2) continue;
        yield held;
        held = Buffer.alloc(0);
      }
      // zlib stops without a word at a zero byte after a member, whatever follows it.
      if (content.bytesWritten < this.position) throw new Error("more follows the end");
      if (held.length > 0) yield held;
    } catch (error) {
      if (error instanceof CbacoError) throw error;
      const cause = systemCode(error) === "Z_BUF_ERROR" ? "is cut off" : "is damaged";
      throw new CbacoError(`cannot read ${this.name}: its gzip stream ${cause}`, { hint: "export or copy it again" });
    }
  }

  private *stored(): Generator<Buffer, void> {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK, this.size ?? CHUNK));
    const tap = this.tap?.(this.name);
    let descriptor: number | undefined;
    try {
      if (this.size !== undefined) descriptor = openSync(this.path, "r");
      for (this.position = 0; this.position !== this.size; ) {
        const chunk =
          descriptor === undefined
            ? this.fromPipe(buffer)
            : fill(descriptor, buffer.subarray(0, (this.size as number) - this.position));
        if (chunk.length === 0 && descriptor !== undefined) throw new Error("it shrank while it was being read");
        if (chunk.length === 0) break;
        this.position += chunk.length;
        tap?.take(chunk);
        yield chunk;
      }
      tap?.end();
    } catch (error) {
      throw fileError(error, "read", this.name);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  private fromPipe(buffer: Buffer): Buffer {
    this.pipe ??= {
      descriptor: this.path === "-" ? 0 : openSync(this.path, "r"),
      spool: new ScratchFile(),
      ended: false,
    };
    if (this.position < this.pipe.spool.size || this.pipe.ended) return this.pipe.spool.read(this.position, CHUNK);
    const chunk = fill(this.pipe.descriptor, buffer);
    this.pipe.ended = chunk.length < buffer.length;
    this.pipe.spool.append(chunk);
    return chunk;
  }
}

/** A stream costs more than a small file takes to unzip. Undefined if it is not small, or is damaged. */
async function unzippedAtOnce(bytes: Buffer): Promise<Buffer | undefined> {
  zlib ??= await import("node:zlib");
  try {
    // The last four bytes are the size of the last member. A file of several members goes the usual way.
    const size = bytes.readUInt32LE(bytes.length - 4);
    if (size === 0 || size > LARGEST_UNZIPPED_AT_ONCE) return undefined;
    const options = { maxOutputLength: size, chunkSize: Math.max(64, size + 1), info: true };
    const { buffer, engine } = zlib.gunzipSync(bytes, options) as unknown as {
      buffer: Buffer;
      engine: { bytesWritten: number };
    };
    return engine.bytesWritten === bytes.length ? buffer : undefined;
  } catch {
    return undefined;
  }
}

/** Reads until the buffer is full or the input ends. */
function fill(descriptor: number, buffer: Buffer): Buffer {
  let length = 0;
  while (length < buffer.length) {
    try {
      const more = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (more === 0) break;
      length += more;
    } catch (error) {
      // Windows ends a pipe with an error.
      if (systemCode(error) === "EOF") break;
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return buffer.subarray(0, length);
}
