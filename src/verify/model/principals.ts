// Who is in which category, as formulas over the assignments and attributes that effects can change.
import type { Order } from "../../analysis/state/membership.js";
import { fill } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Period } from "../../compile/period.js";
import type { Effect, When } from "../../compile/policy.js";
import { append, entry } from "../../source/multimap.js";
import { constant, FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Categories } from "./categories.js";
import { Judge } from "./conditions.js";
import { isUseSeen } from "./lasting-use.js";
import { isMany, mayName, namedBy } from "./texts.js";
import { LAST_RANK, timerOf, timerUntil } from "./timers.js";
import { type Context, combinations, type Draft, type Variable } from "./variables.js";

type Of<Kind extends Effect["kind"]> = Effect & { readonly kind: Kind };

/** By category, and then by principal. */
type Members = Map<string, Map<string, Formula>>;

/** An assignment that a `when` gives. One that is `alone` does not pass from a pattern to the names under it. */
interface Derived {
  readonly holds: Formula;
  readonly alone: boolean;
}

export class Principals {
  private readonly effects: readonly Effect[];
  /** Whether it matters that a `when` brings a category into use. */
  private readonly isUseSeen: boolean;
  private readonly patterns: readonly string[];
  /** For each order, without focus and with it. */
  private readonly known: Record<Order, Members[]> = { auth: [new Map(), new Map()], obl: [new Map(), new Map()] };
  private readonly writers = new Map<string, readonly Of<"assign" | "unassign">[]>();
  private readonly changeable = new Map<string, readonly (readonly [string, Formula])[]>();
  private readonly derived = new Map<When, Map<string, Map<string, Derived[]>>>();
  private readonly owned = new Map<string, Map<string, readonly Variable[]>>();
  private readonly fixed = new Map<string, string[]>();
  private readonly holders = new Map<string, readonly string[]>();

  constructor(
    private readonly context: Context,
    private readonly categories: Categories,
  ) {
    const { policy, texts, flows } = context;
    this.effects = [...policy.reactions, ...policy.sanctions].flatMap(({ effects }) => effects);
    this.isUseSeen = isUseSeen(policy);
    const patterns = texts.patterns(flows.kinds.principal).filter((name) => this.mayExist(name));
    this.patterns = patterns.sort((a, b) => b.length - a.length);
  }

  /** The listed names, and a pattern for the untouched strangers of each cell. */
  all(): string[] {
    const { texts, flows } = this.context;
    return [...texts.listed(flows.kinds.principal), ...texts.patterns(flows.kinds.principal)];
  }

  /** With `focused`, only through categories that stand for one. */
  member(principal: string, category: string, order: Order, focused: boolean = false): Formula {
    const known = entry(this.known[order][Number(focused)] as Members, category, () => new Map());
    return entry(known, principal, () => {
      const { formulas } = this.context;
      const fixed = this.fixedCategories(principal).map((each) => this.categories.above(each, order).get(category));
      if (fixed.includes(TRUE)) return isMany(category) ? UNKNOWN : TRUE;
      const below = entry(this.changeable, `${order} ${category}`, () =>
        [...this.categories.below(category, order)].filter(([name]) => this.canChange(name)),
      );
      const ways = below.map(([name, sure]) =>
        focused && this.context.isFocused && isMany(name) ? FALSE : formulas.and(sure, this.direct(principal, name)),
      );
      return formulas.any([...ways, ...fixed.map((sure) => sure ?? FALSE)]);
    });
  }

  /** Whether a ban on a category reaches a principal. */
  isAtOrAbove(principal: string, category: string): Formula {
    const { formulas } = this.context;
    const above = [...this.categories.above(category, "auth")];
    return formulas.any(above.map(([name, sure]) => formulas.and(sure, this.direct(principal, name))));
  }

  /** Whether the policy has come to know a name that is a member of something. */
  isNamed(principal: string): Formula {
    return this.holdersOf(principal).length > 1 ? this.exists(principal) : TRUE;
  }

  assign(principal: string, category: string, period: Period | undefined, when: Formula, draft: Draft): void {
    this.create(principal, when, draft);
    if (draft.writes({ kind: "assignment", name: category }))
      draft.write(this.assignment(principal, category, period), true, when);
  }

