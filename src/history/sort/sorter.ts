import { ScratchFile } from "../../files/scratch-file.js";
import type { HistoryEvent } from "../../source/event.js";
import { Packer, Unpacker } from "./packing.js";

const RUN_BYTES = 8 << 20;
// The merge holds this much of each run, and so a five-hundredth of the history.
const WINDOW_BYTES = 16 << 10;

/** Gives bytes of a run, from a place in it. */
type Read = (position: number, length: number) => Buffer;

/** Sorts events by time, on disk if there are many. They must come in the order of their numbers, which breaks ties. */
export class Sorter {
  private readonly packer = new Packer();
  private times: number[] = [];
  private starts: number[] = [];
  private sorted: Buffer = Buffer.alloc(0);
  private scratch: ScratchFile | undefined;
  private readonly runs: { readonly size: number; readonly read: Read }[] = [];

  constructor(private readonly runBytes: number = RUN_BYTES) {}

  add(event: HistoryEvent): void {
    if (this.packer.size >= this.runBytes) this.spill();
    this.times.push(event.time);
    this.starts.push(this.packer.size);
    this.packer.pack(event);
  }

  drain(take: (event: HistoryEvent) => void): void {
    const last = this.sortHeld();
    if (last.length > 0) this.runs.push({ size: last.length, read: (at, length) => last.subarray(at, at + length) });
    // Sorted, an array is a heap.
    const heap = this.runs.map(({ size, read }) => new Run(size, read)).sort((a, b) => (a.precedes(b) ? -1 : 1));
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
    this.scratch ??= new ScratchFile();
    const { scratch } = this;
    const start = scratch.size;
    scratch.append(this.sortHeld());
    this.runs.push({ size: scratch.size - start, read: (at, length) => scratch.read(start + at, length) });
  }

  /** The events since the last run, packed in order. Valid until the next call. */
  private sortHeld(): Buffer {
    const { times, starts, packer } = this;
    const { bytes, size } = packer;
    const order = times.map((_, index) => index);
    order.sort((a, b) => ((times[a] as number) < (times[b] as number) ? -1 : times[a] === times[b] ? 0 : 1));
    if (this.sorted.length < size) this.sorted = Buffer.allocUnsafe(bytes.length);
    const { sorted } = this;
    starts.push(size);
    let to = 0;
    for (const index of order) {
      // For so few bytes a loop is faster than `copy`.
      const end = starts[index + 1] as number;
      for (let from = starts[index] as number; from < end; from++) sorted[to++] = bytes[from] as number;
    }
    this.times = [];
    this.starts = [];
    packer.size = 0;
    return sorted.subarray(0, size);
  }
}

/** Sorted events, at least one. */
class Run {
  event!: HistoryEvent;
  private window = new Unpacker(Buffer.alloc(0));
  private position = 0;

  constructor(
    private readonly size: number,
    private readonly read: Read,
  ) {
    this.next();
  }

  next(): boolean {
    let event = this.window.unpack();
    while (!event) {
      this.position += this.window.at;
      if (this.position === this.size) return false;
      const length = Math.max(WINDOW_BYTES, this.window.nextLength);
      this.window = new Unpacker(this.read(this.position, Math.min(length, this.size - this.position)));
      event = this.window.unpack();
    }
    this.event = event;
    return true;
  }

  precedes({ event }: Run): boolean {
    return this.event.time < event.time || (this.event.time === event.time && this.event.number < event.number);
  }
}

/** Puts `run` in the root's place, and moves it down to where it belongs. */
function sink(heap: Run[], run: Run): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && (heap[child + 1] as Run).precedes(heap[child] as Run)) child++;
    if (run.precedes(heap[child] as Run)) break;
    heap[at] = heap[child] as Run;
    at = child;
  }
  heap[at] = run;
}
