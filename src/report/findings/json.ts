// Findings as JSON.
import type { Checked } from "../../analysis/checks/check-files.js";
import { type Diagnostic, SEVERITY } from "../../source/diagnostic.js";
import { type Place, placeOf, type Span } from "../../source/source.js";
import { mapped, writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import { isWellFormed } from "./checked.js";

export function writeJson({ files, diagnostics }: Checked, output: Output): void {
  writeJsonObject(output, { wellFormed: isWellFormed(diagnostics), files, diagnostics: mapped(diagnostics, plain) });
}

function plain({ code, message, span, related = [], hint }: Diagnostic): object {
  return {
    code,
    severity: SEVERITY[code],
    message,
    ...rangeOf(span),
    hint: hint ?? null,
    related: related.map((other) => ({ message: other.message, ...rangeOf(other.span) })),
  };
}

/** The end is the first place after the span. */
export function rangeOf(span: Span): Place & { endLine: number; endColumn: number } {
  const { line, column } = span.source.locate(span.end);
  return { ...placeOf(span), endLine: line, endColumn: column };
}
