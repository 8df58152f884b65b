// Finds the events that a file repeats from an earlier one, when it does not start with that one's bytes: a JSON array
// or a workbook that was saved again with more rows, an export of "the last seven days", or files joined by `cat`.
import type { ReadEvent } from "../read-event.js";

/** The state keeps the fingerprints of so many events, those of the latest files. */
const MOST_EVENTS = 250_000;
const FINGERPRINT_BYTES = 6;
/**
 * Different events can have the same time, subject, action and resource. So a file repeats another only if they share
 * events at so many different times. More are needed if the other file is still there, and so was not replaced.
 */
const FEWEST_TIMES = { replaced: 2, stillThere: 5 };

/** The events of a file that an earlier run read. */
export interface RecentFile {
  readonly name: string;
  /** Of its content. */
  readonly digest: string;
  readonly earliest: number;
  readonly latest: number;
  /** In base64. */
  readonly fingerprints: string;
}

/** The events of a file, as it is read. One with too many is compared with no other. */
export class FileFingerprints {
  private events: { readonly row: number; readonly time: number; readonly fingerprint: number }[] | undefined = [];
  private earliest = Number.POSITIVE_INFINITY;
  private latest = Number.NEGATIVE_INFINITY;

  /** The event must have its number in the file. */
  add(event: ReadEvent): void {
    if (this.events?.length === MOST_EVENTS) this.events = undefined;
    if (!this.events) return;
    this.events.push({ row: event.number, time: event.time, fingerprint: fingerprintOf(event) });
    this.earliest = Math.min(this.earliest, event.time);
    this.latest = Math.max(this.latest, event.time);
  }

  /**
   * The rows after the first `taken` that repeat an earlier file, in order.
   * @param name Only for a file that cannot grow without being written anew. It then repeats one of that name that it holds whole.
   * @param present The digests of the contents that this run was given.
   */
  repeatedRows(
    name: string | undefined,
    taken: number,
    earlier: readonly RecentFile[],
    present: ReadonlySet<string>,
  ): number[] {
    const repeated = new Set<number>();
    for (const file of earlier) {
      if (file.latest < this.earliest || file.earliest > this.latest) continue;
      const left = countsOf(file);
      const during = (this.events ?? []).filter(({ time }) => time >= file.earliest && time <= file.latest);
      const shared = during.filter(({ fingerprint }) => {
        const count = left.get(fingerprint) ?? 0;
        left.set(fingerprint, count - 1);
        return count > 0;
      });
      const stillThere = present.has(file.digest);
      const rewritten = !stillThere && file.name === name && [...left.values()].every((count) => count <= 0);
      const times = new Set(shared.map(({ time }) => time)).size;
      const overlaps =
        times >= FEWEST_TIMES[stillThere ? "stillThere" : "replaced"] && shared.length * 2 > during.length;
      if (rewritten || overlaps) for (const { row } of shared) if (row > taken) repeated.add(row);
    }
    return [...repeated].sort((a, b) => a - b);
  }

  save(name: string, digest: string): RecentFile | undefined {
    const { events, earliest, latest } = this;
    if (!events?.length) return undefined;
    const bytes = Buffer.alloc(events.length * FINGERPRINT_BYTES);
    events.forEach(({ fingerprint }, at) => {
      bytes.writeUIntLE(fingerprint, at * FINGERPRINT_BYTES, FINGERPRINT_BYTES);
    });
    return { name, digest, earliest, latest, fingerprints: bytes.toString("base64") };
  }
}

/** The last of some files, as many as the state keeps. */
export function latestFiles(files: readonly RecentFile[]): RecentFile[] {
  let from = files.length;
  for (let events = 0; from > 0; from--) {
    events += Buffer.byteLength((files[from - 1] as RecentFile).fingerprints, "base64") / FINGERPRINT_BYTES;
    if (events > MOST_EVENTS) break;
  }
  return files.slice(from);
}

function countsOf({ fingerprints }: RecentFile): Map<number, number> {
  const bytes = Buffer.from(fingerprints, "base64");
  const counts = new Map<number, number>();
  for (let at = 0; at < bytes.length; at += FINGERPRINT_BYTES) {
    const fingerprint = bytes.readUIntLE(at, FINGERPRINT_BYTES);
    counts.set(fingerprint, (counts.get(fingerprint) ?? 0) + 1);
  }
  return counts;
}

/** 48 bits, and not from the attributes, since those that are read change with the policy. */
function fingerprintOf({ time, subject = "", action, resource = "", request }: ReadEvent): number {
  let low = Math.imul(time >>> 0, 0x9e3779b1) ^ Math.floor(time / 2 ** 32);
  let high = time >>> 0;
  for (const text of request ? [subject, action, resource, request.id, request.stage] : [subject, action, resource]) {
    for (let at = 0; at <= text.length; at++) {
      const code = at < text.length ? text.charCodeAt(at) : 0x10000;
      low = Math.imul(low ^ code, 0x01000193);
      high = Math.imul(high ^ code, 0x5bd1e995);
      high ^= high >>> 15;
    }
  }
  return (high >>> 16) * 2 ** 32 + (low >>> 0);
}
