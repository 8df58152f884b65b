// A map for keys that rise, and that mostly go again soon, such as the numbers of duties. A `Map` with that much turnover
// keeps rebuilding its hash table, which took a tenth of a run with look-backs.

const FIRST_SIZE = 1 << 8;
const LARGEST_SIZE = 1 << 20;

/** The newest rows are in a ring, each in the place that its key gives. One that is still there when its place is needed moves out. */
export class RisingKeys<Row> {
  private ringKeys = new Float64Array(FIRST_SIZE);
  private ringRows = new Array<Row | undefined>(FIRST_SIZE).fill(undefined);
  private inRing = 0;
  private readonly older = new Map<number, Row>();
  /** Rows that left the ring and were deleted afterwards, since it last grew. A larger one would have spared that. */
  private misses = 0;

  get size(): number {
    return this.inRing + this.older.size;
  }

  get(key: number): Row | undefined {
    const at = key & (this.ringRows.length - 1);
    return this.ringKeys[at] === key && this.ringRows[at] !== undefined ? this.ringRows[at] : this.older.get(key);
  }

  has(key: number): boolean {
    return this.get(key) !== undefined;
  }

  /** The key must be new. */
  set(key: number, row: Row): void {
    const at = key & (this.ringRows.length - 1);
    const old = this.ringRows[at];
    if (old === undefined) this.inRing++;
    else this.older.set(this.ringKeys[at] as number, old);
    this.ringKeys[at] = key;
    this.ringRows[at] = row;
  }

  delete(key: number): void {
    const { length } = this.ringRows;
    const at = key & (length - 1);
    if (this.ringKeys[at] === key && this.ringRows[at] !== undefined) {
      this.ringRows[at] = undefined;
      this.inRing--;
    } else if (this.older.delete(key) && ++this.misses > length && length < Math.min(LARGEST_SIZE, 4 * this.size))
      this.grow();
  }

  /** By key. */
  entries(): IterableIterator<[number, Row]> {
    return [...this.older, ...this.ringEntries()].sort((a, b) => a[0] - b[0]).values();
  }

  keys(): IterableIterator<number> {
    return Array.from(this.entries(), ([key]) => key).values();
  }

  values(): IterableIterator<Row> {
    return Array.from(this.entries(), ([, row]) => row).values();
  }

  private ringEntries(): [number, Row][] {
    const entries: [number, Row][] = [];
    this.ringRows.forEach((row, at) => {
      if (row !== undefined) entries.push([this.ringKeys[at] as number, row]);
    });
    return entries;
  }

  private grow(): void {
    const entries = this.ringEntries();
    const size = 4 * this.ringRows.length;
    this.ringKeys = new Float64Array(size);
    this.ringRows = new Array<Row | undefined>(size).fill(undefined);
    this.inRing = this.misses = 0;
    for (const [key, row] of entries) this.set(key, row);
  }
}
