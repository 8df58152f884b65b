// A priority queue, for deadlines and for merging sorted events.

/** The heap notes each item's place in it, so that an item can leave or move without a search. */
export interface HeapItem {
  /** -1 while it is in no heap. */
  heapIndex: number;
}

export class Heap<Item extends HeapItem> {
  private readonly items: Item[] = [];

  constructor(private readonly precedes: (a: Item, b: Item) => boolean) {}

  /** The item that no other precedes. */
  get first(): Item | undefined {
    return this.items.length === 0 ? undefined : this.items[0];
  }

  add(item: Item): void {
    this.place(item, this.items.push(item) - 1);
  }

  /** Does nothing if the item is not in the heap. */
  delete(item: Item): void {
    if (item.heapIndex < 0) return;
    const last = this.items.pop() as Item;
    if (last !== item) this.place(last, item.heapIndex);
    item.heapIndex = -1;
  }

  /** Puts an item in its right place again, after a change to what it is ordered by. */
  update(item: Item): void {
    this.place(item, item.heapIndex);
  }

  /** Puts an item at `start`, or as far up or down from there as the order needs. */
  private place(item: Item, start: number): void {
    const { items, precedes } = this;
    let at = start;
    while (at > 0 && precedes(item, items[(at - 1) >> 1] as Item)) at = this.move((at - 1) >> 1, at);
    for (let child = 2 * at + 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && precedes(items[child + 1] as Item, items[child] as Item)) child++;
      if (!precedes(items[child] as Item, item)) break;
      at = this.move(child, at);
    }
    items[at] = item;
    item.heapIndex = at;
  }

  private move(from: number, to: number): number {
    const item = this.items[from] as Item;
    this.items[to] = item;
    item.heapIndex = to;
    return from;
  }
}
