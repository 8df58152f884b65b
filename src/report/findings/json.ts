import { type Diagnostic, SEVERITY } from "../../source/diagnostic.js";
import { type Place, placeOf, type Span } from "../../source/source.js";
import type { Output } from "../output.js";
import { type Checked, isWellFormed } from "./checked.js";

/** One finding a line, so that no string has to hold them all. */
export function writeJson({ files, diagnostics }: Checked, output: Output): void {
  output.write(
    `{\n  "wellFormed": ${isWellFormed(diagnostics)},\n  "files": ${JSON.stringify(files)},\n  "diagnostics": [`,
  );
  diagnostics.forEach((diagnostic, index) => {
    output.write(`${index > 0 ? "," : ""}\n    ${JSON.stringify(plain(diagnostic))}`);
  });
  output.write(`${diagnostics.length > 0 ? "\n  " : ""}]\n}\n`);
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
