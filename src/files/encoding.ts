import { isUtf8 } from "node:buffer";
import { CbacoError } from "../source/error.js";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be" | "windows-1252";

/** How a text was saved. */
export interface Saved {
  readonly encoding: Encoding;
  /** The length of its byte-order mark, in bytes. */
  readonly mark: number;
}

const MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^%PDF-/, "a PDF document"],
  [/^PK[^ -~]{2}/, "a zip archive"],
  [/^\xd0\xcf.\xe0/s, "an old or password-protected Office file"],
  [/^.\x8b[^ -~]/s, "compressed with gzip"],
  [/^(BZh\d1AY|\xfd7zXZ|\(\xb5\/\xfd|7z\xbc\xaf)/, "compressed in a format other than gzip"],
  [/^\{\\rtf/, "a rich-text document"],
];

const SAMPLE = 4096;
const BINARY = "binary (it holds NUL bytes)";

// UTF-8 for the commonest letters and signs, as Latin-1 shows it. No real Windows-1252 text looks like this.
const UTF8_INSIDE = /[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe2-\xe8][\x80-\xbf]{2}/;

/** What the first bytes tell. UTF-8 with no mark may yet prove to be Windows-1252. Refuses what is not text. */
export function sniffEncoding(bytes: Buffer, path: string): Saved {
  for (const [encoding, mark] of MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) return { encoding, mark: mark.length };
  }
  const sample = bytes.subarray(0, SAMPLE);
  const start = sample.toString("latin1", 0, 8);
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) throw notText(path, known[1]);
  if (!sample.includes(0)) return { encoding: "utf-8", mark: 0 };
  let even = 0;
  let odd = 0;
  for (let at = 0; at + 1 < sample.length; at += 2) {
    if (sample[at] === 0) even++;
    if (sample[at + 1] === 0) odd++;
    if (sample[at] === 0 && sample[at + 1] === 0) throw notText(path, BINARY);
  }
  if (Math.max(even, odd) < sample.length / 16 + 4 * Math.min(even, odd)) throw notText(path, BINARY);
  return { encoding: odd > even ? "utf-16le" : "utf-16be", mark: 0 };
}

function notText(path: string, what: string): CbacoError {
  return new CbacoError(`cannot read ${path}: it is ${what}, not text`, { hint: "save it as plain text, in UTF-8" });
}

/** Whether bytes that are not valid UTF-8 still hold some, so that no one encoding reads them all. */
export function holdsUtf8(bytes: Buffer): boolean {
  return UTF8_INSIDE.test(bytes.toString("latin1"));
}

/** The offset of the first line that is not valid UTF-8. */
export function firstLineNotUtf8(bytes: Buffer): number {
  let start = 0;
  for (let end = bytes.indexOf(10); end >= 0 && isUtf8(bytes.subarray(start, end)); end = bytes.indexOf(10, start)) {
    start = end + 1;
  }
  return start;
}

export interface Decoder {
  /** Throws on bytes that the encoding does not allow. With none, checks that no character was left half read. */
  decode(bytes?: Buffer): string;
}

/** `label` is one of the WHATWG Encoding Standard, or UTF-32, which that lacks. */
export function decoderFor(label: string): Decoder {
  if (label.startsWith("utf-32")) return utf32Decoder(label === "utf-32be");
  const decoder = new TextDecoder(label, { fatal: true, ignoreBOM: true });
  // Without `stream`, some releases of Node read Windows-1252 as Latin-1.
  return { decode: (bytes) => decoder.decode(bytes, { stream: bytes !== undefined }) };
}

function utf32Decoder(bigEndian: boolean): Decoder {
  let rest = Buffer.alloc(0);
  return {
    decode(bytes?: Buffer): string {
      if (!bytes && rest.length > 0) throw new RangeError("half a character");
      const all = bytes ? Buffer.concat([rest, bytes]) : rest;
      const characters: string[] = [];
      for (let at = 0; at + 4 <= all.length; at += 4) {
        characters.push(String.fromCodePoint(bigEndian ? all.readUInt32BE(at) : all.readUInt32LE(at)));
      }
      rest = all.subarray(characters.length * 4);
      return characters.join("");
    },
  };
}

/** Undefined if the encoding lacks one of the characters. */
export function encode(text: string, { encoding, mark }: Saved): Buffer | undefined {
  const marked = mark > 0 ? `\ufeff${text}` : text;
  if (encoding === "utf-8") return Buffer.from(marked);
  if (encoding === "utf-16le") return Buffer.from(marked, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(marked, "utf16le").swap16();
  if (encoding === "windows-1252") {
    const alphabet = decoderFor(encoding).decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
    const codes = Int16Array.from(text, (character) => alphabet.indexOf(character));
    return codes.includes(-1) ? undefined : Buffer.from(Uint8Array.from(codes));
  }
  const points = Uint32Array.from(marked, (character) => character.codePointAt(0) as number);
  const bytes = Buffer.from(points.buffer);
  return encoding === "utf-32be" ? bytes.swap32() : bytes;
}
