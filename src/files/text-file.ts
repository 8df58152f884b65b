import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { CbacoError } from "../source/error.js";
import { Source } from "../source/source.js";
import { decoderFor, encode, firstLineNotUtf8, holdsUtf8, type Saved, sniffEncoding } from "./encoding.js";
import { noteInput } from "./keep-inputs.js";
import { LARGEST_FILE, tooLarge } from "./limits.js";
import { fileError } from "./system-error.js";
import { writeWhole } from "./whole-file.js";

const SAVE_AS_UTF8 = "save the file as UTF-8";

const savedAs = new WeakMap<Source, Saved>();
let guessed: ((path: string) => void) | undefined;

/** Reads a policy, a strategy or another file that is held whole. The text has no byte-order mark. */
export function readSource(path: string): Source {
  return decodeSource(readBytes(path), path);
}

export function decodeSource(bytes: Buffer, path: string): Source {
  let saved = sniffEncoding(bytes, path);
  const body = bytes.subarray(saved.mark);
  if (saved.encoding === "utf-8" && !isUtf8(body)) {
    if (saved.mark > 0 || holdsUtf8(body)) {
      const { line } = new Source(path, body.toString("latin1")).locate(firstLineNotUtf8(body));
      throw new CbacoError(`${path}:${line}: this line is not UTF-8, though the file is`, { hint: SAVE_AS_UTF8 });
    }
    saved = { encoding: "windows-1252", mark: 0 };
    guessed?.(path);
  }
  const source = new Source(path, saved.encoding === "utf-8" ? body.toString() : decodeWhole(body, saved, path));
  savedAs.set(source, saved);
  return source;
}

/** Calls `listener` once for each file that is read as Windows-1252 for want of anything better. */
export function onGuessedEncoding(listener: (path: string) => void): void {
  const told = new Set<string>();
  guessed = (path: string): void => {
    if (!told.has(path)) listener(path);
    told.add(path);
  };
}

/** Replaces a source's file, whole or not at all, in the encoding that it had. */
export function rewriteSource(source: Source, text: string): void {
  const bytes = encode(text, savedAs.get(source) ?? { encoding: "utf-8", mark: 0 });
  if (!bytes) {
    throw new CbacoError(`cannot write ${source.path}: the new text has characters that Windows-1252 lacks`, {
      hint: SAVE_AS_UTF8,
    });
  }
  writeWhole(source.path, bytes);
}

function decodeWhole(bytes: Buffer, { encoding }: Saved, path: string): string {
  const decoder = decoderFor(encoding);
  try {
    return decoder.decode(bytes) + decoder.decode();
  } catch {
    throw new CbacoError(`cannot read ${path}: it is cut off or damaged ${encoding.toUpperCase()}`);
  }
}

export function readBytes(path: string): Buffer {
  let descriptor: number | undefined;
  noteInput(path);
  try {
    descriptor = openSync(path, "r");
    const { size } = fstatSync(descriptor);
    if (size > LARGEST_FILE) throw tooLarge(path);
    // A pipe or a device has no size, so the limit is also checked while reading.
    const parts: Buffer[] = [];
    for (let total = 0; total <= LARGEST_FILE; ) {
      const part = Buffer.allocUnsafe(Math.max(size - total, 1 << 16));
      const length = readSync(descriptor, part);
      if (length === 0) return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
      parts.push(part.subarray(0, length));
      total += length;
    }
    throw tooLarge(path);
  } catch (error) {
    throw fileError(error, "read", path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
