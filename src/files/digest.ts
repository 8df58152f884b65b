import { createHash } from "node:crypto";
import type { Source } from "../source/source.js";
import type { Tap } from "./input.js";
import { decodeSource, readBytes } from "./text-file.js";

export interface Digest {
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}

/** Hashes the very bytes that are read, since a file may be a pipe, or may have changed by the time of a second look. */
export class Digests {
  /** By name, in the order of reading. */
  readonly ofSources = new Map<string, Digest>();
  readonly ofInputs = new Map<string, Digest>();

  readonly readSource = (path: string): Source => {
    const bytes = readBytes(path);
    const tap = tapInto(this.ofSources, path);
    tap.take(bytes);
    tap.end();
    return decodeSource(bytes, path);
  };

  readonly tap = (name: string): Tap => tapInto(this.ofInputs, name);
}

function tapInto(digests: Map<string, Digest>, name: string): Tap {
  const hash = createHash("sha256");
  let bytes = 0;
  return {
    take(chunk: Buffer): void {
      hash.update(chunk);
      bytes += chunk.length;
    },
    end: () => void digests.set(name, { name, bytes, sha256: hash.digest("hex") }),
  };
}
