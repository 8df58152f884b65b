import { labelOf, type Named, type NameTable, NONE } from "../../compile/name-table.js";
import type { Link } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import { Hierarchy } from "./hierarchy.js";

/** All that a name or a pattern stands for, whether or not the policy mentions it. */
export interface Region {
  readonly named: Named;
  /** The entity that decides for the name itself, or for what the policy does not name more closely. May be `NONE`. */
  readonly own: number;
  /** The rest of it is at or below these. */
  readonly roots: readonly number[];
}

/** The principals, the actions or the resources, with their order: groups, and patterns above names. */
export class Entities {
  readonly order: Hierarchy;

  constructor(
    readonly names: NameTable,
    groups: readonly Link[],
  ) {
    this.order = new Hierarchy(names.size);
    for (const link of groups) this.order.link(link.from, link.to, link);
    if (names.hasPatterns) for (const id of names.ids()) this.hang(id);
    if (names.parts) this.linkByParts(0);
  }

  /** The name must be new. */
  add({ text, pattern }: Named, span: Span): number {
    const id = this.names.add({ text, pattern, span, declared: false });
    this.order.grow(this.names.size);
    for (let added = id; added < this.names.size; added++) this.hang(added);
    if (this.names.parts) this.linkByParts(id);
    for (const lower of pattern ? this.names.under(text) : []) {
      if (this.names.patternAbove(lower) === id) this.order.link(lower, id);
    }
    return id;
  }

  /** Its stated edges must be gone already. */
  remove(id: number): void {
    const children = [...this.order.childrenOf(id)];
    for (const parent of [...this.order.parentsOf(id)]) this.order.unlink(id, parent);
    this.names.remove(id);
    for (const child of children) this.ungroup(child, id);
  }

  /** Removes a stated edge. A name stays under its pattern whatever is stated. */
  ungroup(child: number, parent: number): void {
    this.order.unlink(child, parent);
    if (!this.order.parentsOf(child).includes(this.names.patternAbove(child))) this.hang(child);
  }

  region(named: Named): Region {
    const { text, pattern } = named;
    const id = this.names.find(text, pattern);
    if (id !== NONE) return { named, own: id, roots: [id] };
    return { named, own: this.names.closestAbove(named), roots: pattern ? this.names.under(text) : [] };
  }

  regionOf(id: number): Region {
    return { named: this.names.get(id), own: id, roots: [id] };
  }

  /** Whether `own` alone decides for the whole region. */
  isPoint({ own, roots }: Region): boolean {
    for (const root of roots) if (root !== own || this.order.childrenOf(root).length > 0) return false;
    return true;
  }

  /** Every entity that decides for some of the region. */
  within({ own, roots }: Region): number[] {
    const below = this.order.allBelow(roots);
    return own === NONE || roots.includes(own) ? below : [own, ...below];
  }

  /** As `order.allBelow`, but `get` is not followed by `get@prod` and all other names that only fill in its parts. */
  listedBelow(ids: Iterable<number>): number[] {
    const { parts } = this.names;
    if (!parts) return this.order.allBelow(ids);
    const found = new Set(ids);
    for (const id of found) {
      if (parts.partsOf(id)) continue;
      const isGroup = !this.names.get(id).pattern;
      for (const child of this.order.childrenOf(id)) if (isGroup || !parts.partsOf(child)) found.add(child);
    }
    return [...found];
  }

  /** How to call an entity that was found in a region. */
  nameIn(region: Region, id: number): string {
    return id === region.own ? labelOf(region.named) : this.names.label(id);
  }

  /** Entities in the region and at or below `top`. Every other such entity is below one of them. */
  common(top: number, { own, roots }: Region): number[] {
    const { order } = this;
    const found = own !== NONE && order.reaches(own, top) ? [own] : [];
    if (found.length > 0 && roots[0] === own) return found;
    let joins: number[] | undefined;
    for (const root of roots) {
      if (order.reaches(top, root)) return [...found, top];
      if (order.reaches(root, top)) found.push(root);
      else if (order.joins.size > 0 && order.childrenOf(root).length > 0) {
        joins ??= order.belowAmong(top, order.joins);
        for (const join of joins) if (order.reaches(join, root)) found.push(join);
      }
    }
    return found;
  }

  overlaps(top: number, region: Region): boolean {
    if (region.own !== NONE && this.order.reaches(region.own, top)) return true;
    if (this.isPoint(region)) return false;
    for (const root of region.roots) if (this.order.reaches(top, root)) return true;
    return this.common(top, region).length > 0;
  }

  /** Links each name with parts, from this number on, to all that hold it and to the older ones that it holds. */
  private linkByParts(first: number): void {
    const { parts: index, size } = this.names;
    for (let id = first; index && id < size; id++) {
      const parts = index.partsOf(id);
      if (!parts) continue;
      for (const wider of index.above(parts)) if (wider !== id) this.order.link(id, wider);
      for (const lower of first > 0 ? index.below(parts) : []) if (lower < first) this.order.link(lower, id);
    }
  }

  private hang(id: number): void {
    const pattern = this.names.patternAbove(id);
    if (pattern !== NONE) this.order.link(id, pattern);
  }
}
