import type { PolicyState } from "../analysis/state/policy-state.js";
import { NONE } from "../compile/name-table.js";
import { entry } from "../source/multimap.js";
import { Buckets } from "./buckets.js";
import { Duty, isBound } from "./duty.js";
import type { Occurrence } from "./occurrence.js";

/** Stands for whichever subject a duty needs. Only so many of a resource's holders are then looked at. */
const SOME_HOLDER = Symbol("some holder");
const MOST_LOOKED_AT = 32;
const NO_DUTIES: readonly Duty[] = [];

type Subject = string | undefined | typeof SOME_HOLDER;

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

  /** Adds the duties that a subject holds, and those with no holder. */
  collect(resource: string, subject: Subject, found: Duty[]): void {
    const known = this.duties.get(resource);
    if (known instanceof Buckets) {
      if (subject === SOME_HOLDER) known.collectSome(found, MOST_LOOKED_AT);
      else if (subject !== undefined) known.collect(subject, found);
      known.collect(undefined, found);
    } else if (known && (subject === SOME_HOLDER || (known.holder ?? subject) === subject)) found.push(known);
  }
}

/** The duties to do one action. */
class ActionDuties {
  readonly names = new ByResource();
  readonly patterns = new ByResource();
  readonly prefixLengths = new Set<number>();
}

/** Finds the pending and overdue duties that an event may fulfil, without looking at the others. */
export class FulfilmentIndex {
  private readonly byAction = new Map<number, ActionDuties>();

  constructor(private readonly state: PolicyState) {}

  add(duty: Duty): void {
    const { action, resource } = duty.obligation;
    const duties = entry(this.byAction, action, () => new ActionDuties());
    if (resource.pattern) duties.prefixLengths.add(duty.resource.length);
    (resource.pattern ? duties.patterns : duties.names).add(duty);
  }

  delete(duty: Duty): void {
    const { action, resource } = duty.obligation;
    const duties = this.byAction.get(action) as ActionDuties;
    (resource.pattern ? duties.patterns : duties.names).delete(duty);
  }

  /** The duties whose action and resource cover the event's, and that its subject holds or may do. */
  coveredBy(occurrence: Occurrence): readonly Duty[] {
    const { event, subject } = occurrence;
    const found = this.collect(occurrence, event.subject);
    if (!found.some(isShared)) return found;
    return found.filter(({ holder, obligation, except, families }) => {
      if (holder !== undefined) return true;
      if (except !== undefined && (event.subject === undefined || event.subject === except)) return false;
      return obligation.holders === "anyone" || isBound(this.state, subject, obligation, families);
    });
  }

  /** For an event with no subject: some of the duties that it would cover, had it the right one. */
  coveredButForSubject(occurrence: Occurrence): readonly Duty[] {
    const found = this.collect(occurrence, SOME_HOLDER);
    return found.filter(({ obligation, except }) => obligation.holders !== "anyone" || except !== undefined);
  }

  private collect(occurrence: Occurrence, subject: Subject): readonly Duty[] {
    const { event, action } = occurrence;
    if (action === NONE || event.resource === undefined || this.byAction.size === 0) return NO_DUTIES;
    const { order } = this.state.actions;
    let found: Duty[] | undefined;
    for (const wider of order.above(action) ?? order.aboveAmong(action, this.byAction)) {
      const duties = this.byAction.get(wider);
      if (!duties) continue;
      found ??= [];
      if (duties.names.duties.size > 0) this.collectNames(duties, occurrence, subject, found);
      if (duties.patterns.duties.size > 0) this.collectPatterns(duties, occurrence, subject, found);
    }
    return found ?? NO_DUTIES;
  }

  private collectNames(duties: ActionDuties, { event, resource }: Occurrence, subject: Subject, found: Duty[]): void {
    const { names, order } = this.state.resources;
    duties.names.collect(event.resource as string, subject, found);
    if (resource === NONE) return;
    const top = order.nearTop(resource);
    // In a cluster, the entity that decides for `configmaps:a` may be `configmaps`, which is then a group of it.
    const own = names.parts?.partsOf(resource) && names.get(resource).text !== event.resource ? 0 : 1;
    if (own === 1 && (top === resource || (top !== undefined && names.get(top).pattern))) return;
    const above = order.above(resource) ?? order.allAbove([resource]);
    for (let i = own; i < above.length; i++) {
      const group = names.get(above[i] as number);
      if (!group.pattern && group.text !== event.resource) duties.names.collect(group.text, subject, found);
    }
  }

  private collectPatterns(
    duties: ActionDuties,
    { event, resource }: Occurrence,
    subject: Subject,
    found: Duty[],
  ): void {
    const { names, order } = this.state.resources;
    const above = resource === NONE ? [] : order.allAbove([resource]);
    const prefixes = new Set<string>();
    for (const wider of [event.resource as string, ...above.map((id) => names.get(id).text)]) {
      for (const length of duties.prefixLengths) if (length <= wider.length) prefixes.add(wider.slice(0, length));
    }
    for (const prefix of prefixes) duties.patterns.collect(prefix, subject, found);
  }
}

function isShared({ holder }: Duty): boolean {
  return holder === undefined;
}
