import { entry } from "../../../source/multimap.js";
import type { Hierarchy } from "../../state/hierarchy.js";
import { type Side, strictlyBeyond } from "../support/search.js";

/**
 * Edges that join one thing to several categories. One is implied by another whose category lies on a given side of
 * its own. Those on a cycle imply each other, so this keeps count of which are left.
 */
export class ParallelEdges<Edge> {
  private readonly beyond: ReadonlyMap<number, number>;
  private readonly byCategory = new Map<number, Edge>();
  private readonly byComponent = new Map<number | undefined, Set<Edge>>();
  private readonly components: Int32Array;

  constructor(
    order: Hierarchy,
    edges: readonly Edge[],
    private readonly categoryOf: (edge: Edge) => number,
    side: Side,
  ) {
    this.components = order.components().of;
    for (const edge of edges) {
      if (isAlone(order, categoryOf(edge))) continue;
      this.byCategory.set(categoryOf(edge), edge);
      entry(this.byComponent, this.components[categoryOf(edge)], () => new Set()).add(edge);
    }
    const categories = [...this.byCategory.keys()];
    this.beyond = strictlyBeyond(order, categories, categories, side);
  }

  /** An edge that implies this one. If it is dropped, one that is left implies both. */
  witness(edge: Edge): Edge | undefined {
    const category = this.categoryOf(edge);
    const beyond = this.beyond.get(category);
    if (beyond !== undefined) return this.byCategory.get(beyond);
    for (const other of this.byComponent.get(this.components[category]) ?? []) if (other !== edge) return other;
    return undefined;
  }

  drop(edge: Edge): void {
    this.byComponent.get(this.components[this.categoryOf(edge)])?.delete(edge);
  }

  /** Drops all that can go of these, the last first, and gives each with its witness. */
  dropImplied(edges: readonly Edge[]): [edge: Edge, witness: Edge][] {
    return edges.toReversed().flatMap((edge): [Edge, Edge][] => {
      const witness = this.witness(edge);
      if (!witness) return [];
      this.drop(edge);
      return [[edge, witness]];
    });
  }
}

/** Whether a category is in no other, and has none in it. */
export function isAlone(order: Hierarchy, category: number): boolean {
  return order.parentsOf(category).length === 0 && order.childrenOf(category).length === 0;
}
