import type { Node } from "./elements.js";
import { OrderedSet } from "./ordered-set.js";

/** A set of nodes: those listed, or all but those listed, so that the whole graph costs nothing. */
export class Region {
  constructor(
    readonly inverted: boolean,
    readonly listed: OrderedSet<Node> = new OrderedSet(),
  ) {}

  static of(nodes: Iterable<Node>): Region {
    return new Region(false, OrderedSet.of(nodes));
  }

  get isWhole(): boolean {
    return this.inverted && this.listed.size === 0;
  }

  has(node: Node): boolean {
    return this.listed.has(node) !== this.inverted;
  }

  /** @internal */
  put(node: Node, inside: boolean): void {
    if (inside === this.inverted) this.listed.delete(node);
    else this.listed.add(node);
  }
}

/** The two regions of a located graph: where rewriting must happen, and where it must not. */
export type RegionName = "position" | "banned";
