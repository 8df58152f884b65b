import { checkMemory } from "../../source/memory.js";
import type { Hierarchy, Keys } from "./hierarchy.js";

/** All that is at or above some roots. Its owner changes the roots and says so; that costs what lies above the one root. */
export class UpSet {
  /** For each node above a shallow root, the number of such roots. */
  private readonly counts = new Map<number, number>();
  private deep: number[] = [];
  /** All above the deep roots, listed once asking each of them has cost as much as that. */
  private aboveDeep: Set<number> | undefined;
  private asked = 0;
  /** Tried first, since a declared category answers most questions, and the many of a family few each. */
  private oldestMet = -1;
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
    if (this.counts.has(node)) return true;
    if (this.deep.length === 0) return false;
    return this.listed(1)?.has(node) ?? this.deep.some((root) => this.order.reaches(root, node));
  }

  /** Whether any of the keys is in it. */
  meets(keys: Keys): boolean {
    if (this.version !== this.order.version) this.rebuild();
    if (this.oldestMet >= 0 && keys.has(this.oldestMet)) return true;
    const met = firstShared(this.counts, keys);
    if (met !== undefined) {
      if (this.oldestMet < 0 || met < this.oldestMet) this.oldestMet = met;
      return true;
    }
    if (this.deep.length === 0) return false;
    const listed = this.listed(keys.size);
    if (listed) return meet(listed, keys);
    for (const root of this.deep) if (keys.has(root) || this.order.aboveAmong(root, keys).length > 0) return true;
    return false;
  }

  /** What it would gain with one more root. */
  lackingAbove(root: number): readonly number[] {
    const above = this.order.above(root) ?? this.order.allAbove([root]);
    for (const node of above) if (this.has(node)) return above.filter((each) => !this.has(each));
    return above;
  }

  /** The keys that are in it. */
  among(keys: Keys): number[] {
    if (this.version !== this.order.version) this.rebuild();
    const found = shared(this.counts, keys);
    if (this.deep.length === 0) return found;
    const listed = this.listed(keys.size);
    const above = listed ? shared(listed, keys) : this.deep.flatMap((root) => this.order.aboveAmong(root, keys));
    return [...new Set(found.concat(above))];
  }

  /** With one deep root a question is cheap, and a list for each of many principals would not fit in memory. */
  private listed(questions: number): Set<number> | undefined {
    this.asked += (this.deep.length - 1) * questions;
    if (this.asked > this.order.size && !this.aboveDeep) {
      this.aboveDeep = new Set(this.order.allAbove(this.deep));
      checkMemory("the policy's memberships", this.aboveDeep.size);
    }
    return this.aboveDeep;
  }

  private rebuild(): void {
    this.aboveDeep = undefined;
    this.oldestMet = -1;
    this.counts.clear();
    this.deep = [];
    for (const root of this.roots.keys()) this.count(root, 1);
    this.version = this.order.version;
  }

  private count(root: number, step: 1 | -1): void {
    const above = this.order.above(root);
    if (!above) {
      this.aboveDeep = undefined;
      this.asked = 0;
      if (step > 0) this.deep.push(root);
      else this.deep.splice(this.deep.indexOf(root), 1);
      return;
    }
    checkMemory("the policy's memberships", above.length);
    for (const node of above) {
      const count = (this.counts.get(node) ?? 0) + step;
      if (count > 0) this.counts.set(node, count);
      else if (this.counts.delete(node) && node === this.oldestMet) this.oldestMet = -1;
    }
  }
}

/** Whether two sets have something in common, at the cost of the smaller. */
export function meet(a: Keys, b: Keys): boolean {
  return firstShared(a, b) !== undefined;
}

function firstShared(a: Keys, b: Keys): number | undefined {
  if (a.size > b.size) return firstShared(b, a);
  for (const key of a.keys()) if (b.has(key)) return key;
  return undefined;
}

function shared(a: Keys, b: Keys): number[] {
  return a.size < b.size ? shared(b, a) : [...b.keys()].filter((key) => a.has(key));
}
