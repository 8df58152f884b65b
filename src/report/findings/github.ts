// Findings as annotations for GitHub Actions.
import { sep } from "node:path";
import type { Checked } from "../../analysis/checks/check-files.js";
import { SEVERITY } from "../../source/diagnostic.js";
import { whereIs } from "../../source/source.js";
import type { Output } from "../output.js";
import { visible } from "../visible.js";
import { rangeOf } from "./json.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" } as const;

/** Workflow commands, which GitHub Actions shows as annotations on a pull request. */
export function writeGithub({ diagnostics }: Checked, output: Output): void {
  for (const { code, message, span, related = [], hint } of diagnostics) {
    const { file, line, column, endLine, endColumn } = rangeOf(span);
    const path = visible(file.replaceAll(sep, "/")).replace(/[%:,]/g, encodeURIComponent);
    // GitHub takes columns only within one line.
    const columns = endLine === line ? `,col=${column},endColumn=${endColumn}` : "";
    const lines = [message, ...related.map((other) => `${whereIs(other.span)}: ${other.message}`)];
    if (hint) lines.push(`help: ${hint}`);
    const text = lines.map((each) => visible(each).replaceAll("%", "%25")).join("%0A");
    const place = `file=${path},line=${line},endLine=${endLine}${columns}`;
    output.write(`::${COMMANDS[SEVERITY[code]]} ${place},title=cbaco ${code}::${text}\n`);
  }
}
