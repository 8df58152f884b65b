// The nodes of one type, and the indexes on them.

import { AttributeIndex, type Filter } from "./attribute-index.js";
import type { Node } from "./elements.js";
import { OrderedSet, type ReadonlyOrderedSet } from "./ordered-set.js";
import type { Attributes } from "./value.js";

/** An index of these nodes by their attributes, which is told of each change. */
export interface DerivedIndex {
  /** `before` is missing for a node that is new, and `after` for one that is gone. */
  refile(node: Node, before: Attributes | undefined, after: Attributes | undefined): void;
}

/** The nodes of one type, or all of them. It stays current, and so does each index that was ever asked for. */
export class NodeIndex {
  private readonly members = new OrderedSet<Node>();
  private readonly derived: DerivedIndex[] = [];
  private readonly named = new Map<string, AttributeIndex>();

  get nodes(): ReadonlyOrderedSet<Node> {
    return this.members;
  }

  /** By any attributes but `type`. */
  by(attributes: readonly string[], filter: Filter = []): AttributeIndex {
    const name = JSON.stringify([attributes, filter]);
    const index = this.named.get(name) ?? this.keep(new AttributeIndex(attributes, filter));
    this.named.set(name, index);
    return index;
  }

  /** Fills an index, and keeps it current. */
  keep<Index extends DerivedIndex>(index: Index): Index {
    for (const node of this.members) index.refile(node, undefined, node.attributes);
    this.derived.push(index);
    return index;
  }

  /** @internal */
  add(node: Node): void {
    this.members.add(node);
    for (const index of this.derived) index.refile(node, undefined, node.attributes);
  }

  /** @internal */
  delete(node: Node): void {
    this.members.delete(node);
    for (const index of this.derived) index.refile(node, node.attributes, undefined);
  }

  /** @internal The node is about to get these attributes. */
  update(node: Node, attributes: Attributes): void {
    for (const index of this.derived) index.refile(node, node.attributes, attributes);
  }
}
