// The categories that a model can have, with those of the families, and their order.
import type { Order } from "../../analysis/state/membership.js";
import { type Form, fill, type Values } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import { append, entry } from "../../source/multimap.js";
import { constant, FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Context, Draft, Variable } from "./variables.js";

/** `sure` is `TRUE`, or `UNKNOWN` for what a loose template makes of a stranger. */
interface Edge {
  readonly to: string;
  readonly sure: Formula;
}

/** Categories, each with how sure it is that it belongs. */
export type Reached = ReadonlyMap<string, Formula>;

type Edges = Readonly<Record<Order | "either", Map<string, Edge[]>>>;

export class Categories {
  /** The listed names that are categories, or may become ones. */
  readonly names: readonly string[];
  private readonly up: Edges = { auth: new Map(), obl: new Map(), either: new Map() };
  private readonly down: Edges = { auth: new Map(), obl: new Map(), either: new Map() };
  private readonly inFamily = new Map<string, Formula>();
  private readonly reached = new Map<string, Reached>();

  constructor(private readonly context: Context) {
    const { state, texts, flows } = context;
    for (const order of ["auth", "obl"] as const) {
      for (const id of state.categories.ids()) {
        for (const parent of state.orders[order].parentsOf(id)) {
          this.link(state.categories.name(id), state.categories.name(parent), order, TRUE);
        }
      }
    }
    const listed = texts.listed(flows.kinds.category);
    for (const name of listed) if (!this.isKnown(name)) this.applyFamilies(name);
    this.names = listed.filter((name) => this.isKnown(name) || this.inFamily.has(name) || this.down.either.has(name));
  }

  /** Whether it is in use at the start. */
  isKnown(name: string): boolean {
    return this.context.state.categories.find(name) !== NONE;
  }

  /** Whether a name fits a family's form, and the values that it gives. */
  fit(form: Form, name: string): readonly [Formula, Values] {
    const values: Values = [];
    const fits = this.context.texts.match(this.context.flows.kinds.category, form, name, values);
    if (fits === UNKNOWN) this.context.doubt(form.span, "which categories of strangers fit this template");
    return [fits, values];
  }

  above(name: string, order: Order | "either"): Reached {
    return entry(this.reached, `above ${order} ${name}`, () => this.walk(name, this.up[order]));
  }

  below(name: string, order: Order | "either"): Reached {
    return entry(this.reached, `below ${order} ${name}`, () => this.walk(name, this.down[order]));
  }

  inUse(name: string): Formula {
    return this.isKnown(name) ? TRUE : this.context.variables.holds(this.use(name));
  }

  /** Whether an effect that names it does anything. */
  isUsable(name: string, draft: Draft): Formula {
    const inFamily = this.inFamily.get(name) ?? constant(this.isKnown(name));
    if (inFamily === TRUE || !this.down.either.has(name)) return inFamily;
    return this.context.formulas.or(inFamily, draft.after(this.inUse(name)));
  }

  putInUse(name: string, when: Formula, draft: Draft): void {
    if (this.isKnown(name)) return;
    for (const [each, sure] of this.above(name, "either")) {
      if (!this.isKnown(each)) draft.write(this.use(each), true, this.context.formulas.and(when, sure));
    }
  }

  private use(name: string): Variable {
    // A loose family may put any category in use, so its parents count as many, which needs no guess.
    const isUnsure = [...this.below(name, "either").values()].includes(UNKNOWN);
    return this.context.variables.get({ kind: "category", name }, undefined, "", isUnsure ? { many: true } : {});
  }

  private applyFamilies(name: string): void {
    const { policy, texts, flows, formulas, budget } = this.context;
    for (const family of policy.families) {
      budget.spend();
      const [fits, values] = this.fit(family.form, name);
      if (fits === FALSE) continue;
      this.inFamily.set(name, formulas.or(this.inFamily.get(name) ?? FALSE, fits));
      for (const form of family.parents) {
        const parent = fill(form, values);
        for (const to of texts.readings(flows.kinds.category, parent)) {
          const sure = to === parent ? fits : UNKNOWN;
          for (const order of ["auth", "obl"] as const) if (family[order]) this.link(name, to, order, sure);
        }
      }
    }
  }

  private link(from: string, to: string, order: Order, sure: Formula): void {
    for (const each of [order, "either"] as const) {
      append(this.up[each], from, { to, sure });
      append(this.down[each], to, { to: from, sure });
    }
  }

  private walk(start: string, edges: ReadonlyMap<string, Edge[]>): Reached {
    const found = new Map([[start, TRUE]]);
    for (const certainty of [TRUE, UNKNOWN]) {
      for (const name of found.keys()) {
        this.context.budget.spend();
        for (const { to, sure } of edges.get(name) ?? []) {
          if (!found.has(to) && (sure === TRUE || certainty === UNKNOWN)) found.set(to, certainty);
        }
      }
    }
    return found;
  }
}
