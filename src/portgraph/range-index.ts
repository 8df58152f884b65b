// Finds the nodes whose number is past a bound, such as the duties whose deadline has passed.

import { Heap, type HeapItem } from "../source/heap.js";
import { numberIn } from "../source/number.js";
import { type Filter, passes } from "./attribute-index.js";
import type { Node } from "./elements.js";
import { OrderedSet, type ReadonlyOrderedSet } from "./ordered-set.js";
import type { Attributes } from "./value.js";

interface Entry extends HeapItem {
  readonly node: Node;
  readonly rank: number;
}

/**
 * The nodes whose number in one attribute is below a bound, or with a `sign` of -1 above it.
 * The bound only moves on, as a clock does, so each node costs one trip through a heap.
 */
export class RangeIndex {
  private bound = Number.NEGATIVE_INFINITY;
  private reached = new OrderedSet<Node>();
  /** The others, least first. */
  private readonly waiting = new Heap<Entry>((a, b) => a.rank < b.rank);
  private readonly entries = new Map<Node, Entry>();

  constructor(
    private readonly attribute: string,
    private readonly sign: 1 | -1,
    /** Whether the bound itself is left out. */
    private readonly strict: boolean,
    private readonly filter: Filter,
  ) {}

  /** None if the bound has already moved past this one. */
  candidates(limit: number): ReadonlyOrderedSet<Node> | undefined {
    if (this.sign * limit < this.bound) return undefined;
    this.bound = this.sign * limit;
    let first = this.waiting.first;
    // An outer search may still be going through the set that it was given.
    if (first && this.isReached(first.rank) && this.reached.size > 0) this.reached = this.reached.filter(() => true);
    for (; first && this.isReached(first.rank); first = this.waiting.first) {
      this.stopWaiting(first.node);
      this.reached.add(first.node);
    }
    return this.reached;
  }

  /** @internal */
  refile(node: Node, before: Attributes | undefined, after: Attributes | undefined): void {
    const from = before && this.rankOf(before);
    const to = after && this.rankOf(after);
    if (from === to) return;
    if (from !== undefined && this.isReached(from)) this.reached.delete(node);
    else if (from !== undefined) this.stopWaiting(node);
    if (to === undefined) return;
    if (this.isReached(to)) this.reached.add(node);
    else {
      const entry = { node, rank: to, heapIndex: -1 };
      this.entries.set(node, entry);
      this.waiting.add(entry);
    }
  }

  private rankOf(attributes: Attributes): number | undefined {
    const number = passes(this.filter, attributes) ? numberIn(attributes.get(this.attribute)) : undefined;
    return number === undefined ? undefined : this.sign * number;
  }

  private isReached(rank: number): boolean {
    return this.strict ? rank < this.bound : rank <= this.bound;
  }

  private stopWaiting(node: Node): void {
    this.waiting.delete(this.entries.get(node) as Entry);
    this.entries.delete(node);
  }
}
