import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readSource, rewriteSource } from "../../src/files/text-file.js";
import { folderWith } from "../support/cli.js";

const saved = (bytes: string | Uint8Array) => join(folderWith({ file: bytes }), "file");

test.each(
  Object.entries({
    "UTF-8": (text) => Buffer.from(text),
    "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
    "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "UTF-16LE with no mark": (text) => Buffer.from(text, "utf16le"),
    "UTF-16BE with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
    "UTF-32LE": (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (each: string) => each.charCodeAt(0)).buffer),
    "Windows-1252": (text) => Buffer.from(text.replace("€", "\x80"), "latin1"),
  }),
)("%s is read, and kept by a rewrite", (_, bytesOf) => {
  const path = saved(bytesOf("principal Zoë // €\r\n"));
  const source = readSource(path);
  expect(source.text).toBe("principal Zoë // €\r\n");
  rewriteSource(source, "// €é\r\n");
  expect(readFileSync(path)).toEqual(bytesOf("// €é\r\n"));
});

test("a rewrite that the encoding cannot hold leaves the file as it was", () => {
  const path = saved(Buffer.from("Zoë", "latin1"));
  expect(() => rewriteSource(readSource(path), "Paweł")).toThrow(/Windows-1252 lacks/);
  expect(readFileSync(path, "latin1")).toBe("Zoë");
});

test.each([
  [gzipSync("action read"), /gzip/],
  ["%PDF-1.7", /PDF/],
  [Buffer.from([0x7f, 69, 76, 70, 2, 1, 0, 0, 0, 0]), /binary/],
  [Buffer.concat([Buffer.from("Zoë\n"), Buffer.from("Zoë\n", "latin1")]), /file:2: this line is not UTF-8/],
  [Buffer.from([0xff, 0xfe, 65, 0, 66]), /cut off/],
])("what is not text in one encoding is refused: %#", (bytes, message) => {
  expect(() => readSource(saved(bytes))).toThrow(message);
});
