import type { GrantRun } from "../../compile/grant-list.js";
import type { Grant } from "../../compile/policy.js";
import { checkMemory } from "../../source/memory.js";
import type { Entities, Region } from "./entities.js";
import type { Hierarchy } from "./hierarchy.js";
import type { Standing } from "./membership.js";
import type { StatedGrants } from "./stated-grants.js";
import { UpSet } from "./up-set.js";

/** The grants on one action and resource, by category. */
interface Cell {
  readonly grants: Map<number, Grant>;
  /** For bans: the categories that they pass up to. */
  readonly banned: UpSet | undefined;
}

/** An action, and some resources. */
export type Targets = Pick<GrantRun, "action" | "resources">;

interface Orders {
  readonly categories: Hierarchy;
  readonly actions: Entities;
  readonly resources: Entities;
}

/** All permits, all bans or all forbids. An edge that is stated twice is held once. */
export class GrantIndex {
  /** The resources with a grant. */
  private readonly rows: Set<number>;
  /** By resource. The stated grants on one are sorted into cells only when someone asks about it. */
  private readonly cells: (Map<number, Cell> | undefined)[];
  /** A list becomes a set when it first loses a grant. */
  private categoryIndex: Map<number, Grant[] | Set<Grant>> | undefined;
  private isAsStated = true;

  constructor(
    /** Bans pass up to broader categories; permits and forbids pass down. */
    private readonly passesUp: boolean,
    private readonly orders: Orders,
    private readonly stated: StatedGrants,
  ) {
    this.rows = new Set(stated.resources);
    this.cells = new Array(this.rows.size > 0 ? orders.resources.names.size : 0);
  }

  get isEmpty(): boolean {
    return this.rows.size === 0;
  }

  find(category: number, action: number, resource: number): Grant | undefined {
    return this.cellsOf(resource)?.get(action)?.grants.get(category);
  }

  /** The grant must be new. */
  add(grant: Grant): void {
    this.isAsStated = false;
    const cells = this.cellsOf(grant.resource) ?? new Map<number, Cell>();
    this.rows.add(grant.resource);
    this.cells[grant.resource] = cells;
    this.file(cells, grant);
    if (this.categoryIndex) fileByCategory(this.categoryIndex, grant);
  }

  /** The grant must be one that `find` gave. */
  remove(grant: Grant): void {
    this.isAsStated = false;
    const cells = this.cellsOf(grant.resource);
    const cell = cells?.get(grant.action);
    cell?.grants.delete(grant.category);
    cell?.banned?.removed(grant.category);
    if (cell?.grants.size === 0) cells?.delete(grant.action);
    if (cells?.size === 0) {
      this.rows.delete(grant.resource);
      this.cells[grant.resource] = undefined;
    }
    const filed = this.categoryIndex?.get(grant.category);
    if (!filed) return;
    const kept = Array.isArray(filed) ? new Set(filed) : filed;
    kept.delete(grant);
    this.categoryIndex?.set(grant.category, kept);
  }

  /** Whether a grant that covers the request reaches the principal. */
  applies(standing: Standing, action: number, resource: number): boolean {
    if (this.rows.size === 0) return false;
    const { order } = this.orders.resources;
    // The broadest first: their grants settle most requests, and are in the processor's cache.
    const top = order.nearTop(resource);
    if (top !== undefined) {
      return this.appliesOn(top, standing, action) || (top !== resource && this.appliesOn(resource, standing, action));
    }
    const above = order.above(resource) ?? order.aboveAmong(resource, this.rows);
    for (let i = above.length - 1; i >= 0; i--) if (this.appliesOn(above[i] as number, standing, action)) return true;
    return false;
  }

  /** Whether one grant reaches a principal. */
  reaches(grant: Grant, standing: Standing): boolean {
    if (!this.passesUp) return standing.auth.has(grant.category);
    return this.orders.categories.aboveAmong(grant.category, standing.direct).length > 0;
  }

  /** The grants that cover a request, whomever they reach. */
  covering(action: number, resource: number): Grant[] {
    const { actions, resources } = this.orders;
    const rows = resources.order.aboveAmong(resource, this.rows);
    return this.inRows(rows, (cells) => actions.order.aboveAmong(action, cells));
  }

  /** The grants that cover some of these actions on some of these resources, whomever they reach. */
  overlapping(action: Region, resource: Region): Grant[] {
    if (this.rows.size === 0) return [];
    const { actions, resources } = this.orders;
    const few = resources.order.fewBelow(resource.roots, this.rows.size);
    const rows = few
      ? resources.order.allAbove(resource.own < 0 ? few : [resource.own, ...few])
      : [...this.rows.keys()].filter((row) => resources.overlaps(row, resource));
    return this.inRows(rows, (cells) => [...cells.keys()].filter((each) => actions.overlaps(each, action)));
  }

  /** The grants that reach a principal, whatever they cover. */
  reaching(standing: Standing): Grant[] {
    if (this.rows.size === 0) return [];
    const index = this.byCategory();
    const { categories } = this.orders;
    const reached = this.passesUp
      ? new Set([...standing.direct.keys()].flatMap((direct) => categories.belowAmong(direct, index)))
      : standing.auth.among(index);
    return this.on(reached);
  }

