import type { EntityKind, Grant, Inclusion, Link, Origin } from "../../compile/policy.js";
import type { Value } from "../../source/event.js";
import { append } from "../../source/multimap.js";

/** A principal gained or lost a direct category, or is new. */
export interface Move {
  readonly principal: number;
  readonly kind: "joined" | "left" | "new";
  /** The categories that it thereby entered or left, in each order. */
  readonly auth: readonly number[];
  readonly obl: readonly number[];
  /** The grants that thereby began or ceased to reach it. */
  readonly grants: readonly Grant[];
}

/** What one event's reactions did, so that all that depends on the state can follow at the cost of the change. */
export class Changes {
  readonly moves: Move[] = [];
  readonly added: Grant[] = [];
  readonly removed: Grant[] = [];
  /** A user's rule changed an order, or whom an obligation binds: anything may be different. */
  everything = false;

  get isEmpty(): boolean {
    return !this.everything && this.moves.length + this.added.length + this.removed.length === 0;
  }

  /** Each principal or pattern that may have been affected, with the grants that may have begun or ceased to reach it. */
  touches(state: { reachedBy(grant: Grant): number[] }): Map<number, Grant[]> {
    const touches = new Map<number, Grant[]>();
    const general = this.added.concat(this.removed);
    // One who moved may have been reached by a grant that came or went before the move.
    for (const { principal, grants } of this.moves) {
      touches.set(principal, (touches.get(principal) ?? general).concat(grants));
    }
    const moved = new Set(touches.keys());
    for (const grant of general) {
      for (const principal of state.reachedBy(grant)) {
        if (!moved.has(principal)) append(touches, principal, grant);
      }
    }
    return touches;
  }
}

/** Follows the state edge by edge, including what families, patterns and `when` derive. */
export interface StateListener {
  entityAdded(kind: EntityKind, id: number): void;
  /** The assignments of a principal to a category, or those of a pattern above it, changed. */
  assignmentChanged(principal: number, category: number): void;
  inclusionAdded(link: Inclusion): void;
  grantAdded(grant: Grant): void;
  obligedAdded(link: Link): void;
}

/** One fact of the policy came or went. Together these say all that is needed to make the same state again. */
export interface Edit {
  readonly fact: "entity" | "assignment" | "attribute" | "grant" | "inclusion" | "group" | "obliged";
  /** The kind of entity or grant, the basis, the order, or the attribute's name. */
  readonly detail: string;
  /** The entities that it is about, the narrower first. */
  readonly ids: readonly number[];
  readonly present: boolean;
  /** Only for an attribute, which may change its value and be present before and after. */
  readonly wasPresent?: boolean;
  readonly value?: Value;
  /** The link or the grant that went, or an attribute's earlier value. */
  readonly was?: Link | Grant | Value;
  readonly origin?: Origin;
  /** It follows from the category's family. */
  readonly byFamily?: boolean;
}
