import type { TextParser } from "../../src/files/text-stream.js";

/** Writes a whole text to a parser, in pieces of the given sizes, over and over. */
export function writeInPieces(parser: TextParser, text: string, sizes: number[]) {
  for (let at = 0, turn = 0; at < text.length; turn++) {
    const size = sizes[turn % sizes.length];
    parser.write(text.slice(at, at + size));
    at += size;
  }
  parser.end();
}