  /** With no category, from all of them. */
  unassign(principal: string, category: string | undefined, when: Formula, draft: Draft): void {
    draft.moved.add(principal);
    for (const name of category === undefined ? this.categories.names : [category]) {
      if (!draft.writes({ kind: "assignment", name })) continue;
      for (const each of this.assignments(principal, name)) draft.write(each, false, when);
    }
  }

  set(principal: string, attribute: string, value: string, when: Formula, draft: Draft): void {
    const { policy, formulas } = this.context;
    this.create(principal, when, draft);
    for (const each of draft.writes({ kind: "attribute", name: attribute })
      ? this.valuesOf(principal, attribute)
      : []) {
      draft.write(this.attribute(principal, attribute, each), each === value, when);
    }
    const families = policy.whens.filter(({ attributes, category }) => {
      return category.slots.length > 0 && attributes.includes(attribute);
    });
    for (const rule of this.isUseSeen ? families : []) {
      for (const [category, ways] of this.derive(rule, principal)) {
        const holds = draft.after(formulas.any(ways.map((way) => way.holds)));
        this.categories.putInUse(category, formulas.and(when, holds), draft);
      }
    }
  }

  private create(principal: string, when: Formula, draft: Draft): void {
    draft.moved.add(principal);
    if (this.idOf(principal) === NONE) draft.write(this.existence(principal), true, when);
  }

  private direct(principal: string, category: string): Formula {
    if (!this.canChange(category)) return constant(this.fixedCategories(principal).includes(category));
    const { formulas, variables, policy, budget } = this.context;
    const holders = this.holdersOf(principal);
    budget.spend(4);
    const ways = holders.flatMap((holder, at) => {
      const own = this.assignments(holder, category).map((each) => variables.holds(each));
      const whens = policy.whens.filter((when) => mayName(when.category, category));
      const derived = whens.flatMap((when) => this.derive(when, holder).get(category) ?? []);
      // A `when` that holds with no attributes applies only to the closest that exists, which decides for the name.
      const decides = (): Formula =>
        formulas.all([this.exists(holder), ...holders.slice(0, at).map((each) => formulas.not(this.exists(each)))]);
      return [...own, ...derived.map(({ holds, alone }) => (alone ? formulas.and(holds, decides()) : holds))];
    });
    return formulas.any(ways);
  }

  /** The direct categories that nothing can change. */
  private fixedCategories(principal: string): string[] {
    const { state } = this.context;
    return entry(this.fixed, principal, () => {
      const links = this.holdersOf(principal).flatMap((holder) => state.membership.linksOf(this.idOf(holder), "own"));
      return links.map(({ to }) => state.categories.name(to)).filter((name) => !this.canChange(name));
    });
  }

  private canChange(category: string): boolean {
    return (
      this.writersOf(category).length > 0 || this.context.policy.whens.some((when) => mayName(when.category, category))
    );
  }

  private writersOf(category: string): readonly Of<"assign" | "unassign">[] {
    return entry(this.writers, category, () => {
      this.context.budget.spend(this.effects.length / 16);
      return this.effects
        .filter((effect) => effect.kind === "assign" || effect.kind === "unassign")
        .filter((effect) => !effect.category || mayName(effect.category, category));
    });
  }

  /** A principal's own assignments to a category: one with no end, one for each period, and one from before the start. */
  private assignments(principal: string, category: string): readonly Variable[] {
    const ofCategory = entry(this.owned, category, () => new Map());
    return entry(ofCategory, principal, () => this.findAssignments(principal, category));
  }

  private findAssignments(principal: string, category: string): Variable[] {
    const writers = this.writersOf(category).filter(({ who }) => mayName(who, principal));
    const periods = writers.flatMap((effect) => (effect.kind === "assign" ? [effect.period] : []));
    const end = this.context.start.endOfAssignment(principal, category);
    const all = new Set(periods.map((period) => this.assignment(principal, category, period)));
    if (end === Infinity) all.add(this.assignment(principal, category, undefined));
    else if (end !== undefined) {
      const description = { initial: true, timer: timerUntil(end, this.context.start.time, LAST_RANK) };
      all.add(this.context.variables.get({ kind: "assignment", name: category }, principal, " rest", description));
    }
    return [...all];
  }

