/** A log may supply the names, so where they fall must not be foreseeable. */
const SEED = Math.floor(Math.random() * 2 ** 31);
const WIDTH = 4;

/**
 * Numbers filed under texts, for the three lookups that every event needs. A `Map` does the same, but follows a pointer
 * to each key that it compares, and those cache misses were the largest cost of a simulation.
 */
export class TextIndex {
  /** For each slot: the hash, the number plus two, and where the text starts and ends in `units`. */
  private slots = new Int32Array(16 * WIDTH);
  private units = new Uint16Array(256);
  private used = 0;
  private count = 0;

  /** -1 if the text is not there. */
  get(text: string): number {
    const at = this.slotOf(text);
    return at < 0 ? -1 : (this.slots[at + 1] as number) - 2;
  }

  /** An `id` of -1 removes the text. */
  set(text: string, id: number): void {
    const at = this.slotOf(text);
    if (at < 0) this.add(text, id);
    else this.slots[at + 1] = id + 2;
  }

  private slotOf(text: string): number {
    const { slots, units } = this;
    const hash = hashOf(text);
    const mask = slots.length - 1;
    for (let at = (hash * WIDTH) & mask; slots[at + 1] !== 0; at = (at + WIDTH) & mask) {
      const start = slots[at + 2] as number;
      if (slots[at] !== hash || (slots[at + 3] as number) - start !== text.length) continue;
      let same = 0;
      while (same < text.length && units[start + same] === text.charCodeAt(same)) same++;
      if (same === text.length) return at;
    }
    return -1;
  }

  private add(text: string, id: number): void {
    const start = this.used;
    this.used += text.length;
    if (this.used > this.units.length) {
      const larger = new Uint16Array(2 * this.used);
      larger.set(this.units);
      this.units = larger;
    }
    for (let i = 0; i < text.length; i++) this.units[start + i] = text.charCodeAt(i);
    if (2 * WIDTH * ++this.count > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(2 * old.length);
      for (let at = 0; at < old.length; at += WIDTH) if (old[at + 1] !== 0) this.place(old, at);
    }
    this.place([hashOf(text), id + 2, start, this.used], 0);
  }

  private place(from: ArrayLike<number>, offset: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let at = ((from[offset] as number) * WIDTH) & mask;
    while (slots[at + 1] !== 0) at = (at + WIDTH) & mask;
    for (let i = 0; i < WIDTH; i++) slots[at + i] = from[offset + i] as number;
  }
}

function hashOf(text: string): number {
  let hash = SEED;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1);
  return (hash ^ (hash >>> 15)) & 0x7ffffff;
}
