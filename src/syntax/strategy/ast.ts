// The syntax tree of a `.strat` file.

import type { Span } from "../../source/source.js";

/** A `.strat` file as it was written. `script.ts` has what it means. */
export interface StrategyFile {
  /** In source order. A definition with a syntax error is left out. */
  readonly items: readonly Item[];
  readonly comments: readonly Span[];
  /** The names of the definitions that were left out, so that their uses raise no further errors. */
  readonly broken: readonly string[];
}

export interface Name extends Span {
  readonly text: string;
}

export type Item = Use | NodeType | RuleDefinition | StrategyDefinition | Main;

export interface Use extends Span {
  readonly kind: "use";
  readonly path: Name;
}

export interface NodeType extends Span {
  readonly kind: "node";
  readonly name: Name;
  readonly ports: readonly Name[];
}

export interface RuleDefinition extends Span {
  readonly kind: "rule";
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly clauses: readonly Clause[];
}

export interface StrategyDefinition extends Span {
  readonly kind: "strategy";
  readonly name: Name;
  readonly body: Term;
}

export interface Main extends Span {
  readonly kind: "main";
  readonly body: Term;
}

/** `a`, `a.b` or `a.b.c`. */
export interface Path extends Span {
  readonly names: readonly [Name, ...Name[]];
}

/** A node (`label: Type`), an edge (`label: a.Port -- b.Port`) or a port (`a.Port`), with what is in its braces. */
export interface Part<Detail> extends Span {
  readonly label: Name | undefined;
  readonly first: Path;
  readonly second: Path | undefined;
  readonly directed: boolean;
  readonly details: readonly Detail[];
}

export interface Assignment extends Span {
  readonly target: Path;
  readonly value: Expression;
}

export type Clause = Span &
  (
    | { readonly kind: "match" | "unless"; readonly parts: readonly Part<Expression>[] }
    | { readonly kind: "where"; readonly conditions: readonly Expression[] }
    | { readonly kind: "add"; readonly parts: readonly Part<Assignment>[] }
    | { readonly kind: "set"; readonly assignments: readonly Assignment[] }
    /** A bridge's first path is its left port. */
    | { readonly kind: ListClause | "bridge" | "wire"; readonly paths: readonly Path[] }
  );

export type ListClause = "delete" | "unset" | "blackhole" | "at" | "focus" | "ban";

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=" | "=~";
export type Arithmetic = "+" | "-" | "*" | "/" | "%";

/** Operators of one precedence make one flat node, so that depth is bounded by brackets alone. */
export type Expression = Span &
  (
    | { readonly kind: "literal"; readonly value: string | number | boolean }
    | { readonly kind: "variable"; readonly name: string }
    | { readonly kind: "path"; readonly names: Path["names"] }
    | { readonly kind: "call"; readonly name: Name; readonly operands: readonly Expression[] }
    | { readonly kind: "chain"; readonly operators: readonly Name[]; readonly operands: readonly Expression[] }
  );

/** A strategy, a rule or a subgraph: they share their brackets, and are told apart once names are known. */
export type Term = Span &
  (
    | { readonly kind: "literal"; readonly value: string | number }
    | { readonly kind: "name"; readonly name: Name; readonly operands: readonly Term[] | undefined }
    | { readonly kind: "named"; readonly name: Name }
    | { readonly kind: "empty" }
    | { readonly kind: "sequence"; readonly operands: readonly Term[] }
    | { readonly kind: "chain"; readonly operators: readonly Name[]; readonly operands: readonly Term[] }
    | { readonly kind: "if"; readonly test: Term; readonly yes: Term; readonly no: Term | undefined }
    | { readonly kind: "loop"; readonly test: Term | undefined; readonly body: Term; readonly bound: Term | undefined }
    | { readonly kind: "ppick"; readonly operands: readonly Term[]; readonly weights: readonly Term[] | undefined }
    | {
        readonly kind: "select";
        readonly name: Name;
        readonly of: Term;
        readonly element: Name;
        readonly condition: Expression | undefined;
      }
    | { readonly kind: "update"; readonly name: Name; readonly parameters: readonly Assignment[] }
  );
