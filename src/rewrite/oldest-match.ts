// The order of matches for a `run` effect. A plain search takes the cheapest way through the graph, so the match that
// it finds first depends on nodes that the rule cannot match, such as events. This order depends only on the matches.

import type { Element, Node } from "../portgraph/elements.js";
import { OrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { PatternNode, Rule } from "../syntax/strategy/script.js";
import type { Limits, Match } from "./search.js";

/** Offers the matches whose nodes are `inside` until `accept` returns true, or a search of `mostTries` is not enough. */
export type Enumerate = (inside: Limits, mostTries: number, accept: (match: Match) => boolean) => boolean;

/** Up to this many candidates, it is cheaper to compare all the matches than to fix one more node. */
const FEW_TRIES = 256;

/** Orders a rule's matches by the age of their nodes, as the rule lists them, and then of their edges. */
export class MatchOrder {
  private readonly slots: readonly number[];

  constructor(
    private readonly rule: Rule,
    private readonly graph: PortGraph,
  ) {
    this.slots = [...rule.match.nodes, ...rule.match.edges].map(({ slot }) => slot);
  }

  /** Negative if `a` is the older. */
  compare(a: readonly Element[], b: readonly Element[]): number {
    for (const slot of this.slots) {
      const difference = (a[slot] as Element).id - (b[slot] as Element).id;
      if (difference !== 0) return difference;
    }
    return 0;
  }

  /** The oldest match that is no older than `from`, found without listing them all. */
  oldest(enumerate: Enumerate, from?: readonly Element[]): Element[] | undefined {
    const { nodes } = this.rule.match;
    const inside: Limits = [];
    const search = (fixed: number, bound: readonly Element[] | undefined): Element[] | undefined => {
      let oldest: Element[] | undefined;
      const wasCut = enumerate(inside, fixed < nodes.length ? FEW_TRIES : Infinity, ({ slots }) => {
        const isInRange = !bound || this.compare(slots, bound) >= 0;
        if (isInRange && (!oldest || this.compare(slots, oldest) < 0)) oldest = slots.slice();
        return false;
      });
      if (!wasCut) return oldest;
      const { slot, type } = nodes[fixed] as PatternNode;
      const visit = (node: Node): boolean => {
        inside[slot] = OrderedSet.of([node]);
        oldest = search(fixed + 1, node.id === bound?.[slot]?.id ? bound : undefined);
        return oldest !== undefined;
      };
      const isFound = this.graph.index(type).nodes.some(visit, undefined, bound?.[slot]?.id);
      inside[slot] = undefined;
      return isFound ? oldest : undefined;
    };
    return search(0, from);
  }
}
