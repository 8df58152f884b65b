import type { Input } from "../input.js";

/** A workbook is a zip archive. This stands apart from its reader, which is slow to load. */
export async function isZip(input: Input): Promise<boolean> {
  for await (const chunk of input.chunks()) return chunk.length >= 4 && chunk.readUInt32BE() === 0x504b0304;
  return false;
}
