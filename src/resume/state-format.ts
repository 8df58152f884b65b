// The format of a state file. Its first line gives the version, and its last the SHA-256 of all before it. Each line
// between them is JSON: first all but the long lists, and then those in pieces, so that no text outgrows Node's limit.
import { createHash } from "node:crypto";
import type { Bookmark } from "../history/resume/bookmark.js";
import type { Dump } from "../simulate/store/store.js";
import { CbacoError } from "../source/error.js";
import { checkMemory } from "../source/memory.js";
import type { SavedRules } from "./policy-edits.js";

const VERSION = 1;
const FIRST_LINE = /^cbaco state (\d+)\n/;
const LAST_LINE = /\nsha256 ([\da-f]{64})\n$/;
const LAST_LINE_BYTES = "sha256 \n".length + 64;
const ITEMS_IN_LINE = 5000;

/** All that a later run needs. */
export interface SavedRun {
  readonly rules: SavedRules;
  readonly store: Dump;
  readonly reading: Bookmark;
  /** The pending duties that `watch` has given a reminder of, each by its `order` and with the deadline that it had. */
  readonly reminded: readonly (readonly [order: number, deadline: number])[];
}

/** The lists that may be long, by names for their lines. */
function longLists({ store, reading, reminded }: SavedRun): Map<string, readonly unknown[]> {
  const tables = Object.entries(store.tables).map(([name, rows]) => [`table ${name}`, rows] as const);
  const others = { files: reading.files, recent: reading.recent, held: reading.unjudged.held, reminded };
  return new Map<string, readonly unknown[]>([...tables, ...Object.entries(others)]);
}

export function* stateLines(saved: SavedRun): Generator<Buffer> {
  const hash = createHash("sha256");
  const line = (text: string): Buffer => {
    const bytes = Buffer.from(`${text}\n`);
    hash.update(bytes);
    return bytes;
  };
  const lists = longLists(saved);
  const left = new Set<unknown>(lists.values());
  yield line(`cbaco state ${VERSION}`);
  yield line(JSON.stringify(saved, (_, value) => (left.has(value) ? [] : value)));
  for (const [name, items] of lists) {
    // An item of the duties is a whole block of them.
    const count = name === "table duties" ? 1 : ITEMS_IN_LINE;
    for (let at = 0; at < items.length; at += count) yield line(JSON.stringify([name, items.slice(at, at + count)]));
  }
  yield Buffer.from(`sha256 ${hash.digest("hex")}\n`);
}

/** @param name What messages call it. */
export function parseState(bytes: Buffer, name: string): SavedRun {
  const start = checkedStart(bytes, name);
  try {
    const end = bytes.indexOf(10, start);
    const saved = JSON.parse(bytes.toString("utf8", start, end)) as SavedRun;
    const lists = longLists(saved);
    for (let at = end + 1; at < bytes.length - LAST_LINE_BYTES; at = bytes.indexOf(10, at) + 1) {
      const [list, items] = JSON.parse(bytes.toString("utf8", at, bytes.indexOf(10, at))) as [string, unknown[]];
      (lists.get(list) as unknown[]).push(...items);
      checkMemory(`the state in ${name}`, items.length);
    }
    return saved;
  } catch (error) {
    throw error instanceof CbacoError ? error : unusable(name, "is damaged: cbaco did not write it as it is");
  }
}

/** Checks the first and the last line, and returns where the second starts. */
function checkedStart(bytes: Buffer, name: string): number {
  const top = bytes.toString("latin1", 0, 32);
  const [first, version] = FIRST_LINE.exec(top) ?? [];
  if (first === undefined) {
    if (`cbaco state ${VERSION}`.startsWith(top)) throw unusable(name, top === "" ? "is empty" : "is cut off");
    if (/^\W*cbaco state \d/.test(top)) throw unusable(name, "is damaged: its line ends or its encoding were changed");
    throw new CbacoError(`${name} is not a state that cbaco saved`, {
      hint: "to begin a history, name a file that does not exist yet",
    });
  }
  if (Number(version) !== VERSION) {
    throw new CbacoError(`${name} is a state of version ${version}, and this cbaco reads version ${VERSION}`, {
      hint: "use the cbaco that saved it, or a later one",
    });
  }
  const [, checksum] = LAST_LINE.exec(bytes.subarray(-LAST_LINE_BYTES - 1).toString("latin1")) ?? [];
  if (checksum === undefined) throw unusable(name, "is cut off, or damaged at its end");
  if (createHash("sha256").update(bytes.subarray(0, -LAST_LINE_BYTES)).digest("hex") !== checksum) {
    throw unusable(name, "is damaged: its checksum does not match");
  }
  return first.length;
}

function unusable(name: string, cause: string): CbacoError {
  return new CbacoError(`${name} ${cause}`, {
    hint: "restore it from a backup, or delete it and run the whole history again",
  });
}
