import { ScratchFile } from "../files/scratch-file.js";
import type { HistoryEvent, Value } from "./event.js";

/** How much is sorted in memory at once. Events keep alive the text that they were cut from, so that counts too. */
export interface RunSize {
  readonly events: number;
  readonly characters: number;
}

const RUN_SIZE: RunSize = { events: 200_000, characters: 32 << 20 };
// The merge holds one block of each run, and so this fraction of the history.
const BLOCKS_IN_A_RUN = 1024;
const LENGTH_BYTES = 4;

type Stored = Value | null | [string, Value][];

/** Sorts events by time and then by number, on disk if there are many. */
export class Sorter {
  private held: HistoryEvent[] = [];
  private characters = 0;
  private scratch: ScratchFile | undefined;
  private readonly runEnds: number[] = [];

  constructor(private readonly size: RunSize = RUN_SIZE) {}

  add(event: HistoryEvent): void {
    if (this.held.push(event) >= this.size.events) this.spill();
  }

  /** Counts text that the events came from. */
  advance(characters: number): void {
    this.characters += characters;
    if (this.characters >= this.size.characters) this.spill();
  }

  drain(take: (event: HistoryEvent) => void): void {
    const { scratch, runEnds } = this;
    if (!scratch) {
      for (const event of this.held.sort(inOrder)) take(event);
      return;
    }
    this.spill();
    // Sorted, an array is a heap.
    const heap = runEnds.map((end, index) => new Run(scratch, runEnds[index - 1] ?? 0, end));
    heap.sort((a, b) => inOrder(a.event, b.event));
    for (let first = heap[0]; first; first = heap[0]) {
      take(first.event);
      const moved = first.next() ? first : (heap.pop() as Run);
      if (heap.length > 0) sink(heap, moved);
    }
  }

  close(): void {
    this.scratch?.close();
    this.scratch = undefined;
  }

  private spill(): void {
    this.characters = 0;
    if (this.held.length === 0) return;
    const events = this.held.sort(inOrder);
    this.held = [];
    this.scratch ??= new ScratchFile();
    const step = Math.ceil(events.length / BLOCKS_IN_A_RUN);
    for (let start = 0; start < events.length; start += step) {
      this.scratch.append(encodeBlock(events.slice(start, start + step)));
    }
    this.runEnds.push(this.scratch.size);
  }
}

function inOrder(a: HistoryEvent, b: HistoryEvent): number {
  return a.time < b.time ? -1 : a.time > b.time ? 1 : a.number - b.number;
}

/** Puts `run` in the root's place, and moves it down to where it belongs. */
function sink(heap: Run[], run: Run): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && inOrder((heap[child + 1] as Run).event, (heap[child] as Run).event) < 0) child++;
    if (inOrder(run.event, (heap[child] as Run).event) < 0) break;
    heap[at] = heap[child] as Run;
    at = child;
  }
  heap[at] = run;
}

/** A sorted stretch of the scratch file, never empty. */
class Run {
  event!: HistoryEvent;
  private block: HistoryEvent[] = [];
  private index = 0;

  constructor(
    private readonly scratch: ScratchFile,
    private position: number,
    private readonly end: number,
  ) {
    this.next();
  }

  next(): boolean {
    if (this.index === this.block.length) {
      if (this.position === this.end) return false;
      const length = this.scratch.read(this.position, LENGTH_BYTES).readUInt32LE();
      this.block = decodeBlock(this.scratch.read(this.position + LENGTH_BYTES, length));
      this.position += LENGTH_BYTES + length;
      this.index = 0;
    }
    this.event = this.block[this.index++] as HistoryEvent;
    return true;
  }
}

/** Its length, then one flat JSON array: the number of values that each event has, and the events' parts in turn. */
function encodeBlock(events: readonly HistoryEvent[]): Buffer {
  const parts: Stored[] = [events[0]?.values.length ?? 0];
  for (const { number, time, subject, action, resource, values, fields } of events) {
    parts.push(number, time, subject ?? null, action, resource ?? null, fields ? [...fields] : null);
    for (const value of values) parts.push(value ?? null);
  }
  const bytes = Buffer.from(" ".repeat(LENGTH_BYTES) + JSON.stringify(parts));
  bytes.writeUInt32LE(bytes.length - LENGTH_BYTES);
  return bytes;
}

function decodeBlock(bytes: Buffer): HistoryEvent[] {
  const parts: Stored[] = JSON.parse(bytes.toString());
  const width = parts[0] as number;
  const events: HistoryEvent[] = [];
  for (let at = 1; at < parts.length; at += 6 + width) {
    const event = {
      number: parts[at] as number,
      time: parts[at + 1] as number,
      subject: (parts[at + 2] ?? undefined) as string | undefined,
      action: parts[at + 3] as string,
      resource: (parts[at + 4] ?? undefined) as string | undefined,
      values: parts.slice(at + 6, at + 6 + width).map((value) => (value ?? undefined) as Value | undefined),
    };
    const fields = parts[at + 5] as [string, Value][] | null;
    events.push(fields ? { ...event, fields: new Map(fields) } : event);
  }
  return events;
}