  /** What the grants that reach a principal are stated on, in no order. Where it can, it makes no object for a grant. */
  targetsReaching(standing: Standing): Targets[] {
    if (this.passesUp || !this.isAsStated) {
      return this.reaching(standing).map(({ action, resource }) => ({ action, resources: [resource] }));
    }
    const runs = this.stated.runsByCategory();
    return standing.auth.among(runs).flatMap((category) => runs.get(category) ?? []);
  }

  /** The grants stated on these very categories. */
  on(categories: Iterable<number>): Grant[] {
    const grants: Grant[] = [];
    if (this.rows.size === 0) return grants;
    const index = this.byCategory();
    for (const category of categories) for (const grant of index.get(category) ?? []) grants.push(grant);
    return grants;
  }

  /** The grants stated on a category or on one below it. */
  below(category: number): Grant[] {
    return this.rows.size === 0 ? [] : this.on(this.orders.categories.belowAmong(category, this.byCategory()));
  }

  /** Those that a grant is stated on. */
  categories(): number[] {
    const found = new Set<number>();
    for (const row of this.rows.keys()) {
      for (const { grants } of this.cellsOf(row)?.values() ?? [])
        for (const category of grants.keys()) found.add(category);
    }
    return [...found];
  }

  /** The resources on which one of these categories has a grant. */
  resourcesOf(categories: ReadonlySet<number>): number[] {
    return [...this.rows].filter((row) => {
      for (const { grants } of this.cellsOf(row)?.values() ?? [])
        for (const category of grants.keys()) if (categories.has(category)) return true;
      return false;
    });
  }

  /** For each action and resource with several grants, those. */
  *onSameRequest(): Generator<Grant[]> {
    for (const row of this.rows) {
      for (const { grants } of this.cellsOf(row)?.values() ?? []) if (grants.size > 1) yield [...grants.values()];
    }
  }

  /** The grants stated on these very resources. */
  onResources(resources: Iterable<number>): Grant[] {
    const grants: Grant[] = [];
    for (const resource of resources) {
      const stated = this.isUnsorted(resource) ? this.stated.on(resource) : undefined;
      const found = stated && isOneCell(stated) ? stated : this.inRows([resource], (cells) => cells.keys());
      for (let i = 0; i < found.length; i++) grants.push(found[i] as Grant);
    }
    return grants;
  }

  all(): Grant[] {
    return this.onResources(this.rows.keys());
  }

  private appliesOn(resource: number, standing: Standing, action: number): boolean {
    const cells = this.cellsOf(resource);
    if (!cells) return false;
    const { order } = this.orders.actions;
    for (const wider of order.above(action) ?? order.aboveAmong(action, cells)) {
      const cell = cells.get(wider);
      if (cell && (cell.banned ? cell.banned.meets(standing.direct) : standing.auth.meets(cell.grants))) return true;
    }
    return false;
  }

  private byCategory(): Map<number, Grant[] | Set<Grant>> {
    if (!this.categoryIndex) {
      this.categoryIndex = new Map();
      for (const grant of this.all()) fileByCategory(this.categoryIndex, grant);
    }
    return this.categoryIndex;
  }

  private inRows(rows: Iterable<number>, actionsIn: (cells: Map<number, Cell>) => Iterable<number>): Grant[] {
    const grants: Grant[] = [];
    for (const row of rows) {
      const cells = this.cellsOf(row);
      for (const action of cells ? actionsIn(cells) : []) {
        for (const grant of cells?.get(action)?.grants.values() ?? []) grants.push(grant);
      }
    }
    return grants;
  }

  private cellsOf(resource: number): Map<number, Cell> | undefined {
    const known = this.cells[resource];
    if (known || !this.rows.has(resource)) return known;
    const cells = new Map<number, Cell>();
    for (const grant of this.stated.on(resource)) this.file(cells, grant);
    this.cells[resource] = cells;
    return cells;
  }

  private isUnsorted(resource: number): boolean {
    return !this.cells[resource] && this.rows.has(resource);
  }

  private file(cells: Map<number, Cell>, grant: Grant): void {
    checkMemory("the policy's grants");
    let cell = cells.get(grant.action);
    if (!cell) {
      const grants = new Map<number, Grant>();
      cell = { grants, banned: this.passesUp ? new UpSet(this.orders.categories, grants) : undefined };
      cells.set(grant.action, cell);
    }
    if (cell.grants.has(grant.category)) return;
    cell.grants.set(grant.category, grant);
    cell.banned?.added(grant.category);
  }
}

function fileByCategory(index: Map<number, Grant[] | Set<Grant>>, grant: Grant): void {
  const grants = index.get(grant.category);
  if (!grants) index.set(grant.category, [grant]);
  else if (Array.isArray(grants)) grants.push(grant);
  else grants.add(grant);
}

/** Whether sorting these grants into cells would leave them as they are: one action, and no category twice. */
function isOneCell(grants: readonly Grant[]): boolean {
  let isRising = true;
  for (let i = 1; i < grants.length; i++) {
    const before = grants[i - 1] as Grant;
    const grant = grants[i] as Grant;
    if (grant.action !== before.action) return false;
    isRising &&= grant.category > before.category;
  }
  return isRising || new Set(grants.map(({ category }) => category)).size === grants.length;
}
