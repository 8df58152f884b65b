import type { Changes } from "../../analysis/state/changes.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant } from "../../compile/policy.js";
import { Buckets } from "../buckets.js";
import type { Duty, DutyDetails } from "../duty.js";
import type { Store } from "../store/store.js";
import { Ability } from "./ability.js";
import { Losses } from "./losses.js";

/** Duties by resource. One on a group or a pattern is under `undefined`, since a grant on any name may concern it. */
type ByResource = Buckets<string | undefined, Duty>;

/** Follows whether each pending duty's holder is permitted to do it. A change costs the duties that it may concern. */
export class Accountability {
  /** Unless the policy may change, a duty is assessed once and not kept. */
  mayChange = false;
  private readonly ability: Ability;
  private readonly losses: Losses;
  /** `any` duties are under `undefined`. */
  private readonly byHolder = new Map<string | undefined, ByResource>();
  /** `any` duties, by the obligation's index and by their families' names. */
  private readonly byCategories = new Buckets<number | string, Duty>();

  constructor(
    private readonly state: PolicyState,
    private readonly store: Store,
    private readonly changed: (duty: Duty) => void,
  ) {
    this.ability = new Ability(state);
    this.losses = new Losses(state, store.losses);
  }

  watch(duty: Duty): void {
    const { ability } = this;
    this.record(duty, this.assess(duty), undefined);
    if (!this.mayChange) return;
    this.file(duty);
    const details = detailsOf(duty);
    if (details.allowed || duty.holder === undefined) return;
    details.lostBy = this.losses.cause(this.state.principals.names.locate(duty.holder), ...ability.regions(duty));
    this.changed(duty);
  }

  /** For a duty that was in the store already. An edit to the policy may have changed what its holder may do. */
  resume(duty: Duty): void {
    const { everAllowed, everRefused } = detailsOf(duty);
    // The witness of an `any` duty is not saved.
    const isKnown = this.store.isOfSamePolicy && duty.holder !== undefined && (everAllowed || everRefused);
    if (!isKnown) this.record(duty, this.assess(duty), undefined);
    if (this.mayChange) this.file(duty);
  }

  drop(duty: Duty): void {
    const duties = this.byHolder.get(duty.holder);
    if (!duties) return;
    duties.delete(duty.resource, duty);
    duties.delete(undefined, duty);
    if (duties.size === 0) this.byHolder.delete(duty.holder);
    if (duty.holder !== undefined) return;
    for (const key of [duty.obligation.index, ...duty.families]) this.byCategories.delete(key, duty);
  }

  follow(changes: Changes, event: number | undefined): void {
    if (event !== undefined) this.losses.note(changes, event);
    if (this.byHolder.size === 0) return;
    if (changes.everything) {
      this.reassessAll(event);
      return;
    }
    const touched = changes.touches(this.state);
    const held: Duty[] = [];
    for (const [principal, grants] of touched) {
      for (const holder of this.holdersAt(principal)) this.concerned(holder, grants, held);
    }
    for (const duty of new Set(held)) this.record(duty, this.ability.holderMay(duty), event);
    if (this.byHolder.has(undefined)) this.followShared(changes, touched, event);
  }

  private followShared(
    changes: Changes,
    touched: ReadonlyMap<number, readonly Grant[]>,
    event: number | undefined,
  ): void {
    const { state, ability } = this;
    const shared: Duty[] = [];
    this.concerned(undefined, [...new Set([...touched.values()].flat())], shared);
    for (const category of new Set(changes.moves.flatMap(({ obl }) => obl))) {
      this.byCategories.collect(state.categories.name(category), shared);
      state.obliged.forEach(({ named }, index) => {
        if (named.has(category)) this.byCategories.collect(index, shared);
      });
    }
    const principals = [...touched.keys()];
    for (const duty of new Set(shared)) {
      const details = detailsOf(duty);
      if (!details.allowed)
        details.witness = principals.find((principal) => ability.memberMay(duty, principal)) ?? NONE;
      else if (touched.has(details.witness) && !ability.memberMay(duty, details.witness))
        details.witness = ability.witness(duty);
      this.record(duty, details.witness !== NONE, event);
    }
  }

  private reassessAll(event: number | undefined): void {
    const all: Duty[] = [];
    for (const duties of this.byHolder.values()) duties.collectAll(all);
    for (const duty of all) {
      this.drop(duty);
      this.file(duty);
      this.record(duty, this.assess(duty), event);
    }
  }

  /** The holders for whom a principal, which may be a pattern, decides. */
  private holdersAt(principal: number): string[] {
    const { names } = this.state.principals;
    const { text, pattern } = names.get(principal);
    if (!pattern) return [text];
    return [...this.byHolder.keys()].filter((holder): holder is string => holder?.startsWith(text) === true);
  }

  private concerned(holder: string | undefined, grants: readonly Grant[], found: Duty[]): void {
    const duties = this.byHolder.get(holder);
    if (!duties || grants.length === 0) return;
    const { names, order } = this.state.resources;
    if (grants.some(({ resource }) => names.get(resource).pattern || order.childrenOf(resource).length > 0)) {
      duties.collectAll(found);
      return;
    }
    duties.collect(undefined, found);
    for (const { resource } of grants) duties.collect(names.get(resource).text, found);
  }

  private file(duty: Duty): void {
    const [, resource] = this.ability.regions(duty);
    const isName = !resource.named.pattern && this.state.resources.isPoint(resource);
    const duties = this.byHolder.get(duty.holder) ?? new Buckets();
    this.byHolder.set(duty.holder, duties);
    duties.add(isName ? duty.resource : undefined, duty);
    if (duty.holder !== undefined) return;
    for (const key of [duty.obligation.index, ...duty.families]) this.byCategories.add(key, duty);
  }

  private assess(duty: Duty): boolean {
    if (duty.holder !== undefined) return this.ability.holderMay(duty);
    const details = detailsOf(duty);
    details.witness = this.ability.witness(duty);
    return details.witness !== NONE;
  }

  private record(duty: Duty, allowed: boolean, event: number | undefined): void {
    const details = detailsOf(duty);
    this.store.journal.willChange(details);
    if (details.allowed && !allowed) details.lostBy = event;
    details.allowed = allowed;
    if (allowed) details.everAllowed = true;
    else details.everRefused = true;
    this.changed(duty);
  }
}

/** Permissions are followed only in a run that keeps details. */
function detailsOf({ details }: Duty): DutyDetails {
  return details as DutyDetails;
}
