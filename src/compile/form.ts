// Fills templates with values, and matches text against them.
import type { Span } from "../source/source.js";

/** A name, a variable or a template, with its variables numbered: `literals[0] slots[0] literals[1] …`. */
export interface Form {
  readonly literals: readonly string[];
  readonly slots: readonly number[];
  readonly pattern: boolean;
  readonly span: Span;
}

/** The values of a statement's variables, by slot. */
export type Values = (string | undefined)[];

/** With room for a few, since an empty array grows to seventeen slots on its first value, and every event makes some. */
export function noValues(): Values {
  return [undefined, undefined, undefined, undefined];
}

export function isFixed(form: Form): boolean {
  return form.slots.length === 0;
}

/** Every slot of the form must have a value. */
export function fill(form: Form, values: Readonly<Values>): string {
  const { literals, slots } = form;
  let text = literals[0] as string;
  for (let i = 0; i < slots.length; i++) text += `${values[slots[i] as number]}${literals[i + 1]}`;
  return text;
}

/** The form with the values that are known written in. */
export function narrowed(form: Form, values: Readonly<Values>): Form {
  const literals = [form.literals[0] as string];
  const slots: number[] = [];
  form.slots.forEach((slot, hole) => {
    const value = values[slot];
    if (value === undefined) slots.push(slot);
    literals.push(`${value === undefined ? "" : `${literals.pop()}${value}`}${form.literals[hole + 1]}`);
  });
  return { ...form, literals, slots };
}

/**
 * Matches a text, giving values to the slots that have none. A slot that has one stands for just that text.
 * Each hole takes as little as it can. That leaves the most room for the rest, so no choice is ever taken back.
 */
export function matchForm(form: Form, text: string, values: Values): boolean {
  const { literals, slots, pattern } = form;
  const first = literals[0] as string;
  if (slots.length === 0) return pattern ? text.startsWith(first) : text === first;
  if (first !== "" && !text.startsWith(first)) return false;
  // Most forms are a variable, or a name that ends in one.
  if (slots.length === 1 && !pattern && literals[1] === "") {
    return (
      text.length > first.length && bind(values, slots[0] as number, first === "" ? text : text.slice(first.length))
    );
  }
  if ((pattern || slots.length > 1) && slots.some((slot) => values[slot] !== undefined)) {
    return matchForm(narrowed(form, values), text, values);
  }
  let at = first.length;
  for (let i = 0; i < slots.length; i++) {
    const literal = literals[i + 1] as string;
    const earliest = at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
    let end = text.length - literal.length;
    if (pattern || i < slots.length - 1) end = text.indexOf(literal, earliest);
    else if (literal !== "" && !text.endsWith(literal)) return false;
    if (end < earliest || !bind(values, slots[i] as number, text.slice(at, end))) return false;
    at = end + literal.length;
  }
  return true;
}

function bind(values: Values, slot: number, value: string): boolean {
  const known = values[slot];
  if (known === undefined) values[slot] = value;
  return known === undefined || known === value;
}
