// The AST of what statements are made of: names, values, periods and conditions.
import type { Span } from "../../source/source.js";

/** A bare or quoted name. `text` is unescaped and in NFC; a pattern's is its prefix, without the `*`. */
export interface Name extends Span {
  readonly kind: "name";
  readonly text: string;
  readonly pattern: boolean;
}

/** `$x`, or a template's `${x}`. `name` has no `$`. */
export interface Variable extends Span {
  readonly kind: "variable";
  readonly name: string;
}

/** A string with holes: `literals[0] holes[0] literals[1] …`, then `*` if it is a pattern. */
export interface Template extends Span {
  readonly kind: "template";
  readonly literals: readonly string[];
  readonly holes: readonly Variable[];
  readonly pattern: boolean;
}

export interface Wildcard extends Span {
  readonly kind: "wildcard";
}

/** Anything that gives a name once its variables have values. A category's is never a pattern. */
export type Term = Name | Template | Variable;

/** One item, or several in `[ ]`. Never empty. */
export interface List<T> extends Span {
  readonly kind: "list";
  readonly items: readonly T[];
  readonly bracketed: boolean;
  /** It is long, and all its items are plain names, which `plainTexts` gives for less than `items` does. */
  readonly plain?: true;
}

/** A string (or bare word), number or boolean. A number that a double cannot hold exactly is kept as its text. */
export interface Literal extends Span {
  readonly kind: "literal";
  readonly value: string | number | boolean;
}

export type Operand = Literal | Variable | Template;

export interface Duration extends Span {
  readonly kind: "duration";
  readonly microseconds: number;
}

/** `90 days`: a number of dates, counted as the law does. */
export interface Dates extends Span {
  readonly kind: "dates";
  readonly count: number;
  readonly unit: "days" | "weeks" | "months" | "years";
}

export interface Period extends Span {
  readonly kind: "period";
  readonly length: Duration | Dates;
  readonly calendar?: Name;
}

/** `2d to 20d`. */
export interface AgeRange extends Span {
  readonly kind: "range";
  readonly from: Duration;
  readonly to: Duration;
}

/** `earlier(…)`, `count(…)`, or one of the three that read a variable, as in `sum($x of …)`. */
export interface LookBack extends Span {
  readonly kind: "look-back";
  readonly function: "earlier" | "last" | "count" | "distinct" | "sum";
  readonly value?: Variable;
  readonly scheme: SchemeReference;
  readonly window?: Period | AgeRange;
  readonly since?: SchemeReference;
  readonly where?: Condition;
}

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=";

export interface Comparison extends Span {
  readonly kind: "comparison";
  /** A name here is an attribute. `5 < count(…)` is kept as `count(…) > 5`. */
  readonly left: Name | Variable | LookBack;
  readonly comparator: Comparator;
  readonly right: Operand | LookBack;
}

export interface Match extends Span {
  readonly kind: "matches";
  /** A name here is an attribute. */
  readonly left: Name | Variable;
  readonly right: List<Term> | Wildcard;
}

/** `$who in doctor`. */
export interface Membership extends Span {
  readonly kind: "membership";
  readonly who: Variable;
  readonly category: Term;
}

export interface Junction extends Span {
  readonly kind: "and" | "or";
  readonly operands: readonly Condition[];
}

export interface Negation extends Span {
  readonly kind: "not";
  readonly operand: Condition;
}

/** The only look-back that is a condition by itself is `earlier`. */
export type Condition = Comparison | Match | Membership | LookBack | Junction | Negation;

export interface Attribute extends Span {
  readonly name: Name;
  readonly value: Literal;
}

export interface SchemeReference extends Span {
  readonly name: Name;
  /** Never patterns. */
  readonly arguments: readonly (Name | Variable | Wildcard)[];
}
