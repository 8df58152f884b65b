// Runs the lines of a `log` statement on one file's records.

import { compare, isDate } from "../../source/comparison.js";
import type { Clock, Value } from "../../source/event.js";
import { percentEscaper } from "../../syntax/percent-escaper.js";
import type { RowTest } from "../../syntax/policy/log-condition.js";
import type { Choice, ColumnTemplate, Derivation, PlainLog } from "../../syntax/policy/log-description.js";
import type { LogTest } from "../../syntax/policy/log-settings.js";
import type { Slots } from "../readers/records.js";
import { fitsShape, splitText } from "../readers/text-template.js";
import { type Columns, itemsOf, type Lookup } from "./columns.js";

/** `item` is the item of a list that a `_` in a path stands for, or -1 if the line ranges over none. */
export type Getter = (slots: Slots, item?: number) => Value | undefined;
export type Test = (slots: Slots, item?: number) => boolean;

/** A source of one `FIELD = …` line. */
interface Source {
  readonly value: Getter;
  readonly applies: Test | undefined;
  /** The items of the list that it ranges over, if it does. */
  readonly items: readonly unknown[] | undefined;
}

export class DescribedRows {
  /** The values of the columns that `let` and `split` make, for the current record. */
  private readonly made: (Value | undefined)[] = [];
  private readonly madeNames: string[] = [];
  private readonly steps: ((slots: Slots) => void)[] = [];

  /** @param prefix What the path of each column starts with, in a record that is wrapped in an envelope. */
  constructor(
    readonly log: PlainLog,
    private readonly columns: Columns,
    readonly prefix: string,
    private readonly clock?: Clock,
  ) {}

  /** Compiles the `let` and `split` lines. What is compiled after this sees their columns. */
  derive(): void {
    for (const derivation of this.log.derivations) this.steps.push(this.step(derivation));
  }

  /** Call this for each record, before asking for its values. */
  enter(slots: Slots): void {
    for (let at = 0; at < this.made.length; at++) this.made[at] = undefined;
    for (const step of this.steps) step(slots);
  }

  madeColumns(): [string, Value][] {
    return this.madeNames.flatMap((name, at) => (this.made[at] ? [[name, this.made[at]] as [string, Value]] : []));
  }

  isMade(name: string): boolean {
    return this.madeNames.includes(name);
  }

  lookup(name: string): Lookup {
    return this.columns.find(this.prefix + name);
  }

  /** A made column may be empty text, which lets a part of a template be optional. In the file, that is no value. */
  column(name: string): Getter {
    const { made } = this;
    const place = this.madeNames.indexOf(name);
    if (place >= 0) return () => made[place];
    const lookup = this.lookup(name);
    if (!lookup.items) return (slots) => filledValue(lookup.slots, slots);
    return (slots, item) => {
      const value = lookup.valueIn(slots, item);
      return value === "" ? undefined : value;
    };
  }

  /** The first source that applies to a record, and that it has in full. */
  first(choices: readonly Choice[]): Getter {
    const sources = this.sources(choices);
    const [only] = sources;
    if (only && sources.length === 1 && !only.applies && !only.items) return only.value;
    return (slots) => {
      for (const { value, applies, items } of sources) {
        for (let item = items ? 0 : -1; item < (items ? items.length : 0); item++) {
          const found = !applies || applies(slots, item) ? value(slots, item) : undefined;
          if (found !== undefined) return found;
        }
      }
      return undefined;
    };
  }

  /** As `first`, but with every item of that source. A plain column may hold a list too. */
  all(choices: readonly Choice[]): (slots: Slots) => string[] | undefined {
    const orItems = (source: ColumnTemplate): ColumnTemplate[] =>
      source.columns.length === 1 ? [source, { ...source, columns: source.columns.map(itemsOf) }] : [source];
    const sources = this.sources(choices.map((choice) => ({ ...choice, sources: choice.sources.flatMap(orItems) })));
    return (slots) => {
      const found: string[] = [];
      for (const { value, applies, items } of sources) {
        for (let item = items ? 0 : -1; item < (items ? items.length : 0); item++) {
          const text = !applies || applies(slots, item) ? value(slots, item) : undefined;
          if (text !== undefined) found.push(String(text));
        }
        if (found.length > 0) return found;
      }
      return undefined;
    };
  }

  /** Whether a record passes any of the lines that start with this word. Undefined if there is none. */
  where(word: LogTest): Test | undefined {
    const operands = this.log.tests[word];
    return operands && this.test(operands.length === 1 ? (operands[0] as RowTest) : { kind: "or", operands });
  }

