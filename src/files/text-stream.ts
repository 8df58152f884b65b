// Turns a file's bytes into text, piece by piece.
import { isAscii, isUtf8 } from "node:buffer";
import { CbacoError } from "../source/error.js";
import { quoted } from "../source/wording.js";
import { type Decoder, decoderFor, firstLineNotUtf8, holdsUtf8, sniffEncoding } from "./encoding.js";
import type { Input } from "./input.js";

const NOTHING: Buffer = Buffer.alloc(0);
// Joining files with `copy` on Windows leaves this at the very end.
const DOS_END = "\x1a";
const XML_DECLARATION = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)["']/;

/** Takes a file's text, piece by piece. */
export interface TextParser {
  write(text: string): void;
  /** No more text is at hand for now, so stop holding rows back to learn from those that follow. */
  flush?(): void;
  end(): void;
}

/** One pass over an input, as text. */
export class TextStream {
  private readonly decoding: TextDecoding;
  private readonly chunks: AsyncGenerator<Buffer>;
  private first: IteratorResult<Buffer> | undefined;

  constructor(
    private readonly input: Input,
    encoding?: string,
  ) {
    this.decoding = new TextDecoding(input.name, encoding);
    this.chunks = input.chunks();
  }

  get guessed(): boolean {
    return this.decoding.guessed;
  }

  /** The start of the content, which may show that it is no text. Then `close` the stream. */
  async firstBytes(): Promise<Buffer> {
    this.first ??= await this.chunks.next();
    return this.first.done ? NOTHING : this.first.value;
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  async *texts(): AsyncGenerator<string> {
    const { decoding } = this;
    try {
      for (let next = this.first ?? (await this.chunks.next()); ; next = await this.chunks.next()) {
        const text = decoding.decode(next.done ? undefined : next.value);
        if (text === undefined) {
          throw decoding.error(decoding.fault === undefined ? undefined : await lineAt(this.input, decoding.fault));
        }
        if (text !== "") yield text;
        if (next.done) return;
      }
    } finally {
      await this.close();
    }
  }
}

/** With nothing to say otherwise the text is UTF-8, or Windows-1252 if it cannot be. */
export class TextDecoding {
  /** Whether Windows-1252 was taken for want of anything better. */
  guessed = false;
  /** None for UTF-8, which has a faster way. */
  private decoder: Decoder | undefined;
  private label = "utf-8";
  private surelyUtf8 = false;
  /** The first bytes of a character that the next chunk completes. */
  private held = NOTHING;
  private offset = 0;
  /** Where the bytes that do not decode begin, if that is known. */
  fault: number | undefined;
  private ended = false;
  private sign = "";

  constructor(
    private readonly name: string,
    private readonly encoding?: string,
  ) {}

  /** Undefined if the bytes do not decode, and `error` then says why. No chunk stands for the end. */
  decode(chunk: Buffer | undefined): string | undefined {
    this.ended = !chunk;
    const fresh = this.offset === 0 && this.held.length === 0 && !this.decoder;
    const text = this.textOf(chunk && fresh ? this.begin(chunk) : chunk);
    if (text === undefined || !chunk) return text;
    const { sign } = this;
    this.sign = text.endsWith(DOS_END) ? DOS_END : "";
    return sign + (this.sign ? text.slice(0, -1) : text);
  }

  /** @param line The line of `fault`. */
  error(line?: number): CbacoError {
    const { name } = this;
    if (this.ended) return new CbacoError(`cannot read ${name}: it is cut off in the middle of a character`);
    const hint = "save the file as UTF-8, or name its encoding with --encoding";
    if (line === undefined)
      return new CbacoError(`cannot read ${name}: it is not valid ${this.fault === undefined ? this.label : "UTF-8"}`, {
        hint,
      });
    return new CbacoError(`${name}:${line}: this line is not UTF-8, though other parts of the file are`, { hint });
  }

  private begin(chunk: Buffer): Buffer {
    const saved = sniffEncoding(chunk, this.name);
    const marked = saved.mark > 0 || saved.encoding !== "utf-8";
    // Re-saving an XML file seldom updates its declaration, so it is believed only where the bytes cannot tell.
    const declared = XML_DECLARATION.exec(chunk.toString("latin1", 0, 200))?.[1];
    const believed = declared && !/^(utf|iso-8859-1$|windows-1252|latin1|(us-)?ascii)/i.test(declared);
    const label = marked ? saved.encoding : (this.encoding ?? (believed ? declared : undefined));
    this.surelyUtf8 = label !== undefined;
    if (label !== undefined && !/^utf-?8$/i.test(label)) this.switchTo(label);
    this.offset = saved.mark;
    return chunk.subarray(saved.mark);
  }

  private switchTo(label: string): void {
    try {
      this.decoder = decoderFor(label);
      this.label = label;
    } catch {
      throw new CbacoError(`cannot read ${this.name}: there is no encoding ${quoted(label)}`, {
        hint: "--encoding takes names such as utf-8, windows-1250 and shift_jis",
      });
    }
  }

  private textOf(chunk: Buffer | undefined): string | undefined {
    if (this.decoder) {
      if (this.guessed && chunk && holdsUtf8(chunk)) return undefined;
      this.offset += chunk?.length ?? 0;
      try {
        return this.decoder.decode(chunk);
      } catch {
        return undefined;
      }
    }
    const all = chunk && this.held.length > 0 ? Buffer.concat([this.held, chunk]) : (chunk ?? this.held);
    const bytes = chunk ? all.subarray(0, wholeCharacters(all)) : all;
    this.held = bytes.length < all.length ? Buffer.from(all.subarray(bytes.length)) : NOTHING;
    const ascii = isAscii(bytes);
    if (ascii || isUtf8(bytes)) {
      this.surelyUtf8 ||= !ascii;
      this.offset += bytes.length;
      return bytes.toString(ascii ? "latin1" : "utf8");
    }
    this.fault = this.offset + firstLineNotUtf8(bytes);
    if (this.surelyUtf8) return undefined;
    this.guessed = true;
    this.switchTo("windows-1252");
    return this.textOf(all);
  }
}

/** The length of the bytes without a last character of UTF-8 that is not complete. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

async function lineAt(input: Input, offset: number): Promise<number> {
  let line = 1;
  let left = offset;
  for await (const chunk of input.chunks()) {
    for (let at = chunk.indexOf(10); at >= 0 && at < left; at = chunk.indexOf(10, at + 1)) line++;
    left -= chunk.length;
    if (left <= 0) break;
  }
  return line;
}
