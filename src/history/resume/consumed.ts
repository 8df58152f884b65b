// Knows by their content the files that earlier runs have read, so that a file may be renamed, zipped or have grown.
import { createHash, type Hash } from "node:crypto";
import { append } from "../../source/multimap.js";

/** How many bytes at most make up a file's `head`. */
const LONGEST_HEAD = 1024;
/** Of the files that a run was not given, the state remembers so many, the latest ones. */
const MOST_ABSENT_FILES = 100_000;
/** A last row is whole if the file ends in one of these: a line end (in UTF-16 too), or what closes JSON or XML. */
const ROW_END = /[\n\r\0}\]>]$/;
/** The ends of a JSON list, of XML, of a workbook and of Parquet, after which no row can be added. */
const CLOSED = /(?:\][\s}]*|>\s*|\0\0|PAR1)$/;
const TAIL = 16;

/** What tells some bytes from all others. They are a file's content, unzipped. */
export interface Content {
  readonly bytes: number;
  readonly digest: string;
  /** A quick hash of the first 2^n bytes, by which a longer file finds the contents that it may start with. */
  readonly head: number;
}

export interface RowCounts {
  readonly rows: number;
  readonly skipped?: number;
  readonly filtered?: number;
  readonly ties?: number;
}

export interface ConsumedFile extends Content, RowCounts {
  /** A last line with no line end was "taken" as a row by `simulate`, or "left" for later by `watch`. */
  readonly lastLine?: "taken" | "left";
}

/** Takes a file's content piece by piece. */
export class ContentHash {
  bytes = 0;
  /** The hashes of the first 1, 2, 4… bytes. */
  readonly heads: number[] = [];
  private readonly hash: Hash = createHash("sha256");
  private quick = 0x811c9dc5;
  private tail = "\n";

  get endsInsideLine(): boolean {
    return !ROW_END.test(this.tail);
  }

  get isClosed(): boolean {
    return CLOSED.test(this.tail);
  }

  add(chunk: Buffer): void {
    for (let at = 0; at < chunk.length && this.bytes + at < LONGEST_HEAD; at++) {
      this.quick = Math.imul(this.quick ^ (chunk[at] as number), 0x01000193);
      if (this.bytes + at + 1 === 2 ** this.heads.length) this.heads.push(this.quick >>> 0);
    }
    this.hash.update(chunk);
    this.bytes += chunk.length;
    this.tail = (this.tail + chunk.subarray(-TAIL).toString("latin1")).slice(-TAIL);
  }

  /** Of the bytes so far. */
  content(): Content {
    const digest = this.hash.copy().digest("base64url").slice(0, 22);
    return { bytes: this.bytes, digest, head: this.heads.at(-1) ?? 0 };
  }
}

/** What the state knows of a file. */
export interface Identified {
  readonly content: Content;
  /** The `head` of each content that it could start with. */
  readonly heads: readonly number[];
  readonly endsInsideLine: boolean;
  /** It is in a format that cannot grow at its end. */
  readonly isClosed: boolean;
  /** The longest content that was consumed, and that the file starts with. */
  readonly start: ConsumedFile | undefined;
  /** How many of the file's rows have been taken. */
  readonly taken: RowCounts;
  /** The last row that was taken proves to have been half a line. It is not among `taken`. */
  readonly tookHalfLine: boolean;
  /** Nothing in it is new. */
  readonly consumed: boolean;
}

export class ConsumedFiles {
  /** By digest, from the one that was seen longest ago. */
  private readonly files = new Map<string, ConsumedFile>();
  private readonly byHead = new Map<number, ConsumedFile[]>();
  private readonly seen = new Set<string>();

  constructor(saved: readonly ConsumedFile[]) {
    for (const file of saved) this.put(file);
  }

  get(digest: string): ConsumedFile | undefined {
    return this.files.get(digest);
  }

  add(file: ConsumedFile): void {
    if (file.bytes === 0) return;
    this.put(file);
    this.seen.add(file.digest);
  }

  /** False if the file is certain to start with no shorter content of these. */
  mayHoldStartOf({ heads, content }: Identified): boolean {
    return heads.some((head) => this.byHead.get(head)?.some(({ bytes }) => bytes < content.bytes));
  }

  async identify(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<Identified> {
    const hash = new ContentHash();
    /** The lengths at which a known content could end, the shortest last. */
    let lengths: number[] = [];
    let start: ConsumedFile | undefined;
    let nextByte: number | undefined;
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; ) {
        if (hash.bytes === start?.bytes) nextByte = chunk[at];
        const heads = hash.heads.length;
        const nextHead = hash.bytes < LONGEST_HEAD ? 2 ** heads : Number.POSITIVE_INFINITY;
        const piece = chunk.subarray(at, at + Math.min(nextHead, lengths.at(-1) ?? nextHead) - hash.bytes);
        hash.add(piece);
        at += piece.length;
        const alike = hash.heads.length > heads ? this.byHead.get(hash.heads[heads] as number) : undefined;
        if (alike) lengths = [...new Set([...lengths, ...alike.map(({ bytes }) => bytes)])].sort((a, b) => b - a);
        if (lengths.at(-1) === hash.bytes) start = this.files.get(hash.content().digest) ?? start;
        while ((lengths.at(-1) ?? Number.POSITIVE_INFINITY) <= hash.bytes) lengths.pop();
      }
    }
    const grown = start !== undefined && start.bytes < hash.bytes;
    const tookHalfLine = grown && start?.lastLine === "taken" && start.rows > 0 && nextByte !== 10 && nextByte !== 13;
    if (start) this.add(start);
    return {
      content: hash.content(),
      heads: hash.heads,
      endsInsideLine: hash.endsInsideLine,
      isClosed: hash.isClosed,
      start,
      taken: tookHalfLine ? { ...start, rows: (start as ConsumedFile).rows - 1 } : (start ?? { rows: 0 }),
      tookHalfLine,
      consumed: start !== undefined && !grown && start.lastLine !== "left",
    };
  }

  list(): ConsumedFile[] {
    return [...this.files.values()].slice(-(this.seen.size + MOST_ABSENT_FILES));
  }

  private put(file: ConsumedFile): void {
    if (!this.files.delete(file.digest)) append(this.byHead, file.head, file);
    this.files.set(file.digest, file);
  }
}

export async function* firstBytes(chunks: AsyncIterable<Buffer>, length: number): AsyncGenerator<Buffer> {
  let left = length;
  for await (const chunk of chunks) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}
