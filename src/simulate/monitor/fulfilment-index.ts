import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import { entry } from "../../source/multimap.js";
import { Buckets } from "../buckets.js";
import { Duty, isBound } from "../duty.js";
import type { Occurrence } from "../occurrence.js";

/** Duties by resource. Only a resource with several has them filed by holder, which is `undefined` for `any`. */
class ByResource {
  readonly duties = new Map<string, Duty | Buckets<string | undefined, Duty>>();

  add(duty: Duty): void {
    let known = this.duties.get(duty.resource);
    if (known instanceof Duty) {
      const first = known;
      known = new Buckets();
      known.add(first.holder, first);
      this.duties.set(duty.resource, known);
    }
    if (known) known.add(duty.holder, duty);
    else this.duties.set(duty.resource, duty);
  }

  delete(duty: Duty): void {
    const known = this.duties.get(duty.resource);
    if (known instanceof Buckets) known.delete(duty.holder, duty);
    if (known instanceof Duty || known?.size === 0) this.duties.delete(duty.resource);
  }

  /** Adds the duties that a subject holds, and those that anyone may. */
  collect(resource: string, subject: string, found: Duty[]): void {
    const known = this.duties.get(resource);
    if (known instanceof Buckets) {
      known.collect(subject, found);
      known.collect(undefined, found);
    } else if (known && (known.holder ?? subject) === subject) found.push(known);
  }
}

/** The duties to do one action. */
class Shelf {
  readonly names = new ByResource();
  readonly patterns = new ByResource();
  readonly prefixLengths = new Set<number>();
}

/** Finds the pending duties that an event fulfils, without looking at the others. */
export class FulfilmentIndex {
  private readonly shelves = new Map<number, Shelf>();

  constructor(private readonly state: PolicyState) {}

  add(duty: Duty): void {
    const { action, resource } = duty.obligation;
    const shelf = entry(this.shelves, action, () => new Shelf());
    if (resource.pattern) shelf.prefixLengths.add(duty.resource.length);
    (resource.pattern ? shelf.patterns : shelf.names).add(duty);
  }

  delete(duty: Duty): void {
    const { action, resource } = duty.obligation;
    const shelf = this.shelves.get(action) as Shelf;
    (resource.pattern ? shelf.patterns : shelf.names).delete(duty);
  }

  fulfilledBy(occurrence: Occurrence): Duty[] | undefined {
    const { event, action, subject } = occurrence;
    if (action === NONE || event.subject === undefined || event.resource === undefined) return undefined;
    const { state } = this;
    const { order } = state.actions;
    let found: Duty[] | undefined;
    for (const wider of order.above(action) ?? order.aboveAmong(action, this.shelves)) {
      const shelf = this.shelves.get(wider);
      if (!shelf) continue;
      found ??= [];
      if (shelf.names.duties.size > 0) this.collectNames(shelf, occurrence, found);
      if (shelf.patterns.duties.size > 0) this.collectPatterns(shelf, occurrence, found);
    }
    if (!found?.some(isShared)) return found;
    return found.filter(
      (duty) =>
        !isShared(duty) || (duty.except !== event.subject && isBound(state, subject, duty.obligation, duty.families)),
    );
  }

  private collectNames(shelf: Shelf, { event, resource }: Occurrence, found: Duty[]): void {
    const { names, order } = this.state.resources;
    shelf.names.collect(event.resource as string, event.subject as string, found);
    if (resource === NONE) return;
    const top = order.nearTop(resource);
    // In a cluster, the entity that decides for `configmaps:a` may be `configmaps`, which is then a group of it.
    const own = names.parts?.partsOf(resource) && names.get(resource).text !== event.resource ? 0 : 1;
    if (own === 1 && (top === resource || (top !== undefined && names.get(top).pattern))) return;
    const above = order.above(resource) ?? order.allAbove([resource]);
    for (let i = own; i < above.length; i++) {
      const group = names.get(above[i] as number);
      if (!group.pattern && group.text !== event.resource)
        shelf.names.collect(group.text, event.subject as string, found);
    }
  }

  private collectPatterns(shelf: Shelf, { event, resource }: Occurrence, found: Duty[]): void {
    const { names, order } = this.state.resources;
    const above = resource === NONE ? [] : order.allAbove([resource]);
    const prefixes = new Set<string>();
    for (const wider of [event.resource as string, ...above.map((id) => names.get(id).text)]) {
      for (const length of shelf.prefixLengths) if (length <= wider.length) prefixes.add(wider.slice(0, length));
    }
    for (const prefix of prefixes) shelf.patterns.collect(prefix, event.subject as string, found);
  }
}

function isShared({ holder }: Duty): boolean {
  return holder === undefined;
}
