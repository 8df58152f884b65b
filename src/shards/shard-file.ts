// The files that `split` writes: DIR/K/part-I-of-M holds the events of part I that shard K needs.
//
// A file is the line "cbaco shard 1", frames, a `PartInfo` as JSON, that JSON's length in four bytes, and the SHA-256 of
// the JSON. A frame is its length in four bytes, a byte that is 1 if equal times run backwards, and packed events.
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readdirSync, readSync } from "node:fs";
import { join } from "node:path";
import { noteInput } from "../files/keep-inputs.js";
import { fileError } from "../files/system-error.js";
import { WholeFile } from "../files/whole-file.js";
import { Packer, Unpacker } from "../history/order/packing.js";
import type { ClockSettings } from "../history/times/time-reader.js";
import type { Warning } from "../simulate/records/warnings.js";
import { CbacoError } from "../source/error.js";
import type { HistoryEvent } from "../source/event.js";

const VERSION = 1;
const FIRST_LINE = `cbaco shard ${VERSION}\n`;
const FILE_NAME = /^part-\d+-of-\d+$/;
const FRAME_BYTES = 1 << 15;
const [FRAME_HEAD, TAIL] = [5, 4 + 32];

/** What one run of `split` found. It is the same in each of its shards. */
export interface PartInfo {
  readonly policy: string;
  readonly shards: number;
  /** From 1. */
  readonly part: number;
  readonly parts: number;
  readonly paths: readonly string[];
  /** Its rows are numbered from 1, bad and filtered ones too. */
  readonly rows: number;
  readonly counts: {
    readonly events: number;
    readonly skipped: number;
    readonly filtered: number;
    readonly ties: number;
  };
  /** None if it has no event. */
  readonly clock?: ClockSettings;
  readonly earliest?: number;
  readonly latest?: number;
  readonly isInOrder: boolean;
  /** The first and last numbers of each stretch of events in which equal times run backwards. */
  readonly reversed: readonly (readonly [number, number])[];
  readonly notes: readonly string[];
  readonly warnings: readonly Pick<Warning, "message" | "hint">[];
  /** The SHA-256 of each shard's frames. Together they tell this split from any other. */
  readonly digests: readonly string[];
}

/** Why a shard has an event. It is stored as one more value after the event's own. */
export interface Role {
  /** Other shards have it too. Of those, one is its `home`, and counts it. */
  readonly isShared: boolean;
  readonly isHome: boolean;
  /** The schemes with look-backs that this shard is to try. */
  readonly tried: readonly number[];
}

const SOLE: Role = { isShared: false, isHome: true, tried: [] };

export function roleOf({ values }: HistoryEvent, attributes: number): Role {
  if (values.length === attributes) return SOLE;
  const flags = values[attributes] as number;
  return { isShared: flags > 0, isHome: flags < 2, tried: values.slice(attributes + 1) as number[] };
}

export function partPath(folder: string, shard: number, part: number, parts: number): string {
  return join(folder, String(shard), `part-${part}-of-${parts}`);
}

/** The files of a shard's folder. None if it is not such a folder. */
export function partFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => FILE_NAME.test(name))
      .sort()
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

export class ShardWriter {
  private readonly file: WholeFile;
  private readonly packer = new Packer();
  private readonly hash = createHash("sha256");
  private reversed = false;

  constructor(path: string) {
    this.file = new WholeFile(path);
    this.file.write(Buffer.from(FIRST_LINE));
    this.packer.size = FRAME_HEAD;
  }

  add(event: HistoryEvent, reversed: boolean, { isShared, isHome, tried }: Role): void {
    if (reversed !== this.reversed || this.packer.size >= FRAME_BYTES) this.flush();
    this.reversed = reversed;
    const flags = isShared ? (isHome ? 1 : 2) : 0;
    this.packer.pack(
      flags === 0 && tried.length === 0 ? event : { ...event, values: [...event.values, flags, ...tried] },
    );
  }

