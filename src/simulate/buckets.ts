/** Items filed under keys. Most keys have one item, which then needs no set of its own. */
export class Buckets<Key, Item extends object> {
  private readonly map = new Map<Key, Item | Set<Item>>();

  /** The number of keys. */
  get size(): number {
    return this.map.size;
  }

  add(key: Key, item: Item): void {
    const known = this.map.get(key);
    if (known === undefined) this.map.set(key, item);
    else if (known instanceof Set) known.add(item);
    else this.map.set(key, new Set([known, item]));
  }

  delete(key: Key, item: Item): void {
    const known = this.map.get(key);
    if (known === item || (known instanceof Set && known.delete(item) && known.size === 0)) this.map.delete(key);
  }

  /** Adds the items of a key to `found`. */
  collect(key: Key, found: Item[]): void {
    const known = this.map.get(key);
    if (known instanceof Set) for (const item of known) found.push(item);
    else if (known !== undefined) found.push(known);
  }

  /** Adds the items of the first few keys. */
  collectSome(found: Item[], most: number): void {
    let keys = 0;
    for (const key of this.map.keys()) {
      if (keys++ === most) return;
      this.collect(key, found);
    }
  }

  collectAll(found: Item[]): void {
    for (const key of this.map.keys()) this.collect(key, found);
  }
}
