// Findings as annotations for GitHub Actions.
import { sep } from "node:path";
import { whereIs } from "../../source/source.js";
import type { Output } from "../output.js";
import { visible } from "../visible.js";
import type { Annotation } from "./checked.js";
import { rangeOf } from "./json.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" } as const;

/** Workflow commands, which GitHub Actions shows as annotations on a pull request. */
export function writeGithub(annotations: readonly Annotation[], output: Output): void {
  for (const { code, severity, message, span, related = [], hint } of annotations) {
    const { file, line, column, endLine, endColumn } = rangeOf(span);
    const path = visible(file.replaceAll(sep, "/")).replace(/[%:,]/g, encodeURIComponent);
    // GitHub takes columns only within one line.
    const columns = endLine === line ? `,col=${column},endColumn=${endColumn}` : "";
    const lines = [message, ...related.map((other) => `${whereIs(other.span)}: ${other.message}`)];
    if (hint) lines.push(`help: ${hint}`);
    const text = lines.map((each) => visible(each).replaceAll("%", "%25")).join("%0A");
    const place = `file=${path},line=${line},endLine=${endLine}${columns}`;
    output.write(`::${COMMANDS[severity]} ${place},title=cbaco ${code}::${text}\n`);
  }
}
