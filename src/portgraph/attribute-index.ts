// Finds nodes by the values of their attributes.

import type { Node } from "./elements.js";
import { NOTHING, OrderedSet, type ReadonlyOrderedSet } from "./ordered-set.js";
import { type Attributes, indexKey, sameValue, type Value } from "./value.js";

/** The values that a node must have to be in an index at all. */
export type Filter = readonly (readonly [attribute: string, value: Value])[];

export function passes(filter: Filter, attributes: Attributes): boolean {
  for (const wanted of filter) {
    const value = attributes.get(wanted[0]);
    if (value === undefined || !sameValue(value, wanted[1])) return false;
  }
  return true;
}

/** The key of several values, built up one at a time. Two lists may share one, which only adds candidates. */
export function extendKey(key: Value | undefined, value: Value): Value {
  return key === undefined ? indexKey(value) : `${key} ${indexKey(value)}`;
}

/** Nodes by the values of some attributes. */
export class AttributeIndex {
  private readonly buckets = new Map<Value, OrderedSet<Node>>();

  constructor(
    private readonly attributes: readonly string[],
    private readonly filter: Filter,
  ) {}

  get isEmpty(): boolean {
    return this.buckets.size === 0;
  }

  /**
   * Holds every node whose value equals this one, and those that only read as the same number, such as "07" for "7".
   * For several attributes, give the `extendKey` of their values.
   */
  candidates(value: Value | undefined): ReadonlyOrderedSet<Node> {
    if (value === undefined) return NOTHING;
    return this.buckets.get(this.attributes.length > 1 ? value : indexKey(value)) ?? NOTHING;
  }

  /** @internal */
  refile(node: Node, before: Attributes | undefined, after: Attributes | undefined): void {
    const from = before && this.keyOf(before);
    const to = after && this.keyOf(after);
    if (from === to) return;
    const { buckets } = this;
    if (from !== undefined) {
      const bucket = buckets.get(from);
      bucket?.delete(node);
      if (bucket?.size === 0 && typeof from !== "boolean") buckets.delete(from);
    }
    if (to === undefined) return;
    const bucket = buckets.get(to) ?? new OrderedSet<Node>();
    if (bucket.size === 0) buckets.set(to, bucket);
    bucket.add(node);
  }

  private keyOf(attributes: Attributes): Value | undefined {
    if (!passes(this.filter, attributes)) return undefined;
    let key: Value | undefined;
    for (const attribute of this.attributes) {
      const value = attributes.get(attribute);
      if (value === undefined) return undefined;
      key = extendKey(key, value);
    }
    return key;
  }
}
