// Turns a condition into the formula that says in which states it holds, for one choice of values.
import { type Form, fill, type Values } from "../../compile/form.js";
import type { Binder, Condition, Match, Reading, Test } from "../../compile/policy.js";
import { isDate } from "../../source/comparison.js";
import type { Clock } from "../../source/event.js";
import type { Span } from "../../source/source.js";
import { constant, FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Position, Scope } from "./flows.js";
import { isExact } from "./texts.js";
import type { Context } from "./variables.js";

/** Says whether one item fits a `matches`. With `into`, that also gets the values that the item binds. */
export type Fit = (item: string, into?: Values) => Formula;

/** What a condition is about: an event, or a principal's attributes. */
export interface Subject {
  /** Reads an event's dates. A `when` has none. */
  readonly clock?: Clock;
  positionOf(attribute: number): Position;
  attribute(index: number): string | undefined;
  /** For an attribute that is a list: whether some item fits. */
  someItem?(index: number, fit: Fit, into: Values | undefined): Formula | undefined;
  /** The value to keep for a variable. */
  keep(position: Position, text: string): string;
  member(principal: string, category: string): Formula;
  /** "true" for an `earlier` that holds. */
  lookBack(index: number, values: Readonly<Values>): string | undefined;
}

/** Judges the forms and conditions of one rule, and keeps the values of its variables. */
export class Judge {
  constructor(
    private readonly context: Context,
    private readonly subject: Subject,
    private readonly scope: Scope,
    readonly values: Values = [],
  ) {}

  match(position: Position, form: Form, text: string | undefined, values: Values = this.values): Formula {
    if (text === undefined) return FALSE;
    const fresh = form.slots.filter((slot) => values[slot] === undefined);
    const fits = this.noted(this.context.texts.match(position, form, text, values), form.span);
    for (const slot of fits === FALSE ? [] : new Set(fresh)) {
      values[slot] = this.subject.keep(this.context.flows.slot(this.scope, slot), values[slot] as string);
    }
    return fits;
  }

  /** An attribute is read only while the answer is open, so that a model has few moves that differ in nothing else. */
  satisfies(condition: Condition | undefined, span: Span): Formula {
    if (!condition) return TRUE;
    const bound = this.every(condition.binders, (binder) => this.bind(binder));
    if (bound === FALSE) return FALSE;
    const tested = this.every(condition.tests, ({ test }) => this.passes(test, span));
    return this.context.formulas.and(bound, tested);
  }

  every<Item>(items: readonly Item[], holds: (item: Item, at: number) => Formula): Formula {
    let all = TRUE;
    for (let at = 0; at < items.length && all !== FALSE; at++) {
      all = this.context.formulas.and(all, holds(items[at] as Item, at));
    }
    return all;
  }

  private bind(binder: Binder): Formula {
    if (binder.kind === "matches") return this.matches(binder, this.values);
    return this.match(this.positionOf(binder.left), binder.right, this.read(binder.left) || undefined);
  }

  private passes(test: Test, span: Span): Formula {
    const { formulas } = this.context;
    switch (test.kind) {
      case "compare":
        return this.noted(this.compares(test), span);
      case "matches":
        return this.matches(test, undefined);
      case "earlier":
        return constant(this.subject.lookBack(test.lookBack, this.values) === "true");
      case "member":
        return this.subject.member(this.values[test.who] as string, fill(test.category, this.values));
      case "not":
        return formulas.not(this.passes(test.operand, span));
      case "and":
        return this.every(test.operands, (operand) => this.passes(operand, span));
      case "or":
        return formulas.not(this.every(test.operands, (operand) => formulas.not(this.passes(operand, span))));
      default:
        test satisfies never;
        return this.noted(UNKNOWN, span);
    }
  }

  private compares({ left, comparator, right }: Test & { kind: "compare" }): Formula {
    const { texts, formulas } = this.context;
    const position = this.positionOf(left);
    const value = this.read(left);
    if (value === undefined) return FALSE;
    if (typeof right !== "object") return texts.compare(position, value, comparator, right);
    const other = "of" in right ? this.read(right) : fill(right, this.values);
    if (other === undefined) return FALSE;
    if ("of" in right || !right.pattern) {
      // What a look-back counts is a number, so `5.0` equals it.
      const isNumber = "of" in right && this.context.policy.lookBacks[right.index]?.kind !== "last";
      if (isNumber ? !isExact(other) : this.hangsOnLog(left, value, other)) return UNKNOWN;
      return texts.compare(position, value, comparator, isNumber ? Number(other) : other, this.subject.clock);
    }
    const starts = texts.starts(position, value, other);
    return comparator === "==" ? starts : formulas.not(starts);
  }

  /** Whether a comparison is of instants, which each log reads in its own zone and format. `time` is one however it is spelt. */
  private hangsOnLog({ of, index }: Reading, value: string, other: string): boolean {
    const { coversAll, policy } = this.context;
    if (!coversAll || !this.subject.clock) return false;
    if (of === "attribute" && policy.eventAttributes[index]?.name === "time") return isDate(other) || !isExact(other);
    return value !== other && isDate(value) && isDate(other);
  }

  private matches({ left, forms }: Match, into: Values | undefined): Formula {
    const { texts, formulas } = this.context;
    const position = this.positionOf(left);
    const known = this.values.slice();
    const fit: Fit = (item, values) => {
      if (!forms) return TRUE;
      const each = forms.map((form) => this.noted(texts.match(position, form, item, known.slice()), form.span));
      const first = forms[each.findIndex((fits) => fits !== FALSE)];
      // If it is not known whether the first form fits, its holes may hold anything, which covers the later forms too.
      if (values && first) this.match(position, first, item, values);
      return formulas.any(each);
    };
    const listed = left.of === "attribute" ? this.subject.someItem?.(left.index, fit, into) : undefined;
    const value = listed ? undefined : this.read(left);
    return listed ?? (value ? fit(value, into) : FALSE);
  }

  private read({ of, index }: Reading): string | undefined {
    if (of === "look-back") return this.subject.lookBack(index, this.values);
    return of === "attribute" ? this.subject.attribute(index) : this.values[index];
  }

  private positionOf({ of, index }: Reading): Position {
    const { flows } = this.context;
    if (of === "look-back") return flows.result(index);
    return of === "attribute" ? this.subject.positionOf(index) : flows.slot(this.scope, index);
  }

  private noted(formula: Formula, span: Span): Formula {
    if (formula === UNKNOWN) this.context.doubt(span, "how this treats values that the policy does not name");
    return formula;
  }
}
