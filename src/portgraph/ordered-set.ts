// The set that holds nodes and edges, oldest first.

export interface Numbered {
  readonly id: number;
}

const CHUNK = 128;
const NO_CHUNKS: never[] = [];

export interface ReadonlyOrderedSet<T extends Numbered> extends Iterable<T> {
  readonly size: number;
  has(item: T): boolean;
  first(): T | undefined;
  /** Visits the items in order, from the id `from` on, until `visit` returns true. The set must not change meanwhile. */
  some<Context>(visit: (item: T, context: Context) => boolean, context: Context, from?: number): boolean;
  filter(keep: (item: T) => boolean): OrderedSet<T>;
  toArray(): T[];
}

/** A set in the order of its items' ids, so the order depends on what it holds and never on how it came to. */
export class OrderedSet<T extends Numbered> implements ReadonlyOrderedSet<T> {
  size = 0;
  /** Sorted, and none is empty. Short chunks keep a change cheap in a set of any size. */
  private chunks: T[][] = NO_CHUNKS;
  /** Most sets never hold more than one item. It is kept here until a second comes, and needs no list. */
  private only: T | undefined = undefined;

  static of<T extends Numbered>(items: Iterable<T>): OrderedSet<T> {
    const set = new OrderedSet<T>();
    for (const item of items) set.add(item);
    return set;
  }

  has(item: T): boolean {
    if (this.chunks.length === 0) return item === this.only;
    const chunk = this.chunks[this.chunkFor(item.id)] as T[];
    return chunk[placeIn(chunk, item.id)] === item;
  }

  first(): T | undefined {
    return this.only ?? this.chunks[0]?.[0];
  }

  add(item: T): void {
    if (this.size === 0) {
      this.only = item;
      this.size = 1;
      return;
    }
    if (this.only) {
      this.chunks = [[this.only]];
      this.only = undefined;
    }
    const index = this.chunkFor(item.id);
    const chunk = this.chunks[index] as T[];
    const place = placeIn(chunk, item.id);
    if (place < chunk.length && chunk[place] === item) return;
    for (let i = chunk.length; i > place; i--) chunk[i] = chunk[i - 1] as T;
    chunk[place] = item;
    this.size++;
    if (chunk.length > CHUNK) this.chunks.splice(index + 1, 0, chunk.splice(CHUNK / 2));
  }

  delete(item: T): void {
    if (this.chunks.length === 0) {
      if (item !== this.only) return;
      this.only = undefined;
      this.size = 0;
      return;
    }
    const index = this.chunkFor(item.id);
    const chunk = this.chunks[index] as T[];
    const place = placeIn(chunk, item.id);
    if (chunk[place] !== item) return;
    for (let i = place + 1; i < chunk.length; i++) chunk[i - 1] = chunk[i] as T;
    chunk.pop();
    this.size--;
    if (chunk.length > 0) return;
    if (index === this.chunks.length - 1) this.chunks.pop();
    else this.chunks.splice(index, 1);
  }

  some<Context>(visit: (item: T, context: Context) => boolean, context: Context, from: number = 0): boolean {
    const { chunks, only } = this;
    if (chunks.length === 0) return only !== undefined && only.id >= from && visit(only, context);
    let index = from > 0 ? this.chunkFor(from) : 0;
    let place = from > 0 ? placeIn(chunks[index] as T[], from) : 0;
    for (; index < chunks.length; index++, place = 0) {
      const chunk = chunks[index] as T[];
      for (; place < chunk.length; place++) if (visit(chunk[place] as T, context)) return true;
    }
    return false;
  }

  filter(keep: (item: T) => boolean): OrderedSet<T> {
    const kept = new OrderedSet<T>();
    kept.chunks = [];
    for (const chunk of this.only ? [[this.only]] : this.chunks) {
      const part = chunk.filter(keep);
      if (part.length > 0) kept.chunks.push(part);
      kept.size += part.length;
    }
    return kept;
  }

  toArray(): T[] {
    if (this.only) return [this.only];
    if (this.chunks.length === 1) return (this.chunks[0] as T[]).slice();
    const items: T[] = [];
    for (const chunk of this.chunks) for (const item of chunk) items.push(item);
    return items;
  }

  /** Runs over a snapshot, so the set may change meanwhile. */
  [Symbol.iterator](): Iterator<T> {
    return this.toArray()[Symbol.iterator]();
  }

  /** The last chunk that starts at or before `id`, or else the first. */
  private chunkFor(id: number): number {
    const { chunks } = this;
    let low = 0;
    let high = chunks.length - 1;
    if (high === 0 || ((chunks[high] as T[])[0] as T).id <= id) return high;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (((chunks[middle] as T[])[0] as T).id <= id) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

export const NOTHING: ReadonlyOrderedSet<never> = new OrderedSet<never>();

/** The first place whose id is at least `id`. */
function placeIn(chunk: readonly Numbered[], id: number): number {
  let low = 0;
  let high = chunk.length;
  if ((chunk[high - 1] as Numbered).id < id) return high;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((chunk[middle] as Numbered).id < id) low = middle + 1;
    else high = middle;
  }
  return low;
}
