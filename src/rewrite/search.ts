// The state of one search for a match.

import type { Element, Node } from "../portgraph/elements.js";
import type { ReadonlyOrderedSet } from "../portgraph/ordered-set.js";
import type { Value } from "../portgraph/value.js";
import type { Bindings } from "./formula.js";

/** The element in each slot of a rule's left side, and the values of its parameters. */
export interface Match extends Bindings {
  readonly slots: Element[];
}

/** For each slot, the nodes that it is confined to or kept from. */
export type Limits = (ReadonlyOrderedSet<Node> | undefined)[];

/** Returns true to end the search. */
export type SearchStep = (search: Search) => boolean;

/** One look for the matches of a rule. */
export class Search implements Match {
  readonly slots: Element[];
  inside: Limits | undefined = undefined;
  outside: Limits | undefined = undefined;
  /** An earlier match, from which to go on. It is dropped as soon as the search moves past it. */
  resume: readonly Element[] | undefined = undefined;
  tries = 0;
  /** The search ends, as if it had accepted a match, rather than try more candidates than this. */
  mostTries = Infinity;

  constructor(
    size: number,
    readonly values: readonly (Value | undefined)[],
    /** Called on each match, until it returns true. */
    public accept: SearchStep,
  ) {
    this.slots = new Array(size);
  }

  admits(slot: number, node: Node): boolean {
    return this.inside?.[slot]?.has(node) !== false && this.outside?.[slot]?.has(node) !== true;
  }
}
