// Records which permits and assignments the granted events of a history needed.

import { NONE } from "../../compile/name-table.js";
import type { Grant, Policy } from "../../compile/policy.js";
import { detached } from "../../source/detached.js";
import type { HistoryEvent } from "../../source/event.js";
import { checkMemory } from "../../source/memory.js";
import { entry, setAt } from "../../source/multimap.js";
import { GROUP_PREFIX } from "../../syntax/kubernetes-names.js";
import type { PolicyState } from "../state/policy-state.js";

/** Of the actions and the resources that a permit was used for, no more than this many are kept. */
export const MOST_NAMES = 100;
const MOST_REMEMBERED = 100_000;

/** A granted event, with the entities that decided for its names. */
export interface GrantedEvent {
  readonly event: HistoryEvent;
  readonly subject: number;
  readonly action: number;
  readonly resource: number;
}

export interface PermitUse {
  readonly grant: Grant;
  events: number;
  readonly actions: Set<string>;
  readonly resources: Set<string>;
}

export function keyOfGrant({ category, action, resource }: Grant): string {
  return `${category} ${action} ${resource}`;
}

export function isClusterGroup({ names }: Policy, category: string): boolean {
  return names.action.parts !== undefined && category.startsWith(GROUP_PREFIX);
}

export class Usage {
  granted = 0;
  /** By `keyOfGrant`, since a permit that is stated twice, or added again by an effect, is one permit. */
  readonly permits = new Map<string, PermitUse>();
  /** For each principal or pattern, the categories that it was permitted something through. */
  readonly assignments = new Map<number, Set<number>>();
  /** The categories on the way from some event's subject to a permit for it. */
  readonly categories = new Set<number>();
  /** In a cluster, for each group on such a way, the bindings that the way goes on through. */
  readonly groupBindings = new Map<number, Set<number>>();
  /** The permits for each kind of request, while the policy stays as it is. */
  private readonly known = new Map<string, PermitUse[]>();
  private version = NONE;

  add(granted: GrantedEvent, state: PolicyState): void {
    const { event, subject, action, resource } = granted;
    this.granted++;
    if (this.version !== state.version || this.known.size > MOST_REMEMBERED) this.known.clear();
    this.version = state.version;
    const key = `${subject} ${action} ${resource} ${event.groups ? JSON.stringify(event.groups) : ""}`;
    for (const use of entry(this.known, key, () => this.trace(granted, state))) {
      use.events++;
      keep(use.actions, event.action);
      keep(use.resources, event.resource as string);
    }
  }

  private trace({ event, subject, action, resource }: GrantedEvent, state: PolicyState): PermitUse[] {
    const { membership, principals, categories } = state;
    const order = state.orders.auth;
    const groups = (event.groups ?? []).map((name) => categories.find(name)).filter((id) => id !== NONE);
    const held = new Set(order.allAbove([...membership.standing(subject).direct.keys(), ...groups]));
    const grants = state.grants.permit.covering(action, resource).filter(({ category }) => held.has(category));
    const permitted = new Set(grants.map(({ category }) => category));
    const leads = (category: number): boolean => order.aboveAmong(category, permitted).length > 0;
    for (const category of held) if (!this.categories.has(category) && leads(category)) this.categories.add(category);
    for (const group of [...held].filter((category) => isClusterGroup(state.policy, categories.name(category)))) {
      for (const binding of order.parentsOf(group).filter(leads)) setAt(this.groupBindings, group).add(binding);
    }
    for (const holder of subject === NONE ? [] : principals.order.allAbove([subject])) {
      for (const { to } of membership.linksOf(holder, "own")) if (leads(to)) setAt(this.assignments, holder).add(to);
    }
    // A principal of a group's name stands for the members that only the log knows.
    for (const group of groups.filter(leads)) {
      setAt(this.assignments, principals.names.find(categories.name(group))).add(group);
    }
    checkMemory("the permits that were used", grants.length);
    return grants.map((grant) =>
      entry(this.permits, keyOfGrant(grant), () => ({ grant, events: 0, actions: new Set(), resources: new Set() })),
    );
  }
}

function keep(names: Set<string>, name: string): void {
  if (names.size <= MOST_NAMES && !names.has(name)) names.add(detached(name));
}
