import { type Named, type NameTable, NONE } from "../../compile/name-table.js";
import type { EntityKind, Grant, Inclusion, Link, Obligation, Policy } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { GrantKind } from "../../syntax/policy/ast.js";
import { Attributes } from "./attributes.js";
import type { Changes, Edit, Move, StateListener } from "./changes.js";
import { Entities } from "./entities.js";
import { applyFamilies } from "./families.js";
import { GrantIndex } from "./grant-index.js";
import { Hierarchy } from "./hierarchy.js";
import { type Basis, Membership, type Order } from "./membership.js";
import { StatedGrants } from "./stated-grants.js";

/** The categories that an obligation binds: those that it names, and those in use that fit its families. */
export type Obliged = Readonly<Record<"named" | "family", Map<number, Link>>>;

export const ORDERS: readonly Order[] = ["auth", "obl"];

/** A policy at one moment: as written, with its families and `when` applied, and then as events change it. */
export class PolicyState {
  readonly principals: Entities;
  readonly actions: Entities;
  readonly resources: Entities;
  readonly categories: NameTable;
  readonly orders: Readonly<Record<Order, Hierarchy>>;
  readonly membership: Membership;
  readonly attributes: Attributes;
  readonly grants: Readonly<Record<GrantKind, GrantIndex>>;
  /** By the obligation's index. */
  readonly obliged: readonly Obliged[];
  readonly familyObligations: readonly Obligation[];
  /** Grows with every change. */
  version = 0;
  /** Grows with every change whose reach was not worked out. */
  disturbances = 0;
  /** While it is set, changes are recorded in it. */
  changes: Changes | undefined;
  listener: StateListener | undefined;
  onEdit: ((edit: Edit) => void) | undefined;

  constructor(readonly policy: Policy) {
    const { names } = policy;
    this.principals = new Entities(names.principal.copy(), []);
    this.actions = new Entities(names.action.copy(), policy.groups.action);
    this.resources = new Entities(names.resource.copy(), policy.groups.resource);
    this.categories = names.category.copy();
    this.orders = { auth: new Hierarchy(this.categories.size), obl: new Hierarchy(this.categories.size) };
    this.membership = new Membership(this.principals, this.orders);
    const orders = { categories: this.orders.auth, actions: this.actions, resources: this.resources };
    const index = (kind: GrantKind): GrantIndex =>
      new GrantIndex(kind === "ban", orders, new StatedGrants(policy.grants, kind, names.resource.size));
    this.grants = { permit: index("permit"), ban: index("ban"), forbid: index("forbid") };
    this.obliged = policy.obligations.map(() => ({ named: new Map(), family: new Map() }));
    this.familyObligations = policy.obligations.filter(({ families }) => families.length > 0);
    this.attributes = new Attributes(this);

    for (const link of policy.inclusions) this.include(link);
    for (const link of policy.assignments) this.assign(link, "own");
    for (const { categories } of policy.obligations) for (const link of categories) this.oblige(link, "named");
    if (policy.families.length + policy.familyGrants.length + this.familyObligations.length > 0) {
      for (const category of names.category.ids()) applyFamilies(this, category);
    }
    if (policy.whens.length > 0) for (const id of names.principal.ids()) this.attributes.derive(id, undefined);
  }

  entities(kind: Exclude<EntityKind, "category">): Entities {
    return kind === "principal" ? this.principals : kind === "action" ? this.actions : this.resources;
  }

  names(kind: EntityKind): NameTable {
    return kind === "category" ? this.categories : this.entities(kind).names;
  }

  /** The entity of a name, made if it is new. */
  entity(kind: Exclude<EntityKind, "category">, named: Named, span: Span, event?: number): number {
    const entities = this.entities(kind);
    const known = entities.names.find(named.text, named.pattern);
    if (known !== NONE) return known;
    const id = entities.add(named, span);
    this.version++;
    this.onEdit?.({ fact: "entity", detail: kind, ids: [id], present: true, origin: { span, event } });
    this.listener?.entityAdded(kind, id);
    if (kind === "principal") {
      this.changes?.moves.push({ principal: id, kind: "new", auth: [], obl: [], grants: [] });
      if (this.policy.whens.length > 0) this.attributes.derive(id, event);
    }
    return id;
  }

  /** The name must be new. */
  addCategory(text: string, span: Span, event?: number): number {
    const id = this.categories.add({ text, pattern: false, span, declared: false });
    for (const order of ORDERS) this.orders[order].grow(this.categories.size);
    this.onEdit?.({ fact: "entity", detail: "category", ids: [id], present: true, origin: { span, event } });
    this.listener?.entityAdded("category", id);
    return id;
  }

  /** Its stated edges must be gone already. */
  removeEntity(kind: EntityKind, id: number): void {
    const { membership } = this;
    if (kind === "category") {
      for (const principal of membership.directIn([id])) this.unassign(principal, id, "when");
      this.categories.remove(id);
    } else {
      if (kind === "principal") for (const { to } of membership.linksOf(id, "when")) this.unassign(id, to, "when");
      if (kind === "principal") this.attributes.clear(id);
      const entities = this.entities(kind);
      // What was under a pattern is now under the next one up.
      for (const child of entities.order.childrenOf(id)) this.listener?.entityAdded(kind, child);
      entities.remove(id);
    }
    this.onEdit?.({ fact: "entity", detail: kind, ids: [id], present: false });
    this.disturb();
  }

