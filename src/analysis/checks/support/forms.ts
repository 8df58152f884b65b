import { type Form, isFixed, matchForm } from "../../../compile/form.js";
import { type Entity, type Named, type NameTable, NONE } from "../../../compile/name-table.js";
import type { Span } from "../../../source/source.js";
import type { Term } from "../../../syntax/policy/ast.js";

/** Starts a made-up principal's name. It is half of a surrogate pair, so no pattern but `"*"` lies above one. */
export const MADE_UP = "\udfff";

// These questions treat each hole on its own, so for a form with one variable twice they may say yes too often.

/** The same text for forms that stand for the same names. */
export function shapeOf({ literals, pattern }: Form): string {
  return JSON.stringify([pattern, literals]);
}

/** Whether it is a variable and nothing more, and so may be any name. */
export function isVariable({ literals, slots, pattern }: Form): boolean {
  return slots.length === 1 && !pattern && literals.join("") === "";
}

export function anyName(span: Span): Form {
  return { literals: ["", ""], slots: [0], pattern: false, span };
}

export function formOf({ text, pattern, span }: Entity): Form {
  return { literals: [text], slots: [], pattern, span };
}

/** With each hole a variable of its own. */
export function formOfTerm(term: Term): Form {
  if (term.kind === "variable") return anyName(term);
  if (term.kind === "name") return { literals: [term.text], slots: [], pattern: term.pattern, span: term };
  return { literals: term.literals, slots: [...term.holes.keys()], pattern: term.pattern, span: term };
}

/** Whether a name is, or lies under, one that the form could give. */
export function covers(form: Form, text: string): boolean {
  return matchForm(form.slots.length > 1 ? { ...form, slots: [...form.slots.keys()] } : form, text, []);
}

/** Whether filling the form in could give this very name or pattern. */
export function mayGive(form: Form, { text, pattern }: Named): boolean {
  return form.pattern === pattern && covers(pattern ? { ...form, pattern: false } : form, text);
}

/** Whether some name is covered by both. */
export function overlap(a: Form, b: Form): boolean {
  const startA = a.literals[0] as string;
  const startB = b.literals[0] as string;
  if (isFixed(a) && !a.pattern) return covers(b, startA);
  if (isFixed(b) && !b.pattern) return covers(a, startB);
  if (!startA.startsWith(startB) && !startB.startsWith(startA)) return false;
  const [endA = "", endB = ""] = [a, b].map((form) => (form.pattern ? "" : form.literals.at(-1)));
  return endA.endsWith(endB) || endB.endsWith(endA);
}

/** The categories in use that the form could name. */
export function fitting(categories: NameTable, form: Form): number[] {
  const start = form.literals[0] as string;
  if (isFixed(form)) return [categories.find(start)].filter((id) => id !== NONE);
  return categories.under(start).filter((id) => covers(form, categories.get(id).text));
}
