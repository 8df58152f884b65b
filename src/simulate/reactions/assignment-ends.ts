// The assignments that were made `for` a period, and when each ends.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { Heap, type HeapItem } from "../../source/heap.js";
import { idOfSavedName, savedName } from "../store/policy-changes.js";
import type { Store } from "../store/store.js";

/** A row of the store. The assignment holds up to and including its end. */
export interface AssignmentEnd {
  readonly order: number;
  /** As `savedName` gives them. */
  readonly principal: string;
  readonly category: string;
  readonly end: number;
}

interface Queued extends HeapItem {
  readonly key: string;
  readonly row: AssignmentEnd;
}

export class AssignmentEnds {
  private readonly queue = new Heap<Queued>(({ row: a }, { row: b }) => (a.end - b.end || a.order - b.order) < 0);
  private readonly queued = new Map<string, Queued>();

  constructor(
    private readonly state: PolicyState,
    private readonly store: Store,
  ) {
    for (const [key, row] of store.assignmentEnds.entries()) this.enqueue(key, row);
  }

  /** The earliest end, or `Infinity`. */
  get next(): number {
    return this.queue.first?.row.end ?? Infinity;
  }

  /** None if it has no end. */
  endOf(principal: number, category: number): number | undefined {
    return this.queued.size === 0 ? undefined : this.queued.get(this.keyOf(principal, category))?.row.end;
  }

  set(principalId: number, categoryId: number, end: number): void {
    const { state, store } = this;
    const key = this.keyOf(principalId, categoryId);
    const [principal, category] = [
      savedName(state, "principal", principalId),
      savedName(state, "category", categoryId),
    ];
    const row = { order: store.progress.nextOrder++, principal, category, end };
    this.remove(key);
    store.assignmentEnds.set(key, row);
    this.enqueue(key, row);
  }

  /** The assignment is gone, or is now for good. */
  clear(principal: number, category: number): void {
    if (this.queued.size > 0) this.remove(this.keyOf(principal, category));
  }

  /** Takes out the first that ends by an instant. An edit to the policy may have made either id `NONE`. */
  take(instant: number): { readonly principal: number; readonly category: number } | undefined {
    const { first } = this.queue;
    if (!first || first.row.end > instant) return undefined;
    this.remove(first.key);
    return {
      principal: idOfSavedName(this.state, "principal", first.row.principal),
      category: idOfSavedName(this.state, "category", first.row.category),
    };
  }

  private enqueue(key: string, row: AssignmentEnd): void {
    const item = { key, row, heapIndex: -1 };
    this.queued.set(key, item);
    this.queue.add(item);
  }

  private remove(key: string): void {
    const item = this.queued.get(key);
    if (!item) return;
    this.queued.delete(key);
    this.queue.delete(item);
    this.store.assignmentEnds.delete(key);
  }

  private keyOf(principal: number, category: number): string {
    return JSON.stringify([savedName(this.state, "principal", principal), savedName(this.state, "category", category)]);
  }
}
