import type { Hierarchy, Keys } from "./hierarchy.js";

/** All that is at or above some roots. Its owner changes the roots and says so; that costs what lies above the one root. */
export class UpSet {
  /** For each node above a shallow root, the number of such roots. */
  private readonly counts = new Map<number, number>();
  private deep: number[] = [];
  private version = -1;

  constructor(
    private readonly order: Hierarchy,
    private readonly roots: Keys,
  ) {}

  added(root: number): void {
    if (this.version === this.order.version) this.count(root, 1);
  }

  removed(root: number): void {
    if (this.version === this.order.version) this.count(root, -1);
  }

  has(node: number): boolean {
    if (this.version !== this.order.version) this.rebuild();
    return this.counts.has(node) || (this.deep.length > 0 && this.deep.some((root) => this.order.reaches(root, node)));
  }

  /** Whether any of the keys is in it. */
  meets(keys: Keys): boolean {
    if (this.version !== this.order.version) this.rebuild();
    const { counts } = this;
    if (keys.size <= counts.size) {
      for (const key of keys.keys()) if (counts.has(key)) return true;
    } else for (const node of counts.keys()) if (keys.has(node)) return true;
    for (const root of this.deep) if (keys.has(root) || this.order.aboveAmong(root, keys).length > 0) return true;
    return false;
  }

  /** The keys that are in it. */
  among(keys: Keys): number[] {
    if (this.version !== this.order.version) this.rebuild();
    const [few, many] = keys.size <= this.counts.size ? [keys, this.counts] : [this.counts, keys];
    const found = [...few.keys()].filter((key) => many.has(key));
    if (this.deep.length === 0) return found;
    const above =
      this.deep.length > keys.size
        ? this.order.allAbove(this.deep).filter((node) => keys.has(node))
        : this.deep.flatMap((root) => this.order.aboveAmong(root, keys));
    return [...new Set(found.concat(above))];
  }

  private rebuild(): void {
    this.counts.clear();
    this.deep = [];
    for (const root of this.roots.keys()) this.count(root, 1);
    this.version = this.order.version;
  }

  private count(root: number, step: 1 | -1): void {
    const above = this.order.above(root);
    if (!above) {
      if (step > 0) this.deep.push(root);
      else this.deep.splice(this.deep.indexOf(root), 1);
      return;
    }
    for (const node of above) {
      const count = (this.counts.get(node) ?? 0) + step;
      if (count > 0) this.counts.set(node, count);
      else this.counts.delete(node);
    }
  }
}
