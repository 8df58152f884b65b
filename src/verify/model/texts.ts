// The texts that a model lists at each position, and what can be said of them.
//
// A stranger is its cell's shape around a *marker*, which no real name holds. Most markers stand for one stranger. One
// in each cell stands for all the rest, and what depends on which of those is meant is `UNKNOWN`.
import { type Form, fill, matchForm, type Values } from "../../compile/form.js";
import type { Named } from "../../compile/name-table.js";
import { type Comparator, compare, isDate } from "../../source/comparison.js";
import type { Clock, Value } from "../../source/event.js";
import { append, entry } from "../../source/multimap.js";
import { constant, FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import { isVariable, type Position } from "./flows.js";
import { type Addition, agree, around, type Cell, type Part, type Partition, type Shape } from "./partition.js";

// Noncharacters, which Unicode keeps for a program's own use.
const ONE = "\ufdd0";
const MANY = "\ufdd1";
const END = "\ufdd2";
const STAR = "\ufdd3";
export const RESERVED = /[\ufdd0-\ufdd3]/;
const MARKER = /[\ufdd0\ufdd1](\d*)\.?(\d*)\ufdd2/g;
const ANY_MARKER = /[\ufdd0\ufdd1]/;
const NOT_IN_A_NUMBER = /[^\d.eE+-]/;

/** Stands for any text at all. It is listed nowhere. */
export const ANYTHING = MANY + END;

export function isExact(text: string): boolean {
  return !text.includes(END);
}

/** Whether text stands for more than one. */
export function isMany(text: string): boolean {
  return text.includes(MANY);
}

export function markersIn(text: string): string[] {
  return text.match(MARKER) ?? [];
}

/** A name or a pattern as one text. */
export function nameOf({ text, pattern }: Named): string {
  return pattern ? text + STAR : text;
}

export function namedBy(name: string): Named {
  return name.endsWith(STAR) ? { text: name.slice(0, -1), pattern: true } : { text: name, pattern: false };
}

/** For a listed name, where only patterns are above names. */
export function isUnder(name: string, top: Named): boolean {
  return top.pattern ? name.startsWith(top.text) : name === top.text;
}

export function filled(form: Form, values: Readonly<Values>): string {
  return nameOf({ text: fill(form, values), pattern: form.pattern });
}

/** With a word in place of each marker. The stranger that stands for the rest of its cell comes after the others. */
export function withWords(text: string, word: (cell: number, stranger: number) => string): string {
  return text.replace(MARKER, (_, cell: string, stranger: string) => word(Number(cell), Number(stranger)));
}

/** What is known of text: the shape around its markers. */
export function shapeOf(text: string): Shape {
  if (isExact(text)) return { prefix: text, suffix: text };
  return { prefix: text.slice(0, text.search(ANY_MARKER)), suffix: text.slice(text.lastIndexOf(END) + 1) };
}

/** Whether filling a form could give this name. */
export function mayName(form: Form, name: string): boolean {
  if (form.slots.length === 0) return filled(form, []) === name;
  const { text, pattern } = namedBy(name);
  const shape = { prefix: form.literals[0] as string, suffix: form.literals.at(-1) as string };
  return pattern === form.pattern && mayBe(text, around(ANYTHING, shape));
}

function mayBe(a: string, b: string): boolean {
  if (isExact(b)) return isExact(a) ? a === b : mayBe(b, a);
  const shape = shapeOf(b);
  if (!isExact(a)) return agree(shapeOf(a), shape);
  return a.length > shape.prefix.length + shape.suffix.length && a.startsWith(shape.prefix) && a.endsWith(shape.suffix);
}

export class Texts {
  /** The exact texts that loose templates made, and that the partition lacks. */
  readonly missing: Addition[] = [];
  /** For the marker that stands for many in each cell, those that stand for one and that no goal needs. */
  readonly spares = new Map<string, readonly string[]>();
  private readonly strangers = new Map<Part, string[]>();
  private readonly lists = new Map<Part, { readonly all: string[]; readonly set: Set<string> }>();
  private readonly noted = new Map<Part, Set<string>>();

  /**
   * @param individuals How many strangers of a cell are told apart. Without it there are only names, so all is exact.
   * @param spare How many of those are more than the goal needs.
   */
  constructor(
    readonly partition: Partition,
    individuals: ((cell: Cell) => number) | undefined,
    spare: number = 0,
  ) {
    for (const [index, cell] of individuals ? partition.cells.entries() : []) {
      const isAnonymous = cell.every(([part]) => part.isAnonymous);
      const count = isAnonymous ? 1 : (individuals?.(cell) as number);
      const markers = Array.from({ length: count }, (_, at) => `${ONE}${index}.${at}${END}`);
      const many = `${MANY}${index}.${count}${END}`;
      if (!isAnonymous && spare > 0) this.spares.set(many, markers.slice(-spare));
      if (!isAnonymous) markers.push(many);
      for (const [part, shape] of cell)
        for (const marker of markers) append(this.strangers, part, around(marker, shape));
    }
  }

  /** Every text stands at a position as just one of these. */
  listed(position: Position): readonly string[] {
    return this.list(position).all;
  }

  /** Each stands for a stranger of its cell to whom nothing has happened. */
  patterns(position: Position): string[] {
    const shapes = [...this.partition.at(position).shapes.values()];
    return shapes.filter(({ suffix }) => suffix === "").map(({ prefix }) => prefix + STAR);
  }

  isListed(position: Position, name: string): boolean {
    const { text, pattern } = namedBy(name);
    return pattern ? this.partition.at(position).hasPrefix(text) : this.list(position).set.has(name);
  }

  /** Whether a loose template has made text that may be any of several that are listed. */
  isVague(position: Position, name: string): boolean {
    if (this.isListed(position, name)) return false;
    const noted = entry(this.noted, this.partition.at(position), () => new Set());
    if (isExact(name) && !noted.has(name)) this.missing.push({ position, ...namedBy(name) });
    noted.add(name);
    return this.strangers.size > 0;
  }

  /** The listed texts that this one may be. */
  readings(position: Position, text: string): readonly string[] {
    if (this.isListed(position, text)) return [text];
    return this.isVague(position, text) ? this.listed(position).filter((other) => mayBe(other, text)) : [];
  }

  same(position: Position, a: string, b: string): Formula {
    if (a === b) return isMany(a) ? UNKNOWN : TRUE;
    return mayBe(a, b) && !(this.isListed(position, a) && this.isListed(position, b)) ? UNKNOWN : FALSE;
  }

  starts(position: Position, text: string, prefix: string): Formula {
    if (text.startsWith(prefix)) return isMany(prefix) ? UNKNOWN : TRUE;
    const [head, wanted] = [shapeOf(text).prefix, shapeOf(prefix).prefix];
    if (isExact(text))
      return !isExact(prefix) && text.length > wanted.length && text.startsWith(wanted) ? UNKNOWN : FALSE;
    if (!head.startsWith(wanted) && !wanted.startsWith(head)) return FALSE;
    return this.isListed(position, text) && this.partition.at(position).hasPrefix(prefix) ? FALSE : UNKNOWN;
  }

  /** As `matchForm`. Where the answer is `UNKNOWN`, the slots that it binds get `ANYTHING`. */
  match(position: Position, form: Form, text: string, values: Values): Formula {
    const { slots, literals, pattern } = form;
    if (slots.every((slot) => values[slot] !== undefined)) {
      const wanted = fill(form, values);
      return pattern ? this.starts(position, text, wanted) : this.same(position, text, wanted);
    }
    const isPlain = isExact(text) && slots.every((slot) => isExact(values[slot] ?? ""));
    if (isPlain || isVariable(form) || (!this.partition.isLoose(form) && this.isListed(position, text))) {
      return constant(matchForm(form, text, values));
    }
    const suffix = pattern ? "" : (literals.at(-1) as string);
    if (this.starts(position, text, literals[0] as string) === FALSE) return FALSE;
    if (!mayBe(text, ANYTHING + suffix)) return FALSE;
    for (const slot of slots) values[slot] ??= ANYTHING;
    return UNKNOWN;
  }

  /** As `compare`, for a value at a position. */
  compare(position: Position, left: string, comparator: Comparator, right: Value, clock?: Clock): Formula {
    const plainly = (): Formula => constant(compare(left, comparator, right, clock));
    if (isExact(left) && isExact(String(right))) return plainly();
    if (typeof right !== "string") {
      const { prefix, suffix } = shapeOf(left);
      const isNoNumber = typeof right === "number" && NOT_IN_A_NUMBER.test(prefix + suffix);
      return isNoNumber || (this.partition.at(position).isAnonymous && left !== ANYTHING) ? plainly() : UNKNOWN;
    }
    if (comparator !== "==" && comparator !== "!=") return UNKNOWN;
    const same = this.same(position, left, right);
    // Two spellings of one date are equal.
    if (same === FALSE && [left, right].every((text) => !isExact(text) || isDate(text))) return UNKNOWN;
    return comparator === "==" ? same : (same.negation as Formula);
  }

  private list(position: Position): { readonly all: string[]; readonly set: Set<string> } {
    const part = this.partition.at(position);
    return entry(this.lists, part, () => {
      const all = [...part.names, ...(this.strangers.get(part) ?? [])];
      // No name or variable is empty, and a bare prefix makes a poor example.
      const isPrefix = (text: string): number => Number(part.hasPrefix(text));
      return { all: all.filter((text) => text !== "").sort((a, b) => isPrefix(a) - isPrefix(b)), set: new Set(all) };
    });
  }
}
