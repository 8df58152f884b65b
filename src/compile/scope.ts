// Gives a statement's variables their slots, and reports one that is read before anything binds it.
import { nearest } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import type { Literal, Operand, Term, Variable } from "../syntax/policy/ast.js";
import type { Form } from "./form.js";
import type { Resolver } from "./resolver.js";

export function variablesOf(term: Term | Literal): readonly Variable[] {
  if (term.kind === "variable") return [term];
  return term.kind === "template" ? term.holes : [];
}

/** The variables of one statement: their slots, and which are bound so far. */
export class Scope {
  private readonly slots = new Map<string, number>();
  private readonly bound = new Set<string>();

  constructor(
    private readonly resolver: Resolver,
    /** How a variable gets a value in this kind of statement. */
    private readonly hint: string,
    /** By slot, those of inner scopes too. */
    readonly names: string[] = [],
  ) {}

  /** A scope that sees what is bound so far, and keeps to itself what it binds, in fresh slots. */
  inner(hint: string = this.hint): Scope {
    const inner = new Scope(this.resolver, hint, this.names);
    for (const name of this.bound) {
      inner.slots.set(name, this.slot(name));
      inner.bound.add(name);
    }
    return inner;
  }

  slot(name: string): number {
    const slot = this.slots.get(name) ?? this.names.push(name) - 1;
    this.slots.set(name, slot);
    return slot;
  }

  isBound(name: string): boolean {
    return this.bound.has(name);
  }

  /** Whether the slot is that of a variable which this scope sees bound. */
  isBoundAt(slot: number): boolean {
    const name = this.names[slot] as string;
    return this.bound.has(name) && this.slots.get(name) === slot;
  }

  bind(name: string): number {
    this.bound.add(name);
    return this.slot(name);
  }

  /** The form of a term that is matched, and so gives its variables their values. */
  binding(term: Term): Form {
    return formOf(term, (variable) => this.bind(variable.name));
  }

  /** The form of a term whose variables must have values already. */
  reading(term: Term): Form {
    return formOf(term, (variable) => this.read(variable));
  }

  operand(operand: Operand): number | boolean | Form {
    if (operand.kind !== "literal") return this.reading(operand);
    const { value } = operand;
    return typeof value === "string" ? { literals: [value], slots: [], pattern: false, span: operand } : value;
  }

  read(variable: Variable): number {
    if (!this.bound.has(variable.name)) {
      const meant = this.bound.size <= 100 ? nearest(variable.name, this.bound) : undefined;
      const hint = meant && meant.length > 1 ? `did you mean ${quoted(`$${meant}`)}?` : this.hint;
      this.resolver.report("unbound-variable", variable, `nothing binds ${quoted(`$${variable.name}`)}`, hint);
    }
    return this.slot(variable.name);
  }
}

function formOf(term: Term, slotOf: (variable: Variable) => number): Form {
  if (term.kind === "variable") return { literals: ["", ""], slots: [slotOf(term)], pattern: false, span: term };
  if (term.kind === "name") return { literals: [term.text], slots: [], pattern: term.pattern, span: term };
  return { literals: term.literals, slots: term.holes.map(slotOf), pattern: term.pattern, span: term };
}
