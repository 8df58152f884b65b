// What a list of findings comes to.
import { type Code, type Diagnostic, SEVERITY, type Severity } from "../../source/diagnostic.js";

/** A finding of `check` or of `verify`, as SARIF and GitHub take it. */
export interface Annotation extends Omit<Diagnostic, "code"> {
  readonly code: string;
  readonly severity: Severity;
}

/** What SARIF says of a code. */
export interface Rule {
  readonly code: string;
  readonly severity: Severity;
  /** One sentence. */
  readonly summary: string;
  readonly markdown: string;
}

export function withSeverity<Item extends { readonly code: Code }>(item: Item): Item & { readonly severity: Severity } {
  return { ...item, severity: SEVERITY[item.code] };
}

const ILL_FORMED: ReadonlySet<Code> = new Set<Code>([
  "syntax",
  "undeclared",
  "unbound-variable",
  "arity",
  "ill-typed",
  "conflict",
  "redundant",
  "duplicate",
]);

export function isWellFormed(diagnostics: readonly Diagnostic[]): boolean {
  return !diagnostics.some(({ code }) => ILL_FORMED.has(code));
}

export function countOf(severity: Severity, diagnostics: readonly Diagnostic[]): number {
  return diagnostics.reduce((count, { code }) => count + (SEVERITY[code] === severity ? 1 : 0), 0);
}
