import type { Edit, Span } from "./source.js";

export type Severity = "error" | "warning" | "note";

/** Every code of `check`. Users' scripts depend on them, so one is never renamed. */
export const SEVERITY = {
  syntax: "error",
  undeclared: "error",
  "unbound-variable": "error",
  arity: "error",
  "circular-scheme": "error",
  "ill-typed": "error",
  conflict: "error",
  "obliged-but-denied": "error",
  "assertion-failed": "error",
  "obliged-but-not-permitted": "warning",
  redundant: "warning",
  duplicate: "warning",
  cycle: "warning",
  "matches-nothing": "warning",
  shadowed: "warning",
  "unknown-attribute": "warning",
  "constant-condition": "warning",
  "bare-word": "warning",
  "bound-value": "warning",
  "misspelt-variable": "warning",
  "unused-ignore": "warning",
  unused: "note",
  "ban-not-inherited": "note",
  "ambiguous-period": "note",
  "not-checked": "note",
} as const satisfies Record<string, Severity>;

export type Code = keyof typeof SEVERITY;

export interface Related {
  readonly span: Span;
  readonly message: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** The one shape in which every phase reports on a source. */
export interface Diagnostic {
  readonly code: Code;
  /** One lower-case line, with the user's words in backticks. */
  readonly message: string;
  readonly span: Span;
  readonly related?: readonly Related[];
  readonly hint?: string;
  readonly fix?: Fix;
}