  test(test: RowTest): Test {
    switch (test.kind) {
      case "not": {
        const operand = this.test(test.operand);
        return (slots, item) => !operand(slots, item);
      }
      case "and":
      case "or": {
        const operands = test.operands.map((operand) => this.test(operand));
        const decisive = test.kind === "or";
        return (slots, item) => {
          for (const operand of operands) if (operand(slots, item) === decisive) return decisive;
          return !decisive;
        };
      }
      case "compare":
        // Most tests are of a word, and whether that is a date need be asked only once.
        if (test.comparator === "==" && typeof test.value === "string" && !isDate(test.value)) {
          const word = test.value;
          return this.someValue(
            test.column,
            false,
            (value) => (typeof value === "string" ? value : String(value)) === word,
          );
        }
        return this.someValue(test.column, false, (value) => compare(value, test.comparator, test.value, this.clock));
      case "matches": {
        const { shapes } = test;
        if (!shapes) return this.someValue(test.column, true, () => true);
        return this.someValue(test.column, true, (value) => shapes.some((shape) => fitsShape(shape, String(value))));
      }
    }
  }

  /** Tests a column's value. A `_` that the line does not range over stands for any item. */
  private someValue(name: string, mayBeList: boolean, passes: (value: Value) => boolean): Test {
    const column = this.column(name);
    const own = this.isMade(name) ? undefined : this.lookup(name);
    const list = own?.items ? own : own && mayBeList ? this.lookup(itemsOf(name)) : undefined;
    const places = own && !own.items ? own.slots : undefined;
    return (slots, item = -1) => {
      const value = places ? filledValue(places, slots) : column(slots, item);
      if (value !== undefined && value !== "" && passes(value)) return true;
      return !!list?.items?.length && (item < 0 || list !== own) && (list.itemsIn(slots)?.some(passes) ?? false);
    };
  }

  private sources(choices: readonly Choice[]): Source[] {
    return choices.flatMap(({ sources, where }) => {
      const applies = where && this.test(where);
      return sources.map((source) => {
        const lookups = source.columns.filter((name) => !this.isMade(name)).map((name) => this.lookup(name));
        return { value: this.template(source), applies, items: lookups.find(({ items }) => items)?.items };
      });
    });
  }

  private template({ literals, columns, asPath, escaping }: ColumnTemplate): Getter {
    const holes = columns.map((name) => (escaping ? escaped(this.column(name), escaping) : this.column(name)));
    if (holes.length === 1 && literals.join("") === "" && !asPath) return holes[0] as Getter;
    return (slots, item) => {
      let text = literals[0] as string;
      for (let at = 0; at < holes.length; at++) {
        const value = (holes[at] as Getter)(slots, item);
        if (value === undefined) return undefined;
        text += value + (literals[at + 1] as string);
      }
      return asPath ? pathOfUrl(text) : text;
    };
  }

  private step(derivation: Derivation): (slots: Slots) => void {
    const { made } = this;
    if (derivation.kind === "let") {
      const value = this.first([derivation.choice]);
      const place = this.placeFor(derivation.name);
      return (slots) => {
        made[place] ??= value(slots);
      };
    }
    const whole = this.column(derivation.column);
    const places = derivation.template.columns.map((name) => this.placeFor(name));
    // A column that is split, such as the name of a service, seldom differs from one record to the next.
    let last: Value | undefined;
    let parts: (string | undefined)[] | undefined;
    return (slots) => {
      const text = whole(slots);
      if (text !== last) parts = text === undefined ? undefined : splitText(derivation.template, String(text));
      last = text;
      for (let at = 0; parts && at < places.length; at++) made[places[at] as number] ??= parts[at];
    };
  }

  private placeFor(name: string): number {
    if (!this.isMade(name)) this.made[this.madeNames.push(name) - 1] = undefined;
    return this.madeNames.indexOf(name);
  }
}

/** The columns that a condition reads. */
export function columnsOf(test: RowTest): string[] {
  if (test.kind === "not") return columnsOf(test.operand);
  return "operands" in test ? test.operands.flatMap(columnsOf) : [test.column];
}

/** The value of a column that is no list, from the first of its spellings that the record has. */
function filledValue(places: readonly number[], slots: Slots): Value | undefined {
  for (let at = 0; at < places.length; at++) {
    const value = slots[places[at] as number];
    if (value !== undefined) return value === "" ? undefined : value;
  }
  return undefined;
}

function escaped(column: Getter, marks: string): Getter {
  const escapePart = percentEscaper(marks);
  return (slots, item) => {
    const value = column(slots, item);
    return typeof value === "string" ? escapePart(value) : value;
  };
}

/** `/a b` of `https://host/a%20b?c=d`. */
function pathOfUrl(url: string): string {
  const path = url.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?#]*|[?#].*/gis, "") || "/";
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
