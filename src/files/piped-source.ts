// Standard input as a file that is held whole.

import type { Source } from "../source/source.js";
import { Input } from "./input.js";
import { LARGEST_FILE, tooLarge } from "./limits.js";
import { decodeSource } from "./text-file.js";

export async function readPiped(): Promise<Source> {
  const input = new Input("-");
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of input.chunks()) {
      size += chunk.length;
      if (size > LARGEST_FILE) throw tooLarge(input.name);
      chunks.push(Buffer.from(chunk));
    }
  } finally {
    input.close();
  }
  return decodeSource(Buffer.concat(chunks), input.name);
}
