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
interface PastUpdate {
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
    const isLatest = lookBack.kind === "last" || lookBack.kind === "sum";
    for (const values of this.concerned(lookBack, event)) {
      const update = this.updateBy(lookBack, values, event);
      const { forgets, adds } = update;
      const any = formulas.any(adds.map(({ when }) => when));
      const counted = countedOf(lookBack, update);
      const levels = isLatest ? [] : this.levels(lookBack, values, update);
      for (const [at, level] of (isLatest ? [] : this.counters(lookBack, values)).entries()) {
        draft.write(level, false, forgets);
        // Only the first has the timer, which must start again with each event and with nothing else.
        if (counted.length > 0) draft.write(level, true, at === 0 ? formulas.any(counted) : (levels[at] as Formula));
      }
      const young = this.young(lookBack, values);
      if (young) draft.write(young, true, any);
      if (lookBack.value === undefined) continue;
      const drops = isLatest ? formulas.or(forgets, any) : forgets;
      for (const each of drops === FALSE ? [] : this.valuesOf(lookBack))
        draft.write(this.value(lookBack, values, each), false, drops);
      // Which of several that one event brings is the latest is left open.
      const kept = isLatest && adds.length > 1 ? [draft.choices.choose(adds)] : adds;
      if (kept !== adds) draft.assume(formulas.or(kept[0]?.when as Formula, formulas.not(any)));
      for (const { value, when } of kept) draft.write(this.value(lookBack, values, value as string), true, when);
    }
  }

  private remembered(lookBack: LookBack, values: Readonly<Values>, event: Event): Answer[] {
    const { formulas, variables, coversAll, doubt } = this.context;
    const { kind, window, span } = lookBack;
    const isRange = window?.kind === "range" && window.from > 0;
    const isRough = coversAll && (isRange || kind === "sum" || (window !== undefined && kind === "count"));
    if (isRough) doubt(span, "what this look-back comes to");
    const unsure = isRough ? UNKNOWN : FALSE;
    const has = (value: string): Formula => variables.holds(this.value(lookBack, values, value));
    switch (kind) {
      case "earlier": {
        const [seen, young] = [this.counters(lookBack, values)[0] as Variable, this.young(lookBack, values)];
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
        const held = this.valuesOf(lookBack).map((value): Answer => [value, has(value)]);
        const all: Answer[] = [...held, [undefined, formulas.not(formulas.any(held.map(([, when]) => when)))]];
        if (kind === "last") return all.map(([value, when]) => [value, formulas.or(when, unsure)]);
        // An example has room for the latest amount and this event's.
        const own = Number(this.updateBy(lookBack, values, event).adds[0]?.value) || 0;
        return all.map(([value, when]) => [String((Number(value) || 0) + own), when]);
      }
      case "count":
      case "distinct": {
        const update = this.updateBy(lookBack, values, event);
        const counted = this.levels(lookBack, values, update);
        const isThere = (value: string): Formula => {
          const added = update.adds.flatMap((each) => (each.value === value ? each.when : []));
          return formulas.any([formulas.and(has(value), formulas.not(update.forgets)), ...added]);
        };
        // Events may have left the window, or have had the same value, so beyond the first the count may be less.
        const isExact = kind === "count" && !isRough;
        const units = [
          ...counted.map((level, at) =>
            isExact || (at === 0 && !isRange) ? level : formulas.and(level, coversAll ? UNKNOWN : TRUE),
          ),
          ...(kind === "count"
            ? []
            : this.valuesOf(lookBack).map((value) => formulas.and(isThere(value), isRough ? UNKNOWN : TRUE))),
        ];
        const top = counted.length;
        return Array.from({ length: top + 1 }, (_, count): Answer => {
          const isMore = count < top ? formulas.atLeast(count + 1, units) : FALSE;
          const isOpenEnded = count === top && coversAll && !this.isTopEnough(lookBack);
          return [
            isOpenEnded ? ANYTHING : String(count),
            formulas.and(formulas.atLeast(count, units), formulas.not(isMore)),
          ];
        });
      }
      default:
        kind satisfies never;
        return [undefined, "true", ANYTHING].map((value) => [value, TRUE]);
    }
  }

  /** For each number from 1, whether so many events are counted, with this one. */
  private levels(lookBack: LookBack, values: Readonly<Values>, update: PastUpdate): Formula[] {
    const { formulas, variables } = this.context;
    const before = [
      TRUE,
      ...this.counters(lookBack, values).map((each) =>
        formulas.and(variables.holds(each), formulas.not(update.forgets)),
      ),
    ];
    const counted = countedOf(lookBack, update);
    const added = Array.from({ length: counted.length + 1 }, (_, count) => formulas.atLeast(count, counted));
    return before
      .slice(1)
      .map((_, at) => formulas.any(added.map((more, by) => formulas.and(more, before[at + 1 - by] ?? FALSE))));
  }

  private updateBy(lookBack: LookBack, outside: Readonly<Values>, event: Event): PastUpdate {
    const { formulas } = this.context;
    const { scheme, since, where, outer, locals, value, span } = lookBack;
    const scope = this.scopeOf(lookBack);
    const known: Values = [];
    for (const slot of outer) known[slot] = outside[slot];
    const certain = (formula: Formula): Formula => (isMany(known.join()) ? formula : event.draft.guess(formula));
    const forgets = certain(
      event.ifCompleted(formulas.any(event.bindings(since, scope, known).map(({ when }) => when))),
    );
    const found = event.bindings(scheme, scope, known).map((instance) => {
      const judge = event.judge(scope, instance.values);
      return {
        values: judge.values,
        when: event.ifCompleted(formulas.and(instance.when, judge.satisfies(where, span))),
      };
    });
    const alike = listsBy(found, ({ values }) => JSON.stringify(locals.map((slot) => values[slot])));
    const adds = [...alike].flatMap(([key, same]) => {
      const when = formulas.and(formulas.any(same.map((each) => each.when)), formulas.not(forgets));
      const whens = isMany(key) ? same.map((_, at) => (at === 0 ? when : formulas.and(when, UNKNOWN))) : [when];
      return whens.map((each) => ({
        value: value === undefined ? undefined : same[0]?.values[value],
        when: certain(each),
      }));
    });
    return { forgets, adds: adds.filter(({ when }) => when !== FALSE) };
  }

  /** The sets of values for which the event may change what the look-back has seen. */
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

  /** For each number from 1, whether so many events are counted. */
  private counters(lookBack: LookBack, values: Readonly<Values>): Variable[] {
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
    const all = this.context.texts.listed(this.context.flows.slot(this.scopeOf(lookBack), lookBack.value as number));
    return lookBack.kind === "distinct" ? all.filter((value) => !isMany(value)) : all;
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

/** `distinct` has a fact for each value, and counts only the events whose value stands for many. */
function countedOf({ kind }: LookBack, { adds }: PastUpdate): Formula[] {
  return adds.flatMap(({ value, when }) => (kind !== "distinct" || isMany(value as string) ? when : []));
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
