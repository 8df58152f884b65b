// Sorts events by time in bounded memory: sorted runs go to disk, and are merged.
import { ScratchFile } from "../../files/scratch-file.js";
import type { HistoryEvent } from "../../source/event.js";
import { Heap } from "../../source/heap.js";
import { Packer, Unpacker } from "./packing.js";

const RUN_BYTES = 8 << 20;
// The merge holds this much of each run, and so a five-hundredth of the history.
const WINDOW_BYTES = 16 << 10;

/** Gives bytes of a run, from a place in it. */
type Read = (position: number, length: number) => Buffer;

/** Equal times are ordered by rank: an event's number, or its negative where later rows come first. */
export class Sorter {
  private readonly packer = new Packer();
  private times: number[] = [];
  private ranks: number[] = [];
  private starts: number[] = [];
  private sorted: Buffer = Buffer.alloc(0);
  private scratch: ScratchFile | undefined;
  private readonly runs: { readonly size: number; readonly read: Read }[] = [];

  constructor(private readonly runBytes: number = RUN_BYTES) {}

  add(event: HistoryEvent, reversed: boolean = false): void {
    const rank = reversed ? -event.number : event.number;
    if (this.packer.size >= this.runBytes) this.spill();
    this.times.push(event.time);
    this.ranks.push(rank);
    this.starts.push(this.packer.size);
    this.packer.pack(event, rank);
  }

  drain(take: (event: HistoryEvent) => void): void {
    const last = this.sortHeld();
    if (last.length > 0) this.runs.push({ size: last.length, read: (at, length) => last.subarray(at, at + length) });
    const heap = new Heap<Run>((a, b) => a.precedes(b));
    for (const { size, read } of this.runs) heap.add(new Run(size, read));
    for (let run = heap.first; run; run = heap.first) {
      take(run.event);
      if (run.next()) heap.update(run);
      else heap.delete(run);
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
    const { times, ranks, starts, packer } = this;
    const { bytes, size } = packer;
    const order = times.map((_, index) => index);
    order.sort((a, b) => {
      const earlier =
        times[a] === times[b]
          ? (ranks[a] as number) < (ranks[b] as number)
          : (times[a] as number) < (times[b] as number);
      return earlier ? -1 : 1;
    });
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
    this.ranks = [];
    this.starts = [];
    packer.size = 0;
    return sorted.subarray(0, size);
  }
}

/** Sorted events, at least one. */
class Run {
  event!: HistoryEvent;
  rank = 0;
  heapIndex = -1;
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
    this.rank = event.number;
    event.number = Math.abs(event.number);
    this.event = event;
    return true;
  }

  precedes({ event, rank }: Run): boolean {
    return this.event.time < event.time || (this.event.time === event.time && this.rank < rank);
  }
}
