// Findings for a terminal, each with an excerpt of its source.
import type { Checked } from "../../analysis/checks/check-files.js";
import { type Code, SEVERITY, type Severity } from "../../source/diagnostic.js";
import { counted, figure, listed } from "../../source/wording.js";
import type { Output } from "../output.js";
import { annotatedText, diagnosticText } from "../snippet.js";
import { visible } from "../visible.js";
import { countOf } from "./checked.js";

/** How many findings of one code are shown in full. */
const MOST: Readonly<Record<Severity, number>> = { error: 50, warning: 20, note: 10 };
const SEVERITIES: readonly Severity[] = ["error", "warning", "note"];

export function writeText({ files, diagnostics }: Checked, output: Output, all: boolean = false): void {
  const { paint } = output;
  const counts = new Map<Code, number>();
  for (const diagnostic of diagnostics) {
    const { code } = diagnostic;
    const count = (counts.get(code) ?? 0) + 1;
    counts.set(code, count);
    if (all || count <= MOST[SEVERITY[code]]) output.write(`${diagnosticText(diagnostic, paint)}\n`);
  }
  for (const [code, count] of all ? [] : counts) {
    const severity = SEVERITY[code];
    if (count <= MOST[severity]) continue;
    const message = `${figure(count - MOST[severity])} more not shown, of ${figure(count)} in all`;
    const hint = "`--all` or `--format json` lists every one";
    output.write(`${annotatedText({ severity, code, message, hint }, paint)}\n`);
  }
  const totals = SEVERITIES.flatMap((severity) => {
    const count = countOf(severity, diagnostics);
    return count > 0 ? [counted(count, severity)] : [];
  });
  const checked = files.length === 1 ? visible(files[0] as string) : counted(files.length, "file");
  const fixable = (counts.get("redundant") ?? 0) + (counts.get("duplicate") ?? 0);
  const offer = fixable > 0 ? `; \`--fix\` removes ${counted(fixable, "edge")}` : "";
  output.write(
    `checked ${checked}: ${totals.length > 0 ? paint.bold(listed(totals)) : paint.green("no findings")}${offer}\n`,
  );
}