  /** For the policy as written, and for a family's new category, which nobody is in yet. */
  include(link: Inclusion): void {
    for (const order of ORDERS) {
      if (!link[order]) continue;
      this.orders[order].link(link.from, link.to, link);
      this.linkEdited("inclusion", order, link, true, true);
    }
    this.listener?.inclusionAdded(link);
  }

  oblige(link: Link, basis: keyof Obliged): void {
    const categories = this.obliged[link.from]?.[basis];
    if (!categories || categories.has(link.to)) return;
    categories.set(link.to, link);
    this.linkEdited("obliged", basis, link, true, true);
    this.listener?.obligedAdded(link);
  }

  /** These three make the changes that only a user's rule can make. */
  setInclusion(order: Order, link: Link, present: boolean): void {
    const { from, to } = link;
    const hierarchy = this.orders[order];
    if (hierarchy.parentsOf(from).includes(to) === present) return;
    const inclusion: Inclusion = { ...link, auth: order === "auth", obl: order === "obl" };
    if (present) hierarchy.link(from, to, inclusion);
    else hierarchy.unlink(from, to);
    this.linkEdited("inclusion", order, link, present);
    this.disturb();
  }

  setGroup(kind: "action" | "resource", link: Link, present: boolean): void {
    const { from, to } = link;
    const entities = this.entities(kind);
    if (entities.order.parentsOf(from).includes(to) === present) return;
    if (present) entities.order.link(from, to, link);
    else entities.ungroup(from, to);
    // A name stays under its pattern, and so gets that edge back.
    this.listener?.entityAdded(kind, from);
    this.linkEdited("group", kind, link, present);
    this.disturb();
  }

  setObliged(basis: keyof Obliged, link: Link, present: boolean): void {
    const categories = this.obliged[link.from]?.[basis];
    if (!categories || categories.has(link.to) === present) return;
    if (present) categories.set(link.to, link);
    else categories.delete(link.to);
    this.linkEdited("obliged", basis, link, present);
    this.disturb();
  }

  /** Says that something changed whose reach was not worked out. */
  disturb(): void {
    this.version++;
    this.disturbances++;
    if (this.changes) this.changes.everything = true;
  }

  /** These four return whether anything changed. */
  assign(link: Link, basis: Basis): boolean {
    if (this.membership.link(link.from, link.to, basis)) return false;
    this.recordMoves(link, "joined");
    this.membership.add(link, basis);
    this.linkEdited("assignment", basis, link, true);
    this.assignmentChanged(link);
    return true;
  }

  unassign(principal: number, category: number, basis: Basis): boolean {
    const link = this.membership.link(principal, category, basis);
    if (!link) return false;
    this.membership.remove(link, basis);
    this.linkEdited("assignment", basis, link, false);
    this.recordMoves(link, "left");
    this.assignmentChanged(link);
    return true;
  }

  grant(grant: Grant, byFamily: boolean = false): boolean {
    const index = this.grants[grant.kind];
    if (index.find(grant.category, grant.action, grant.resource)) return false;
    index.add(grant);
    this.grantEdited(grant, true, byFamily);
    this.version++;
    this.changes?.added.push(grant);
    this.listener?.grantAdded(grant);
    return true;
  }

  revoke(kind: GrantKind, category: number, action: number, resource: number): boolean {
    const grant = this.grants[kind].find(category, action, resource);
    if (!grant) return false;
    this.grants[kind].remove(grant);
    this.grantEdited(grant, false, false);
    this.version++;
    this.changes?.removed.push(grant);
    return true;
  }

  /** The principals and patterns that a grant reaches. */
  reachedBy({ kind, category }: Grant): number[] {
    if (kind !== "ban") return this.membership.members([category], "auth");
    return this.membership.directIn(this.orders.auth.allAbove([category]));
  }

  private linkEdited(
    fact: Edit["fact"],
    detail: string,
    link: Link,
    present: boolean,
    byFamily: boolean = false,
  ): void {
    const [origin, was] = present ? [link.origin, undefined] : [undefined, link];
    this.onEdit?.({ fact, detail, ids: [link.from, link.to], present, value: link.alone, was, origin, byFamily });
  }

  private grantEdited(grant: Grant, present: boolean, byFamily: boolean): void {
    const ids = [grant.category, grant.action, grant.resource];
    const [origin, was] = present ? [grant.origin, undefined] : [undefined, grant];
    this.onEdit?.({ fact: "grant", detail: grant.kind, ids, present, was, origin, byFamily });
  }

  private assignmentChanged({ from, to }: Link): void {
    this.version++;
    if (!this.listener) return;
    for (const principal of this.principals.order.allBelow([from])) this.listener.assignmentChanged(principal, to);
  }

  /** Called while the assignment is absent: whatever a principal then lacks, the assignment alone gives it. */
  private recordMoves(link: Link, kind: Move["kind"]): void {
    if (!this.changes) return;
    const { to } = link;
    const { permit, ban, forbid } = this.grants;
    for (const principal of this.membership.reach(link)) {
      const standing = this.membership.standing(principal);
      if (standing.direct.has(to)) continue;
      const auth = standing.auth.lackingAbove(to);
      const obl = standing.obl.lackingAbove(to);
      const bans = ban.below(to).filter((grant) => !ban.reaches(grant, standing));
      this.changes.moves.push({ principal, kind, auth, obl, grants: permit.on(auth).concat(forbid.on(auth), bans) });
    }
  }
}
