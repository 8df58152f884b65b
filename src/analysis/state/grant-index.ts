import type { Grant } from "../../compile/policy.js";
import type { Entities, Region } from "./entities.js";
import type { Hierarchy } from "./hierarchy.js";
import type { Standing } from "./membership.js";
import { UpSet } from "./up-set.js";

/** The grants on one action and resource, by category. */
interface Cell {
  readonly grants: Map<number, Grant>;
  /** For bans: the categories that they pass up to. */
  readonly banned: UpSet | undefined;
}

/** The grants on one resource. They are sorted into cells only when someone asks about it. */
interface Row {
  unsorted: Grant[] | undefined;
  cells: Map<number, Cell> | undefined;
}

interface Setting {
  readonly categories: Hierarchy;
  readonly actions: Entities;
  readonly resources: Entities;
}

/** All permits, all bans or all forbids. An edge that is stated twice is held once. */
export class GrantIndex {
  private readonly rows = new Map<number, Row>();
  private categoryIndex: Map<number, Set<Grant>> | undefined;

  constructor(
    /** Bans pass up to broader categories; permits and forbids pass down. */
    private readonly passesUp: boolean,
    private readonly setting: Setting,
  ) {}

  get isEmpty(): boolean {
    return this.rows.size === 0;
  }

  /** Adds one of the policy's own grants, before any question is asked. */
  load(grant: Grant): void {
    const row = this.rows.get(grant.resource);
    if (row) row.unsorted?.push(grant);
    else this.rows.set(grant.resource, { unsorted: [grant], cells: undefined });
  }

  find(category: number, action: number, resource: number): Grant | undefined {
    return this.cellsOf(resource)?.get(action)?.grants.get(category);
  }

  /** The grant must be new. */
  add(grant: Grant): void {
    const cells = this.cellsOf(grant.resource) ?? new Map<number, Cell>();
    this.rows.set(grant.resource, { unsorted: undefined, cells });
    this.file(cells, grant);
    if (this.categoryIndex) fileByCategory(this.categoryIndex, grant);
  }

  /** The grant must be one that `find` gave. */
  remove(grant: Grant): void {
    const cells = this.cellsOf(grant.resource);
    const cell = cells?.get(grant.action);
    cell?.grants.delete(grant.category);
    cell?.banned?.removed(grant.category);
    if (cell?.grants.size === 0) cells?.delete(grant.action);
    if (cells?.size === 0) this.rows.delete(grant.resource);
    this.categoryIndex?.get(grant.category)?.delete(grant);
  }

  /** Whether a grant that covers the request reaches the principal. */
  applies(standing: Standing, action: number, resource: number): boolean {
    if (this.rows.size === 0) return false;
    const { actions, resources } = this.setting;
    for (const wider of resources.order.above(resource) ?? resources.order.aboveAmong(resource, this.rows)) {
      const cells = this.cellsOf(wider);
      if (!cells) continue;
      for (const widerAction of actions.order.above(action) ?? actions.order.aboveAmong(action, cells)) {
        const cell = cells.get(widerAction);
        if (cell && (cell.banned ? cell.banned.meets(standing.direct) : standing.auth.meets(cell.grants))) return true;
      }
    }
    return false;
  }

  /** Whether one grant reaches a principal. */
  reaches(grant: Grant, standing: Standing): boolean {
    if (!this.passesUp) return standing.auth.has(grant.category);
    return this.setting.categories.aboveAmong(grant.category, standing.direct).length > 0;
  }

  /** The grants that cover a request, whomever they reach. */
  covering(action: number, resource: number): Grant[] {
    const { actions, resources } = this.setting;
    const rows = resources.order.aboveAmong(resource, this.rows);
    return this.inRows(rows, (cells) => actions.order.aboveAmong(action, cells));
  }

  /** The grants that cover some of these actions on some of these resources, whomever they reach. */
  overlapping(action: Region, resource: Region): Grant[] {
    if (this.rows.size === 0) return [];
    const { actions, resources } = this.setting;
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
    const { categories } = this.setting;
    const reached = this.passesUp
      ? new Set([...standing.direct.keys()].flatMap((direct) => categories.belowAmong(direct, index)))
      : standing.auth.among(index);
    return this.on(reached);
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
    return this.rows.size === 0 ? [] : this.on(this.setting.categories.belowAmong(category, this.byCategory()));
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

  /** The grants stated on these very resources. */
  onResources(resources: Iterable<number>): Grant[] {
    return this.inRows(resources, (cells) => cells.keys());
  }

  all(): Grant[] {
    return this.onResources(this.rows.keys());
  }

  private byCategory(): Map<number, Set<Grant>> {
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
    const row = this.rows.get(resource);
    if (row?.unsorted) {
      row.cells = new Map();
      for (const grant of row.unsorted) this.file(row.cells, grant);
      row.unsorted = undefined;
    }
    return row?.cells;
  }

  private file(cells: Map<number, Cell>, grant: Grant): void {
    let cell = cells.get(grant.action);
    if (!cell) {
      const grants = new Map<number, Grant>();
      cell = { grants, banned: this.passesUp ? new UpSet(this.setting.categories, grants) : undefined };
      cells.set(grant.action, cell);
    }
    if (cell.grants.has(grant.category)) return;
    cell.grants.set(grant.category, grant);
    cell.banned?.added(grant.category);
  }
}

function fileByCategory(index: Map<number, Set<Grant>>, grant: Grant): void {
  const grants = index.get(grant.category);
  if (grants) grants.add(grant);
  else index.set(grant.category, new Set([grant]));
}
