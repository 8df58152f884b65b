// What look-backs remember, for each set of the values that select: how many events there were, which values they had,
// or the latest. A count's window is followed only for its latest event, and a sum is not followed at all.
import type { Values } from "../../compile/form.js";
import type { LookBack, Reference } from "../../compile/policy.js";
import { listsBy } from "../../source/multimap.js";
import { FALSE, type Formula, type Timer, TRUE, UNKNOWN } from "../search/formula.js";
import type { Event } from "./event.js";
import { isVariable, type Scope } from "./flows.js";
import { ANYTHING, isMany } from "./texts.js";
import { LAST_RANK, timerOf } from "./timers.js";
import { type Context, combinations, type Variable } from "./variables.js";

/** Counts are told apart up to just past the greatest number that they are compared with, within these limits. */
const FEWEST_LEVELS = 3;
const MOST_LEVELS = 128;

/** What a look-back may come to, and in which states. */
type Answer = readonly [value: string | undefined, when: Formula];

/** What one event means for a look-back with given values. */
interface News {
  /** The `since` event, which forgets all. */
  readonly forgets: Formula;
  /** What it adds, if it does not forget. */
  readonly adds: readonly { readonly value: string | undefined; readonly when: Formula }[];
}

export class LookBacks {
  constructor(private readonly context: Context) {}

  keyOf(index: number, values: Readonly<Values>): string {
    const { outer } = this.context.policy.lookBacks[index] as LookBack;
    return JSON.stringify([index, ...outer.map((slot) => values[slot])]);
  }

  answers(index: number, values: Readonly<Values>, event: Event): Answer[] {
    const { policy, start, coversAll, doubt, variables } = this.context;
    const lookBack = policy.lookBacks[index] as LookBack;
    variables.need({ kind: "look-back", name: String(index) });
    const answers = this.remembered(lookBack, values, event);
    if (!coversAll || !start.hasPast(lookBack)) return answers.filter(([, when]) => when !== FALSE);
    doubt(lookBack.span, "what this look-back remembers of the given history");
    return [...answers.map(([value]): Answer => [value, TRUE]), [undefined, TRUE]];
  }

  /** Writes what the event adds to a look-back's memory, for each set of values that it concerns. */
  remember(lookBack: LookBack, event: Event): void {
    const { formulas } = this.context;
    const { draft } = event;
    for (const values of this.concerned(lookBack, event)) {
      const { forgets, adds } = this.news(lookBack, values, event);
      const any = formulas.any(adds.map(({ when }) => when));
      const all = this.variablesOf(lookBack, values);
      if (lookBack.kind === "earlier" || lookBack.kind === "count") {
        const levels = this.levels(lookBack, values, { forgets, adds });
        for (const [at, level] of all.entries()) {
          draft.write(level, false, forgets);
          draft.write(level, true, at === 0 ? any : (levels[at + 1] as Formula));
        }
        const young = this.young(lookBack, values);
        if (young) draft.write(young, true, any);
        continue;
      }
      const isLatest = lookBack.kind !== "distinct";
      for (const each of all) draft.write(each, false, isLatest ? formulas.or(forgets, any) : forgets);
      // Which of several that one event brings is the latest is left open.
      const latest = isLatest && adds.length > 1 ? [draft.choices.choose(adds)] : adds;
      if (latest !== adds) draft.assume(formulas.or(latest[0]?.when as Formula, formulas.not(any)));
      for (const { value, when } of latest) draft.write(this.value(lookBack, values, value as string), true, when);
    }
  }