  /** Call this once, after the last event. */
  digest(): string {
    this.flush();
    return this.hash.digest("hex");
  }

  commit(info: PartInfo, shard: number): void {
    const json = Buffer.from(JSON.stringify({ ...info, shard }));
    const length = Buffer.alloc(4);
    length.writeUInt32LE(json.length);
    this.file.write(Buffer.concat([json, length, createHash("sha256").update(json).digest()]));
    this.file.commit();
  }

  discard(): void {
    this.file.discard();
  }

  private flush(): void {
    const { packer } = this;
    if (packer.size === FRAME_HEAD) return;
    const frame = packer.bytes.subarray(0, packer.size);
    frame.writeUInt32LE(packer.size - FRAME_HEAD);
    frame[4] = Number(this.reversed);
    this.hash.update(frame);
    this.file.write(frame);
    packer.size = FRAME_HEAD;
  }
}

export class ShardReader {
  readonly info: PartInfo;
  readonly shard: number;
  private readonly framesEnd: number;

  constructor(readonly path: string) {
    noteInput(path);
    const file = this.open();
    try {
      const { size } = fstatSync(file);
      const [, version] = /^cbaco shard (\d+)\n/.exec(this.bytes(file, 0, Math.min(size, 32)).toString("latin1")) ?? [];
      if (Number(version) > VERSION) {
        throw new CbacoError(`${path} is a shard of version ${version}, and this cbaco reads version ${VERSION}`, {
          hint: "upgrade cbaco",
        });
      }
      if (version === undefined || size < FIRST_LINE.length + TAIL) throw this.damaged();
      const tail = this.bytes(file, size - TAIL, TAIL);
      this.framesEnd = size - TAIL - tail.readUInt32LE();
      if (this.framesEnd < FIRST_LINE.length) throw this.damaged();
      const json = this.bytes(file, this.framesEnd, tail.readUInt32LE());
      if (!createHash("sha256").update(json).digest().equals(tail.subarray(4))) throw this.damaged();
      ({ shard: this.shard, ...this.info } = JSON.parse(json.toString()) as PartInfo & { shard: number });
    } finally {
      closeSync(file);
    }
  }

  /** The events, with `offset` added to their numbers. None is given unless the whole file is as it was written. */
  *batches(offset: number): Generator<{ events: HistoryEvent[]; reversed: boolean }> {
    const hash = createHash("sha256");
    for (const frame of this.frames()) hash.update(frame);
    if (hash.digest("hex") !== this.info.digests[this.shard]) throw this.damaged();
    for (const frame of this.frames()) {
      const unpacker = new Unpacker(frame.subarray(FRAME_HEAD));
      const events: HistoryEvent[] = [];
      for (let event = unpacker.unpack(); event; event = unpacker.unpack()) {
        event.number += offset;
        events.push(event);
      }
      yield { events, reversed: frame[4] === 1 };
    }
  }

  private *frames(): Generator<Buffer> {
    const file = this.open();
    try {
      for (let at = FIRST_LINE.length; at < this.framesEnd; ) {
        const length = FRAME_HEAD + this.bytes(file, at, 4).readUInt32LE();
        if (at + length > this.framesEnd) throw this.damaged();
        yield this.bytes(file, at, length);
        at += length;
      }
    } finally {
      closeSync(file);
    }
  }

  private open(): number {
    try {
      return openSync(this.path, "r");
    } catch (error) {
      throw fileError(error, "read", this.path);
    }
  }

  private bytes(file: number, position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    let read: number;
    try {
      read = readSync(file, bytes, 0, length, position);
    } catch (error) {
      throw fileError(error, "read", this.path);
    }
    if (read < length) throw this.damaged();
    return bytes;
  }

  private damaged(): CbacoError {
    return new CbacoError(`${this.path} is cut off or damaged`, { hint: "run `cbaco split` again" });
  }
}
