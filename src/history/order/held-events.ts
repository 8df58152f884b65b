// Events that wait to be judged, because earlier ones may still arrive.
import type { HistoryEvent } from "../../source/event.js";
import { Heap } from "../../source/heap.js";
import { checkMemory } from "../../source/memory.js";

interface Entry {
  readonly event: HistoryEvent;
  readonly arrival: number;
  heapIndex: number;
}

/** They leave in time order, and those with equal times in the order of their arrival. */
export class HeldEvents {
  private readonly heap = new Heap<Entry>(
    (a, b) => a.event.time < b.event.time || (a.event.time === b.event.time && a.arrival < b.arrival),
  );
  private arrivals = 0;

  constructor(events: Iterable<HistoryEvent> = []) {
    for (const event of events) this.add(event);
  }

  /** The time of the earliest, or `Infinity`. */
  get firstTime(): number {
    return this.heap.first?.event.time ?? Number.POSITIVE_INFINITY;
  }

  add(event: HistoryEvent): void {
    checkMemory("the events that wait to be judged", 1, { instead: "give a shorter --lateness, or a later --now" });
    this.heap.add({ event, arrival: this.arrivals++, heapIndex: -1 });
  }

  /** Takes out the events up to and including a time. */
  release(time: number, take: (event: HistoryEvent) => void): void {
    for (let entry = this.heap.first; entry && entry.event.time <= time; entry = this.heap.first) {
      this.heap.delete(entry);
      take(entry.event);
    }
  }

  /** All of them, in order. They stay held. */
  list(): HistoryEvent[] {
    const events: HistoryEvent[] = [];
    this.release(Number.POSITIVE_INFINITY, (event) => events.push(event));
    for (const event of events) this.add(event);
    return events;
  }
}
