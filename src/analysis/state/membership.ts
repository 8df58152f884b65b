import { NONE } from "../../compile/name-table.js";
import type { Link } from "../../compile/policy.js";
import { checkMemory } from "../../source/memory.js";
import { entry } from "../../source/multimap.js";
import type { Entities } from "./entities.js";
import type { Hierarchy } from "./hierarchy.js";
import { meet, UpSet } from "./up-set.js";

/** The order for permissions, or the one for obligations. */
export type Order = "auth" | "obl";

/** An assignment is a principal's own, or comes from a `when`. */
export type Basis = "own" | "when";

const MEMBERSHIPS = "the policy's memberships";

/** Where one principal stands: its direct categories, and all that it is a member of in each order. */
export class Standing {
  /** For each direct category, the number of assignments that give it. */
  readonly direct = new Map<number, number>();
  readonly auth: UpSet;
  private oblSet: UpSet | undefined;

  constructor(
    private readonly orders: Readonly<Record<Order, Hierarchy>>,
    /** Unique among the standings of a state's principals. An imagined one has none. */
    readonly id: number = NONE,
  ) {
    this.auth = new UpSet(orders.auth, this.direct);
  }

  get obl(): UpSet {
    this.oblSet ??= new UpSet(this.orders.obl, this.direct);
    return this.oblSet;
  }

  add(category: number): void {
    const count = this.direct.get(category) ?? 0;
    this.direct.set(category, count + 1);
    if (count > 0) return;
    this.auth.added(category);
    this.oblSet?.added(category);
  }

  remove(category: number): void {
    const count = this.direct.get(category) ?? 0;
    if (count > 1) this.direct.set(category, count - 1);
    else if (this.direct.delete(category)) {
      this.auth.removed(category);
      this.oblSet?.removed(category);
    }
  }
}

/** Who is assigned to what. */
export class Membership {
  private readonly links: Record<Basis, Map<number, Map<number, Link>>> = { own: new Map(), when: new Map() };
  /** For each category, the principals and patterns with an assignment of their own or by a `when`. */
  private readonly assigned: (Set<number> | undefined)[] = [];
  private readonly standings: (Standing | undefined)[] = [];
  private readonly nobody: Standing;
  /** Principals with the same assignments share a standing until one of them moves, which then has one to itself. */
  private readonly shared = new Map<string, Standing>();
  private readonly moved = new Set<number>();
  private made = 0;
  private someAlone = false;

  constructor(
    private readonly principals: Entities,
    private readonly orders: Readonly<Record<Order, Hierarchy>>,
  ) {
    this.nobody = new Standing(orders, this.made++);
  }

  /** `NONE` stands nowhere. */
  standing(principal: number): Standing {
    return principal === NONE ? this.nobody : (this.standings[principal] ?? this.settle(principal));
  }

  link(principal: number, category: number, basis: Basis): Link | undefined {
    return this.links[basis].get(principal)?.get(category);
  }

  /** The assignments of this very principal, not those of patterns above it. */
  linksOf(principal: number, basis: Basis): Link[] {
    return [...(this.links[basis].get(principal)?.values() ?? [])];
  }

  /** An assignment that makes a category direct: the principal's own if it has one, else the nearest pattern's. */
  source(principal: number, category: number): { link: Link; basis: Basis } | undefined {
    for (const holder of this.principals.order.allAbove([principal])) {
      for (const basis of ["own", "when"] as const) {
        const link = this.link(holder, category, basis);
        if (link && (holder === principal || !link.alone)) return { link, basis };
      }
    }
    return undefined;
  }

  /** Those whom an assignment puts in its category. */
  reach({ from, alone }: Link): number[] {
    const { order } = this.principals;
    return alone || order.childrenOf(from).length === 0 ? [from] : order.allBelow([from]);
  }

  /** The assignment must be new. */
  add(link: Link, basis: Basis): void {
    const { from, to } = link;
    checkMemory(MEMBERSHIPS);
    this.links[basis].set(from, (this.links[basis].get(from) ?? new Map<number, Link>()).set(to, link));
    while (this.assigned.length <= to) this.assigned.push(undefined);
    this.assigned[to] = (this.assigned[to] ?? new Set<number>()).add(from);
    this.someAlone ||= link.alone === true;
    if (this.standings.length === 0) return;
    for (const principal of this.reach(link)) this.movable(principal)?.add(to);
  }

  /** The assignment must be there. */
  remove(link: Link, basis: Basis): void {
    const { from, to } = link;
    this.links[basis].get(from)?.delete(to);
    if (!this.link(from, to, basis === "own" ? "when" : "own")) this.assigned[to]?.delete(from);
    for (const principal of this.reach(link)) this.movable(principal)?.remove(to);
  }

  /** The categories that are direct for someone. */
  assignedCategories(): number[] {
    return [...this.assigned.keys()].filter((category) => this.assigned[category]?.size);
  }

  /** The principals and patterns with an assignment to this very category. */
  assignedTo(category: number): Iterable<number> {
    return this.assigned[category] ?? [];
  }

  /** Those for whom one of these categories is direct. */
  directIn(categories: readonly number[]): number[] {
    const assigned: number[] = [];
    for (const category of categories) for (const id of this.assigned[category] ?? []) assigned.push(id);
    const below = this.principals.order.allBelow(assigned);
    if (!this.someAlone) return below;
    const wanted = new Set(categories);
    return below.filter((principal) => meet(this.standing(principal).direct, wanted));
  }

  /** The members of any of these categories, patterns among them. */
  members(categories: readonly number[], order: Order): number[] {
    const { names } = this.principals;
    // With far more categories than principals, as under a family, asking each principal is cheaper.
    const below = this.orders[order].fewBelow(categories, 2 * names.size);
    if (below) return this.directIn(below);
    const wanted = new Set(categories);
    return names.ids().filter((principal) => this.standing(principal)[order].meets(wanted));
  }

  /** A principal's standing, if it may be changed in place. Otherwise it is made anew when it is next needed. */
  private movable(principal: number): Standing | undefined {
    if (this.moved.has(principal) || !this.standings[principal]) return this.standings[principal];
    this.moved.add(principal);
    this.standings[principal] = undefined;
    return undefined;
  }

  private settle(principal: number): Standing {
    const categories: number[] = [];
    for (const holder of this.principals.order.allAbove([principal])) {
      for (const category of this.links.own.get(holder)?.keys() ?? []) categories.push(category);
      for (const { to, alone } of this.links.when.get(holder)?.values() ?? []) {
        if (holder === principal || !alone) categories.push(to);
      }
    }
    const make = (): Standing => {
      checkMemory(MEMBERSHIPS, 1 + categories.length);
      const made = new Standing(this.orders, this.made++);
      for (const category of categories) made.add(category);
      return made;
    };
    const standing = this.moved.has(principal) ? make() : entry(this.shared, categories.join(), make);
    while (this.standings.length <= principal) this.standings.push(undefined);
    this.standings[principal] = standing;
    return standing;
  }
}
