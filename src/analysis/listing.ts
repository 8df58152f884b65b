import type { NameTable } from "../compile/name-table.js";
import type { Grant, Obligation } from "../compile/policy.js";
import { entry, setAt } from "../source/multimap.js";
import { type Decision, decide } from "./decision.js";
import type { Targets } from "./state/grant-index.js";
import type { PolicyState } from "./state/policy-state.js";

/** Orders text by UTF-16 units, so that no locale changes an answer. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The entities of one kind in the order of their names. */
export class Alphabet {
  readonly ids: readonly number[];
  /** By entity. */
  readonly names: readonly string[];
  private readonly ranks: Int32Array;

  constructor(table: NameTable) {
    const names = Array.from({ length: table.size }, (_, id) => table.label(id));
    this.names = names;
    this.ids = table.ids().sort((a, b) => byText(names[a] as string, names[b] as string));
    this.ranks = new Int32Array(table.size);
    this.ids.forEach((id, rank) => {
      this.ranks[id] = rank;
    });
  }

  name(id: number): string {
    return this.names[id] as string;
  }

  sorted(ids: readonly number[]): number[] {
    const ranks = new Int32Array(ids.length);
    for (let i = 0; i < ids.length; i++) ranks[i] = this.ranks[ids[i] as number] as number;
    ranks.sort();
    const sorted: number[] = [];
    for (let i = 0; i < ranks.length; i++) sorted.push(this.ids[ranks[i] as number] as number);
    return sorted;
  }
}

/** The names that end in a star, by their labels. */
export type StarredNames = ReadonlyMap<string, string>;

export function starredNames({ principals, actions, resources }: PolicyState): StarredNames {
  const starred = new Map<string, string>();
  for (const { names } of [principals, actions, resources]) {
    for (let id = 0; id < names.size; id++) {
      const { text, pattern } = names.get(id);
      if (!pattern && names.label(id) !== text) starred.set(names.label(id), text);
    }
  }
  return starred;
}

/** For each action, the resources on which a principal gets this answer. In no particular order. */
export function requestsWith(
  state: PolicyState,
  principal: number,
  answer: Exclude<Decision, "undetermined">,
): Map<number, number[]> {
  const standing = state.membership.standing(principal);
  const { permit, ban, forbid } = state.grants;
  const denials = forbid.targetsReaching(standing).concat(ban.targetsReaching(standing));
  if (answer === "grant" && denials.length === 0 && state.actions.names.parts) {
    return broadest(state, permit.reaching(standing));
  }
  const requests = covered(state, answer === "grant" ? permit.targetsReaching(standing) : denials);
  if (answer === "deny" || denials.length === 0) return requests;
  for (const [action, resources] of requests) {
    requests.set(
      action,
      resources.filter((resource) => decide(state, principal, action, resource) === "grant"),
    );
  }
  return requests;
}

function covered(state: PolicyState, targets: readonly Targets[]): Map<number, number[]> {
  const stated = new Map<number, number[]>();
  for (const { action, resources } of targets) {
    const all = entry(stated, action, () => []);
    for (let at = 0; at < resources.length; at++) all.push(resources[at] as number);
  }
  const requests = new Map<number, number[]>();
  const { order } = state.actions;
  for (const action of order.allBelow(stated.keys())) {
    const roots = order.aboveAmong(action, stated).map((wider) => stated.get(wider) as number[]);
    requests.set(action, state.resources.order.allBelow(roots.length === 1 ? (roots[0] as number[]) : roots.flat()));
  }
  return requests;
}

/** For a cluster, where `get` `secrets` says all that its hundreds of namespaces and names would. */
function broadest({ actions, resources }: PolicyState, grants: readonly Grant[]): Map<number, number[]> {
  const stated = new Map<number, Set<number>>();
  for (const { action, resource } of grants) setAt(stated, action).add(resource);
  const isImplied = (action: number, resource: number): boolean =>
    actions.order.aboveAmong(action, stated).some((verb) => {
      const above = resources.order.aboveAmong(resource, stated.get(verb) as Set<number>);
      return above.some((each) => !actions.order.reaches(verb, action) || !resources.order.reaches(each, resource));
    });
  const requests = new Map<number, Set<number>>();
  for (const [action, own] of stated) {
    const listed = resources.listedBelow([...own].filter((resource) => !isImplied(action, resource)));
    for (const verb of actions.listedBelow([action]))
      for (const resource of listed) setAt(requests, verb).add(resource);
  }
  return new Map([...requests].map(([action, all]) => [action, [...all]]));
}

/** The categories that an obligation binds now. */
export function obligedCategories(state: PolicyState, { index }: Obligation): number[] {
  const obliged = state.obliged[index];
  return obliged ? [...new Set([...obliged.named.keys(), ...obliged.family.keys()])] : [];
}
