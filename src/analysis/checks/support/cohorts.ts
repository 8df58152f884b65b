import { NONE } from "../../../compile/name-table.js";
import { entry } from "../../../source/multimap.js";
import type { Order } from "../../state/membership.js";
import type { PolicyState } from "../../state/policy-state.js";

/** Principals with the same direct categories, who therefore get the same answers. */
export type Cohort = readonly [number, ...number[]];

/** The members of categories, such that a question is asked once for all who are alike. */
export class Cohorts {
  private readonly direct = new Map<number, Cohort[]>();
  private readonly samples = new Map<number, number>();

  constructor(private readonly state: PolicyState) {
    const alike = new Map<string, [number, ...number[]]>();
    for (const principal of state.principals.names.ids()) {
      const categories = [...state.membership.standing(principal).direct.keys()].sort((a, b) => a - b);
      const key = categories.join();
      if (alike.get(key)?.push(principal)) continue;
      const cohort: [number] = [principal];
      alike.set(key, cohort);
      for (const category of categories) entry(this.direct, category, () => []).push(cohort);
    }
    for (const [category, [first]] of this.direct) this.samples.set(category, first?.[0] ?? NONE);
    for (const [category, sample] of this.samples) {
      for (const parent of state.orders.auth.parentsOf(category)) {
        if (!this.samples.has(parent)) this.samples.set(parent, sample);
      }
    }
  }

  in(categories: Iterable<number>, order: Order): Cohort[] {
    const below = this.state.orders[order].allBelow(categories);
    return [...new Set(below.flatMap((category) => this.direct.get(category) ?? []))];
  }

  /** One of the nearest members, by the order for permissions. */
  sample(category: number): number | undefined {
    return this.samples.get(category);
  }

  /** A member that passes a test. Calls with the same test may share `barren`, the categories known to have none. */
  find(category: number, test: (principal: number) => boolean, barren: Set<number> = new Set()): number | undefined {
    const sample = this.sample(category);
    if (sample === undefined || barren.has(category)) return undefined;
    if (test(sample)) return sample;
    const seen = new Set([category]);
    for (const each of seen) {
      for (const [principal] of this.direct.get(each) ?? []) if (test(principal)) return principal;
      for (const child of this.state.orders.auth.childrenOf(each)) {
        if (this.samples.has(child) && !barren.has(child)) seen.add(child);
      }
    }
    for (const each of seen) barren.add(each);
    return undefined;
  }
}
