// What a list of findings comes to.
import { type Code, type Diagnostic, SEVERITY, type Severity } from "../../source/diagnostic.js";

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
