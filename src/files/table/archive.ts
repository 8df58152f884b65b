import type { Readable } from "node:stream";
import { type Entry, fromBuffer, type ZipFile } from "yauzl";
import { detached } from "../../source/detached.js";
import { CbacoError } from "../../source/error.js";
import { checkMemory } from "../../source/memory.js";
import { decoderFor } from "../encoding.js";
import type { Input } from "../input.js";
import { LARGEST_FILE, tooLarge } from "../limits.js";
import { type XmlHandler, XmlStream } from "../xml-stream.js";

// A real sheet shrinks some 10 to 30 times.
const GREATEST_RATIO = 200;
const SMALL_PART = 16 << 20;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** The XML parts of a zip archive. */
export class Archive {
  private constructor(
    private readonly path: string,
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(input: Input): Promise<Archive> {
    if ((input.size ?? 0) > LARGEST_FILE) throw tooLarge(input.name);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of input.chunks()) {
      size += chunk.length;
      if (size > LARGEST_FILE) throw tooLarge(input.name);
      chunks.push(Buffer.from(chunk));
    }
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(damaged(input.name));
      fromBuffer(Buffer.concat(chunks), {}, (error, zip) => {
        if (error) return fail();
        const entries = new Map<string, Entry>();
        zip.on("entry", (entry: Entry) => entries.set(entry.fileName.toLowerCase(), entry));
        zip.on("error", fail);
        zip.on("end", () => resolve(new Archive(input.name, zip, entries)));
      });
    });
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  /** `kept` says that the handler keeps what it is given, so that the part must be of a size to be held whole. */
  async parse(part: string, kept: boolean, handler: XmlHandler): Promise<void> {
    for await (const _ of this.parsing(part, kept, handler));
  }

  /** As `parse`, with a pause after each piece. */
  async *parsing(part: string, kept: boolean, handler: XmlHandler): AsyncGenerator<void> {
    const xml = new XmlStream(`${this.path} (${part})`, handler);
    for await (const text of this.texts(this.entry(part, kept))) yield xml.write(text);
    xml.end();
  }

  /** The first group of each match of a global pattern for a short tag. It is far faster than parsing. */
  async search(part: string, pattern: RegExp): Promise<string[]> {
    const found: string[] = [];
    let rest = "";
    for await (const more of this.texts(this.entry(part, false))) {
      const text = rest + more;
      const end = Math.max(text.lastIndexOf(">") + 1, text.length - 200);
      for (const match of text.slice(0, end).matchAll(pattern)) {
        checkMemory(this.path);
        found.push(detached(match[1] as string));
      }
      rest = text.slice(end);
    }
    return found;
  }

  private entry(part: string, kept: boolean): Entry {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damaged(this.path);
    // The unpacker fails as soon as a part outgrows the size that it states.
    const size = entry.uncompressedSize;
    if (size > SMALL_PART && size > entry.compressedSize * GREATEST_RATIO) {
      throw new CbacoError(
        `cannot read ${this.path}: it unpacks to over the limit of ${GREATEST_RATIO} times its size`,
      );
    }
    if (kept && size > LARGEST_FILE) throw tooLarge(this.path);
    return entry;
  }

  private async *texts(entry: Entry): AsyncGenerator<string> {
    const decoder = decoderFor("utf-8");
    // The unpacker leaves the checksum to its caller, and `zlib.crc32` is missing from early releases of Node 20.
    let crc = -1;
    try {
      const stream = await new Promise<Readable>((resolve, reject) => {
        this.zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened)));
      });
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        for (let at = 0; at < chunk.length; at++) {
          crc = (CRC_TABLE[(crc ^ (chunk[at] as number)) & 255] as number) ^ (crc >>> 8);
        }
        yield decoder.decode(chunk);
      }
    } catch {
      throw damaged(this.path);
    }
    if (~crc >>> 0 !== entry.crc32) throw damaged(this.path);
  }
}

export function damaged(path: string): CbacoError {
  return new CbacoError(`cannot read ${path}: the workbook is cut off or damaged`, { hint: "save or copy it again" });
}
