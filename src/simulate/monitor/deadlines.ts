import type { Duty } from "../duty.js";

/** Pending duties by deadline: a binary heap from which a settled duty leaves at once, so memory follows what is pending. */
export class Deadlines {
  private readonly heap: Duty[] = [];

  /** The duty that is due first, if that is before `time`. */
  overdue(time: number): Duty | undefined {
    if (this.heap.length === 0) return undefined;
    const first = this.heap[0] as Duty;
    return first.deadline < time ? first : undefined;
  }

  add(duty: Duty): void {
    this.place(duty, this.heap.push(duty) - 1);
  }

  delete(duty: Duty): void {
    const last = this.heap.pop() as Duty;
    if (last !== duty) this.place(last, duty.slot);
  }

  /** Puts a duty in the hole at `start`, or as far up or down from there as the order needs. */
  private place(duty: Duty, start: number): void {
    const { heap } = this;
    let at = start;
    while (at > 0 && (heap[(at - 1) >> 1] as Duty).deadline > duty.deadline) at = this.move((at - 1) >> 1, at);
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && (heap[child + 1] as Duty).deadline < (heap[child] as Duty).deadline) child++;
      if ((heap[child] as Duty).deadline >= duty.deadline) break;
      at = this.move(child, at);
    }
    heap[at] = duty;
    duty.slot = at;
  }

  private move(from: number, to: number): number {
    const duty = this.heap[from] as Duty;
    this.heap[to] = duty;
    duty.slot = to;
    return from;
  }
}
