// What a file means once it is checked: names are resolved, and nothing here can be malformed.

import type { Span } from "../../source/source.js";
import type { Arithmetic, Comparison } from "./ast.js";

export type Literal = string | number | boolean;

export type FunctionName =
  "not" | "negate" | "has" | "min" | "max" | "random" | "floor" | "concat" | "startsWith" | "coalesce";

/** A condition or a computed value. A `slot` is the number of a node or an edge within its rule. */
export type Formula = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: Literal }
  | { readonly kind: "parameter"; readonly index: number }
  | { readonly kind: "attribute"; readonly slot: number; readonly port: string | undefined; readonly name: string }
  | { readonly kind: "id"; readonly slot: number }
  | { readonly kind: "call"; readonly name: FunctionName; readonly operands: readonly Formula[] }
  | { readonly kind: "and" | "or"; readonly operands: readonly Formula[] }
  | { readonly kind: "compare"; readonly operator: Comparison; readonly operands: readonly [Formula, Formula] }
  | { readonly kind: "arithmetic"; readonly operators: readonly Arithmetic[]; readonly operands: readonly Formula[] }
);

/** A port of one of a rule's nodes. */
export interface End {
  readonly slot: number;
  readonly port: string;
}

export interface PatternNode {
  readonly slot: number;
  readonly name: string;
  /** None for `_`, which matches any. */
  readonly type: string | undefined;
}

export interface PatternEdge {
  readonly slot: number;
  readonly name: string | undefined;
  readonly type: string | undefined;
  readonly from: End;
  readonly to: End;
  readonly directed: boolean;
}

export interface Pattern {
  readonly nodes: readonly PatternNode[];
  readonly edges: readonly PatternEdge[];
  /** All must hold. */
  readonly conditions: readonly Formula[];
}

export interface AttributeValue {
  readonly attribute: string;
  readonly value: Formula;
}

export interface NewNode {
  readonly slot: number;
  readonly name: string;
  readonly type: string;
  readonly ports: readonly string[];
  readonly settings: readonly AttributeValue[];
}

export interface NewEdge {
  readonly from: End;
  readonly to: End;
  readonly settings: readonly AttributeValue[];
}

export interface Update {
  readonly slot: number;
  readonly port: string | undefined;
  readonly attribute: string;
  /** None to remove the attribute. */
  readonly value: Formula | undefined;
}

/** A located port graph rule. Its right side is what it matches, less `deleted`, with `newNodes` and `newEdges`. */
export interface Rule {
  readonly name: string;
  readonly span: Span;
  /** The whole definition. */
  readonly text: Span;
  readonly parameters: readonly string[];
  readonly slots: number;
  readonly match: Pattern;
  /** None may be found, anywhere in the graph. */
  readonly unless: readonly Pattern[];
  readonly deleted: readonly number[];
  readonly newNodes: readonly NewNode[];
  readonly newEdges: readonly NewEdge[];
  readonly updates: readonly Update[];
  readonly bridges: readonly { readonly from: End; readonly to: readonly End[] }[];
  readonly wires: readonly (readonly [End, End])[];
  /** With no port, every port of the node that is not bridged or wired. */
  readonly blackholes: readonly { readonly slot: number; readonly port: string | undefined }[];
  /** W, M and N. */
  readonly at: readonly number[] | undefined;
  readonly focus: readonly number[] | undefined;
  readonly ban: readonly number[];
}

export interface Choice<Option> {
  readonly kind: "ppick";
  readonly options: readonly Option[];
  readonly weights: readonly number[];
}

export interface RuleUse {
  readonly kind: "rule";
  readonly rule: Rule;
  readonly values: readonly Literal[];
}

export type Transformation =
  RuleUse | { readonly kind: "parallel"; readonly operands: readonly Transformation[] } | Choice<Transformation>;

export type Subgraph =
  | { readonly kind: "graph" | "position" | "banned" | "empty" }
  | { readonly kind: "one"; readonly of: Subgraph }
  | { readonly kind: "union" | "intersection" | "difference"; readonly operands: readonly Subgraph[] }
  | Selection
  | Choice<Subgraph>;

export interface Selection {
  readonly kind: "property" | "ngb" | "ngbIn" | "ngbOut";
  readonly of: Subgraph;
  readonly element: "node" | "port" | "edge";
  /** About the element, which is its slot 0. */
  readonly condition: Formula | undefined;
}

export type Strategy = { readonly span: Span } & (
  | { readonly kind: "id" | "fail" }
  | { readonly kind: "sequence" | "orelse"; readonly operands: readonly Strategy[] }
  | { readonly kind: "one" | "all" | "match"; readonly transformation: Transformation }
  | { readonly kind: "if"; readonly test: Strategy; readonly yes: Strategy; readonly no: Strategy }
  | { readonly kind: "loop"; readonly test: Strategy | undefined; readonly body: Strategy; readonly bound: number }
  | { readonly kind: "locate"; readonly region: "position" | "banned"; readonly to: Subgraph }
  | { readonly kind: "equal" | "unequal" | "subset"; readonly left: Subgraph; readonly right: Subgraph }
  | { readonly kind: "call"; readonly target: NamedStrategy }
  | { readonly kind: "update"; readonly name: string; readonly parameters: ReadonlyMap<string, Literal> }
  | Choice<Strategy>
);

export interface NamedStrategy {
  readonly name: string;
  readonly span: Span;
  /** Filled in after every name is known, since strategies may call each other. */
  body: Strategy;
}

/** What a file can name: its own definitions, then those of the files it uses, then the standard ones. */
export interface Script {
  readonly main: Strategy | undefined;
  rule(name: string): Rule | undefined;
  /** A named strategy, or `one(rule)` for a rule without parameters. */
  strategy(name: string): Strategy | undefined;
  /** Of every rule and strategy in scope. */
  names(): string[];
  /** The ports of a node type, if it is declared. */
  portsOf(type: string): string[] | undefined;
}