  private assignment(principal: string, category: string, period: Period | undefined): Variable {
    const { context } = this;
    const { start } = context;
    const topic = { kind: "assignment", name: category } as const;
    if (!period) {
      return context.variables.get(topic, principal, "", {
        initial: start.endOfAssignment(principal, category) === Infinity,
      });
    }
    const timer = timerOf(period, LAST_RANK, context);
    const length = timer.least === timer.most ? timer.least : `at ${period.span.source.path} ${period.span.start}`;
    return context.variables.get(topic, principal, ` for ${length}`, { timer });
  }

  /** The categories that one `when` can give a principal, by its own attributes. */
  private derive(when: When, principal: string): ReadonlyMap<string, Derived[]> {
    const { context } = this;
    const { formulas, texts, flows, variables } = context;
    return entry(
      entry(this.derived, when, () => new Map()),
      principal,
      () => {
        const found = new Map<string, Derived[]>();
        const alone = this.judge(when, []).satisfies(when.condition, when.origin.span) === TRUE;
        const options = when.attributes.map((name) => this.valuesOf(principal, name));
        for (const values of combinations(options)) {
          context.budget.spend(4);
          const judge = this.judge(when, values);
          const fits = judge.satisfies(when.condition, when.origin.span);
          if (fits === FALSE) continue;
          const has = when.attributes.map((name, at) =>
            options[at]?.length === 1 ? TRUE : variables.holds(this.attribute(principal, name, values[at])),
          );
          const category = fill(when.category, judge.values);
          for (const name of texts.readings(flows.kinds.category, category)) {
            const sure = name === category && !isMany(name) ? TRUE : UNKNOWN;
            append(found, name, { holds: formulas.all([fits, sure, ...has]), alone });
          }
        }
        return found;
      },
    );
  }

  private judge(when: When, values: readonly (string | undefined)[]): Judge {
    const subject = {
      positionOf: (index: number) => this.context.flows.property(when.attributes[index] as string),
      attribute: (index: number) => values[index],
      keep: (_: unknown, text: string) => text,
      member: () => FALSE,
      lookBack: () => undefined,
    };
    return new Judge(this.context, subject, when);
  }

  /** The values that an attribute can have, beginning with the one at the start. */
  private valuesOf(principal: string, attribute: string): (string | undefined)[] {
    const { texts, flows } = this.context;
    const set = this.effects.flatMap((effect) => {
      if (effect.kind !== "set" || effect.attribute !== attribute || !mayName(effect.who, principal)) return [];
      const { value } = effect;
      if (typeof value !== "object") return [String(value)];
      if (value.slots.length === 0) return [fill(value, [])];
      return texts.listed(flows.property(attribute)).filter((text) => mayName(value, text));
    });
    return [...new Set([this.firstValue(principal, attribute), ...set])];
  }

  private firstValue(principal: string, attribute: string): string | undefined {
    return this.context.state.attributes.of(this.idOf(principal)).get(attribute)?.toString();
  }

  private attribute(principal: string, name: string, value: string | undefined): Variable {
    const description = { initial: value === this.firstValue(principal, name), many: isMany(principal) };
    const detail = value === undefined ? "" : `=${value}`;
    return this.context.variables.get({ kind: "attribute", name }, principal, detail, description);
  }

  /** A name and the patterns above it, the closest first. */
  private holdersOf(principal: string): readonly string[] {
    return entry(this.holders, principal, () => {
      const above = this.patterns.filter((each) => each !== principal && principal.startsWith(namedBy(each).text));
      return [principal, ...above];
    });
  }

  private exists(principal: string): Formula {
    if (this.idOf(principal) !== NONE) return TRUE;
    return this.mayExist(principal) ? this.context.variables.holds(this.existence(principal)) : FALSE;
  }

  private mayExist(principal: string): boolean {
    const makes = (effect: Effect): boolean =>
      (effect.kind === "assign" || effect.kind === "set") && mayName(effect.who, principal);
    return this.idOf(principal) !== NONE || this.effects.some(makes);
  }

  private existence(principal: string): Variable {
    return this.context.variables.get({ kind: "principal", name: "" }, principal, "");
  }

  private idOf(principal: string): number {
    const { text, pattern } = namedBy(principal);
    return this.context.state.principals.names.find(text, pattern);
  }
}
