import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import { Buckets } from "../buckets.js";
import { type Duty, isBound, type Occurrence } from "../duty.js";

/** The duties to do one action, by holder (none for `any`) and then by resource. */
class Shelf {
  readonly names = new Map<string | undefined, Buckets<string, Duty>>();
  readonly patterns = new Map<string | undefined, Buckets<string, Duty>>();
  readonly prefixLengths = new Set<number>();
  hasAny = false;
}

/** Holders with no duty left keep their buckets, which saves making them again, until there are this many. */
const MOST_IDLE_HOLDERS = 50_000;

/** Finds the pending duties that an event fulfils, without looking at the others. */
export class FulfilmentIndex {
  private readonly shelves = new Map<number, Shelf>();

  constructor(private readonly state: PolicyState) {}

  add(duty: Duty): void {
    const { action, resource } = duty.obligation;
    let shelf = this.shelves.get(action);
    if (!shelf) {
      shelf = new Shelf();
      this.shelves.set(action, shelf);
    }
    if (resource.pattern) shelf.prefixLengths.add(duty.resource.length);
    shelf.hasAny ||= duty.holder === undefined;
    const holders = resource.pattern ? shelf.patterns : shelf.names;
    let duties = holders.get(duty.holder);
    if (!duties) {
      duties = new Buckets();
      holders.set(duty.holder, duties);
    }
    duties.add(duty.resource, duty);
  }

  delete(duty: Duty): void {
    const { action, resource } = duty.obligation;
    const shelf = this.shelves.get(action) as Shelf;
    const holders = resource.pattern ? shelf.patterns : shelf.names;
    const duties = holders.get(duty.holder) as Buckets<string, Duty>;
    duties.delete(duty.resource, duty);
    if (duties.size === 0 && holders.size > MOST_IDLE_HOLDERS) holders.delete(duty.holder);
  }

  fulfilledBy(occurrence: Occurrence): Duty[] | undefined {
    const { event, action, subject } = occurrence;
    if (action === NONE || event.subject === undefined || event.resource === undefined) return undefined;
    const { order } = this.state.actions;
    let found: Duty[] | undefined;
    for (const wider of order.above(action) ?? order.aboveAmong(action, this.shelves)) {
      const shelf = this.shelves.get(wider);
      if (!shelf) continue;
      found ??= [];
      this.collect(shelf, event.subject, occurrence, found);
      if (!shelf.hasAny) continue;
      const shared: Duty[] = [];
      this.collect(shelf, undefined, occurrence, shared);
      for (const duty of shared) {
        if (duty.except !== event.subject && isBound(this.state, subject, duty.obligation, duty.families))
          found.push(duty);
      }
    }
    return found;
  }

  private collect(shelf: Shelf, holder: string | undefined, { event, resource }: Occurrence, found: Duty[]): void {
    const { names, order } = this.state.resources;
    const text = event.resource as string;
    const byName = shelf.names.get(holder);
    if (byName && byName.size > 0) {
      byName.collect(text, found);
      const above = resource === NONE ? [] : (order.above(resource) ?? order.allAbove([resource]));
      for (let i = 1; i < above.length; i++) {
        const group = names.get(above[i] as number);
        if (!group.pattern) byName.collect(group.text, found);
      }
    }
    const byPrefix = shelf.patterns.size > 0 ? shelf.patterns.get(holder) : undefined;
    if (!byPrefix || byPrefix.size === 0) return;
    const above = resource === NONE ? [] : order.allAbove([resource]);
    const prefixes = new Set<string>();
    for (const wider of [text, ...above.map((id) => names.get(id).text)]) {
      for (const length of shelf.prefixLengths) if (length <= wider.length) prefixes.add(wider.slice(0, length));
    }
    for (const prefix of prefixes) byPrefix.collect(prefix, found);
  }
}
