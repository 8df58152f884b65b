import { numberIn } from "../source/number.js";
import { type Filter, passes } from "./attribute-index.js";
import type { Node } from "./elements.js";
import { OrderedSet, type ReadonlyOrderedSet } from "./ordered-set.js";
import type { Attributes } from "./value.js";

interface Entry {
  readonly node: Node;
  readonly rank: number;
}

/** Stale entries are swept out once they outnumber the others by this many. */
const SLACK = 256;

/**
 * The nodes whose number in one attribute is below a bound, or with a `sign` of -1 above it.
 * The bound only moves on, as a clock does, so each node costs one trip through a heap.
 */
export class RangeIndex {
  private bound = Number.NEGATIVE_INFINITY;
  private reached = new OrderedSet<Node>();
  /** The others, least first. An entry is stale if its node is gone or has another rank by now. */
  private heap: Entry[] = [];
  private waiting = 0;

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
    // An outer search may still be going through the set that it was given.
    let shared = this.reached.size > 0;
    while (this.heap.length > 0 && this.isReached((this.heap[0] as Entry).rank)) {
      const entry = this.pop();
      if (!this.isCurrent(entry) || this.reached.has(entry.node)) continue;
      if (shared) this.reached = this.reached.filter(() => true);
      shared = false;
      this.reached.add(entry.node);
      this.waiting--;
    }
    return this.reached;
  }

  /** @internal */
  refile(node: Node, before: Attributes | undefined, after: Attributes | undefined): void {
    if (this.heap.length > 2 * this.waiting + SLACK) this.sweep();
    const from = before && this.rankOf(before);
    const to = after && this.rankOf(after);
    if (from === to) return;
    if (from !== undefined && this.isReached(from)) this.reached.delete(node);
    else if (from !== undefined) this.waiting--;
    if (to !== undefined) this.file(node, to);
  }

  private rankOf(attributes: Attributes): number | undefined {
    const number = passes(this.filter, attributes) ? numberIn(attributes.get(this.attribute)) : undefined;
    return number === undefined ? undefined : this.sign * number;
  }

  private isReached(rank: number): boolean {
    return this.strict ? rank < this.bound : rank <= this.bound;
  }

  private isCurrent({ node, rank }: Entry): boolean {
    return node.alive && this.rankOf(node.attributes) === rank;
  }

  private file(node: Node, rank: number): void {
    if (this.isReached(rank)) {
      this.reached.add(node);
      return;
    }
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && (heap[(at - 1) >> 1] as Entry).rank > rank; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1] as Entry;
    }
    heap[at] = { node, rank };
    this.waiting++;
  }

  private pop(): Entry {
    const { heap } = this;
    const first = heap[0] as Entry;
    const last = heap.pop() as Entry;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && (heap[child + 1] as Entry).rank < (heap[child] as Entry).rank) child++;
      if ((heap[child] as Entry).rank >= last.rank) break;
      heap[at] = heap[child] as Entry;
      at = child;
    }
    if (heap.length > 0) heap[at] = last;
    return first;
  }

  /** A sorted list is a heap. */
  private sweep(): void {
    const seen = new Set<Node>();
    const kept = this.heap.filter((entry) => this.isCurrent(entry) && !seen.has(entry.node) && seen.add(entry.node));
    this.heap = kept.sort((a, b) => a.rank - b.rank);
  }
}
