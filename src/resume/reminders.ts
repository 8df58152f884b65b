// When to remind of each pending duty. It holds one entry for each, and none for a duty that is settled.
import type { Duty } from "../simulate/duty.js";
import { Heap } from "../source/heap.js";
import type { SavedRun } from "./state-format.js";

interface Entry {
  readonly duty: Duty;
  readonly deadline: number;
  /** -1 once the reminder has been given. */
  heapIndex: number;
}

export class Reminders {
  private readonly waiting = new Heap<Entry>((a, b) => (a.deadline - b.deadline || a.duty.order - b.duty.order) < 0);
  private readonly entries = new Map<number, Entry>();

  /** @param notice How long before its deadline, in microseconds. */
  constructor(
    private readonly notice: number,
    duties: readonly Duty[],
    given: SavedRun["reminded"],
  ) {
    const reminded = new Map(given);
    for (const duty of duties) this.follow(duty, reminded.get(duty.order));
  }

  /** The time of the next reminder, or `Infinity`. */
  get next(): number {
    return (this.waiting.first?.deadline ?? Number.POSITIVE_INFINITY) - this.notice;
  }

  /** Call this whenever a duty has opened or changed. One whose deadline has moved gets another reminder. */
  follow(duty: Duty, remindedOf?: number): void {
    const { order, deadline, state } = duty;
    const known = this.entries.get(order);
    if (known?.deadline === deadline && state === "pending") return;
    if (known) this.waiting.delete(known);
    this.entries.delete(order);
    if (state !== "pending" || deadline === Number.POSITIVE_INFINITY) return;
    const entry = { duty, deadline, heapIndex: -1 };
    this.entries.set(order, entry);
    if (remindedOf !== deadline) this.waiting.add(entry);
  }

  /** Takes out the duties whose reminder is due by a time. */
  *due(time: number): Generator<Duty> {
    while (this.next <= time) {
      const entry = this.waiting.first as Entry;
      this.waiting.delete(entry);
      yield entry.duty;
    }
  }

  given(): SavedRun["reminded"] {
    return [...this.entries].flatMap(([order, { deadline, heapIndex }]) => (heapIndex < 0 ? [[order, deadline]] : []));
  }
}
