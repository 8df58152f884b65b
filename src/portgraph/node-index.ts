import type { Node } from "./elements.js";
import { NOTHING, OrderedSet, type ReadonlyOrderedSet } from "./ordered-set.js";
import { type Attributes, indexKey, type Value } from "./value.js";

/** Nodes by the value of one attribute. */
export class AttributeIndex {
  private readonly buckets = new Map<Value, OrderedSet<Node>>();

  constructor(readonly attribute: string) {}

  /** Holds every node whose value equals this one, and those that only read as the same number, such as "07" for "7". */
  candidates(value: Value | undefined): ReadonlyOrderedSet<Node> {
    return value === undefined ? NOTHING : (this.buckets.get(indexKey(value)) ?? NOTHING);
  }

  /** @internal */
  add(node: Node, value: Value | undefined): void {
    if (value === undefined) return;
    const key = indexKey(value);
    let bucket = this.buckets.get(key);
    if (!bucket) {
      bucket = new OrderedSet();
      this.buckets.set(key, bucket);
    }
    bucket.add(node);
  }

  /** @internal */
  delete(node: Node, value: Value | undefined): void {
    if (value === undefined) return;
    const key = indexKey(value);
    const bucket = this.buckets.get(key);
    bucket?.delete(node);
    if (bucket?.size === 0 && typeof key !== "boolean") this.buckets.delete(key);
  }
}

/** The nodes of one type, or all of them. It stays current, and so does each index that was ever asked for. */
export class NodeIndex {
  private readonly members = new OrderedSet<Node>();
  private readonly indexes: AttributeIndex[] = [];

  get nodes(): ReadonlyOrderedSet<Node> {
    return this.members;
  }

  /** By any attribute but `type`. */
  by(attribute: string): AttributeIndex {
    for (const index of this.indexes) if (index.attribute === attribute) return index;
    const index = new AttributeIndex(attribute);
    for (const node of this.members) index.add(node, node.attributes.get(attribute));
    this.indexes.push(index);
    return index;
  }

  /** @internal */
  add(node: Node): void {
    this.members.add(node);
    for (const index of this.indexes) index.add(node, node.attributes.get(index.attribute));
  }

  /** @internal */
  delete(node: Node): void {
    this.members.delete(node);
    for (const index of this.indexes) index.delete(node, node.attributes.get(index.attribute));
  }

  /** @internal The node is about to get these attributes. */
  update(node: Node, attributes: Attributes): void {
    for (const index of this.indexes) {
      const before = node.attributes.get(index.attribute);
      const after = attributes.get(index.attribute);
      if (before === after) continue;
      index.delete(node, before);
      index.add(node, after);
    }
  }
}