  private remembered(lookBack: LookBack, values: Readonly<Values>, event: Event): Answer[] {
    const { formulas, variables, coversAll, doubt } = this.context;
    const { kind, window, span } = lookBack;
    const isRange = window?.kind === "range" && window.from > 0;
    if (coversAll && (isRange || kind === "sum" || (window && kind === "count")))
      doubt(span, "what this look-back comes to");
    const unsure = coversAll && isRange ? UNKNOWN : FALSE;
    switch (kind) {
      case "earlier": {
        const [seen, young] = [this.variablesOf(lookBack, values)[0] as Variable, this.young(lookBack, values)];
        const isOldEnough = young ? formulas.or(formulas.not(variables.holds(young)), unsure) : TRUE;
        const holds = formulas.and(variables.holds(seen), isOldEnough);
        return [
          ["true", holds],
          [undefined, formulas.not(holds)],
        ];
      }
      case "last":
      case "sum": {
        if (kind === "sum" && coversAll) return [[ANYTHING, TRUE]];
        const own = kind === "sum" ? this.news(lookBack, values, event).adds[0] : undefined;
        const held = this.valuesOf(lookBack).map(
          (value): Answer => [value, variables.holds(this.value(lookBack, values, value))],
        );
        const all: Answer[] = [
          ...held,
          [kind === "sum" ? "0" : undefined, formulas.not(formulas.any(held.map(([, when]) => when)))],
        ];
        if (!own) return all.map(([value, when]) => [value, formulas.or(when, unsure)]);
        return all.map(([value, when]) => [String((Number(value) || 0) + (Number(own.value) || 0)), when]);
      }
      case "count":
      case "distinct": {
        const levels = this.levels(lookBack, values, this.news(lookBack, values, event));
        return levels.map((level, count): Answer => {
          // Events that have left the window may still be counted here, so the count may be less.
          const mayBeLess = coversAll && (isRange || (window !== undefined && kind === "count" && count > 0));
          const next = mayBeLess ? FALSE : (levels[count + 1] ?? FALSE);
          const isOpenEnded = count === levels.length - 1 && coversAll && !this.isTopEnough(lookBack);
          return [isOpenEnded ? ANYTHING : String(count), formulas.and(level, formulas.not(next))];
        });
      }
      default:
        kind satisfies never;
        return [undefined, "true", ANYTHING].map((value) => [value, TRUE]);
    }
  }

  /** For each number from 0, whether the count with this event is at least that. */
  private levels(lookBack: LookBack, values: Readonly<Values>, { forgets, adds }: News): Formula[] {
    const { formulas, variables } = this.context;
    const most = this.levelCount(lookBack);
    const kept = (variable: Variable): Formula => formulas.and(variables.holds(variable), formulas.not(forgets));
    // What stands for many may count for any number.
    const repeated = (value: string | undefined, when: Formula): Formula[] =>
      isMany(value ?? "") ? [when, ...new Array<Formula>(most).fill(formulas.and(when, UNKNOWN))] : [when];
    if (lookBack.kind === "distinct") {
      const has = this.valuesOf(lookBack).flatMap((value) => {
        const added = adds.filter((each) => each.value === value).map(({ when }) => when);
        return repeated(value, formulas.any([kept(this.value(lookBack, values, value)), ...added]));
      });
      return Array.from({ length: most + 1 }, (_, count) => formulas.atLeast(count, has));
    }
    const before = [TRUE, ...this.variablesOf(lookBack, values).map(kept)];
    const whens = adds.map(({ when }) => when);
    const added = Array.from({ length: whens.length + 1 }, (_, count) => formulas.atLeast(count, whens));
    return before.map((_, count) =>
      formulas.any(added.map((more, by) => formulas.and(more, before[count - by] ?? FALSE))),
    );
  }

  private news(lookBack: LookBack, outside: Readonly<Values>, event: Event): News {
    const { formulas } = this.context;
    const { scheme, since, where, outer, locals, value, span } = lookBack;
    const scope = this.scopeOf(lookBack);
    const known: Values = [];
    for (const slot of outer) known[slot] = outside[slot];
    const forgets = formulas.any(event.bindings(since, scope, known).map(({ when }) => when));
    const found = event.bindings(scheme, scope, known).map((instance) => {
      const judge = event.judge(scope, instance.values);
      return { values: judge.values, when: formulas.and(instance.when, judge.satisfies(where, span)) };
    });
    const alike = listsBy(found, ({ values }) => JSON.stringify(locals.map((slot) => values[slot])));
    const adds = [...alike].flatMap(([key, same]) => {
      const when = formulas.and(formulas.any(same.map((each) => each.when)), formulas.not(forgets));
      const whens = isMany(key) ? same.map((_, at) => (at === 0 ? when : formulas.and(when, UNKNOWN))) : [when];
      return whens.map((each) => ({ value: value === undefined ? undefined : same[0]?.values[value], when: each }));
    });
    return { forgets, adds: adds.filter(({ when }) => when !== FALSE) };
  }

