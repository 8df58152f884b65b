import { type Code, type Diagnostic, SEVERITY, type Severity } from "../../source/diagnostic.js";

/** What a run of `check` found. */
export interface Checked {
  /** The paths of all files that were read, those that others bring in too. */
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const ILL_FORMED: ReadonlySet<Code> = new Set<Code>([
  "syntax",
  "undeclared",
  "unbound-variable",
  "arity",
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
