import { checkMemory } from "../source/memory.js";
import { entry } from "../source/multimap.js";
import type { Order } from "./state/membership.js";
import type { PolicyState } from "./state/policy-state.js";

/** Principals with the same direct categories, who therefore get the same answers. All are patterns, or none is. */
export type Cohort = readonly [number, ...number[]];

/** The members of categories in a state that stays as it is, such that a question is asked once for all who are alike. */
export class Cohorts {
  private readonly all: readonly Cohort[];
  private readonly direct = new Map<number, Cohort[]>();
  private readonly samples = new Map<number, number>();

  constructor(private readonly state: PolicyState) {
    const { names } = state.principals;
    const alike = new Map<string, [number, ...number[]]>();
    for (const principal of names.ids()) {
      const categories = [...state.membership.standing(principal).direct.keys()].sort((a, b) => a - b);
      checkMemory("the policy's memberships", 1 + categories.length);
      const key = `${categories.join()}${names.get(principal).pattern ? "*" : ""}`;
      if (alike.get(key)?.push(principal)) continue;
      const cohort: [number] = [principal];
      alike.set(key, cohort);
      for (const category of categories) {
        entry(this.direct, category, () => []).push(cohort);
        entry(this.samples, category, () => principal);
      }
    }
    this.all = [...alike.values()];
    for (const [category, sample] of this.samples) {
      for (const parent of state.orders.auth.parentsOf(category)) entry(this.samples, parent, () => sample);
    }
  }

  /** Those for whom one of these categories is direct. */
  directIn(categories: readonly number[]): Cohort[] {
    return [...new Set(categories.flatMap((category) => this.direct.get(category) ?? []))];
  }

  in(categories: readonly number[], order: Order): Cohort[] {
    const below = this.state.orders[order].fewBelow(categories, 8 * this.all.length);
    if (below) return this.directIn(below);
    const wanted = new Set(categories);
    return this.all.filter(([principal]) => this.state.membership.standing(principal)[order].meets(wanted));
  }

  /** Those whom a ban on a category reaches. */
  atOrAbove(category: number): Cohort[] {
    return this.directIn(this.state.orders.auth.aboveAmong(category, this.direct));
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
      // With far more categories than cohorts, asking each cohort is cheaper.
      if (seen.size > 8 * this.all.length) return this.in([category], "auth").find(([first]) => test(first))?.[0];
      for (const [principal] of this.direct.get(each) ?? []) if (test(principal)) return principal;
      for (const child of this.state.orders.auth.childrenOf(each)) {
        if (this.samples.has(child) && !barren.has(child)) seen.add(child);
      }
    }
    for (const each of seen) barren.add(each);
    return undefined;
  }
}