  /** The sets of values for which the event may be news. */
  private concerned(lookBack: LookBack, event: Event): Iterable<Values> {
    const { texts, flows, budget } = this.context;
    const scope = this.scopeOf(lookBack);
    const found = new Map<string, Values>();
    for (const reference of [lookBack.scheme, lookBack.since]) {
      const plain = reference && { ...reference, arguments: onlyVariables(reference) };
      for (const { values } of event.bindings(plain, scope)) {
        const options = lookBack.outer.map((slot) =>
          values[slot] ? [values[slot]] : texts.listed(flows.slot(scope, slot)),
        );
        for (const taken of combinations(options)) {
          budget.spend(4);
          const key: Values = [];
          for (const [at, slot] of lookBack.outer.entries()) key[slot] = taken[at];
          found.set(this.keyOf(lookBack.index, key), key);
        }
      }
    }
    return found.values();
  }

  private variablesOf(lookBack: LookBack, values: Readonly<Values>): Variable[] {
    if (lookBack.value !== undefined)
      return this.valuesOf(lookBack).map((value) => this.value(lookBack, values, value));
    const higher = Array.from({ length: this.levelCount(lookBack) - 1 }, (_, at) =>
      this.variable(lookBack, values, `${at + 2}`),
    );
    const timer = this.timerOf(lookBack);
    const first = this.context.variables.get(topicOf(lookBack), ...this.ownerAndKey(lookBack, values, "1"), {
      timer,
      onExpiry: (draft) => {
        for (const level of higher) draft.write(level, false, TRUE);
      },
    });
    return [first, ...higher];
  }

  private value(lookBack: LookBack, values: Readonly<Values>, value: string): Variable {
    return this.variable(lookBack, values, `=${value}`, this.timerOf(lookBack));
  }

  /** For an `earlier` with a range of ages: whether the latest event is too recent. */
  private young(lookBack: LookBack, values: Readonly<Values>): Variable | undefined {
    const { window, kind } = lookBack;
    if (kind !== "earlier" || window?.kind !== "range" || window.from === 0) return undefined;
    return this.variable(lookBack, values, "young", fixedTimer(window.from - 1));
  }

  private variable(lookBack: LookBack, values: Readonly<Values>, detail: string, timer?: Timer): Variable {
    return this.context.variables.get(topicOf(lookBack), ...this.ownerAndKey(lookBack, values, detail), { timer });
  }

  /** The first value that is a principal owns the memory, so that principals that are alike stay so. */
  private ownerAndKey(lookBack: LookBack, values: Readonly<Values>, detail: string): [string | undefined, string] {
    const { flows } = this.context;
    const owning = lookBack.outer.find(
      (slot) => flows.slot(this.scopeOf(lookBack), slot).root === flows.kinds.principal.root,
    );
    const others = lookBack.outer.filter((slot) => slot !== owning).map((slot) => values[slot]);
    return [owning === undefined ? undefined : values[owning], JSON.stringify([detail, ...others])];
  }

  private timerOf({ window }: LookBack): Timer | undefined {
    return window?.kind === "range" ? fixedTimer(window.to) : window && timerOf(window, LAST_RANK, this.context);
  }

  private valuesOf(lookBack: LookBack): readonly string[] {
    return this.context.texts.listed(this.context.flows.slot(this.scopeOf(lookBack), lookBack.value as number));
  }

  private levelCount(lookBack: LookBack): number {
    if (lookBack.kind === "earlier") return 1;
    const { thresholds, isAnonymous } = this.context.texts.partition.at(this.context.flows.result(lookBack.index));
    return Math.min(
      MOST_LEVELS,
      Math.max(isAnonymous ? 1 : FEWEST_LEVELS, ...thresholds.map((each) => Math.floor(each) + 1)),
    );
  }

  /** Whether every count from the highest level on compares alike. */
  private isTopEnough(lookBack: LookBack): boolean {
    const { thresholds, isAnonymous, names } = this.context.texts.partition.at(
      this.context.flows.result(lookBack.index),
    );
    return isAnonymous && names.size > 0 && thresholds.every((each) => each < MOST_LEVELS);
  }

  private scopeOf(lookBack: LookBack): Scope {
    return this.context.flows.askers.get(lookBack) as Scope;
  }
}

function topicOf({ index }: LookBack): Variable["topic"] {
  return { kind: "look-back", name: String(index) };
}

function fixedTimer(length: number): Timer {
  return { least: length, most: length, rank: LAST_RANK, end: (time) => time + length };
}

/** The arguments that are a variable alone, where it first appears. */
function onlyVariables({ arguments: forms }: Reference): Reference["arguments"] {
  const slots = forms.map((form) => (form && isVariable(form) ? form.slots[0] : undefined));
  return forms.map((form, at) => (slots[at] !== undefined && slots.indexOf(slots[at]) === at ? form : undefined));
}
