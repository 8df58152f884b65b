// Offers to correct a finding, to declare its name, or to silence it.
import { type CodeAction, CodeActionKind } from "vscode-languageserver";
import { visible } from "../report/visible.js";
import { type Diagnostic, type Fix, SEVERITY } from "../source/diagnostic.js";
import type { Edit, Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { nodesIn } from "../syntax/nodes.js";
import type { SchemeReference } from "../syntax/policy/ast.js";
import { spellName } from "../syntax/policy/spelling.js";
import { findingsAround } from "./findings.js";
import { mentionAt } from "./names/lookup.js";
import { shownFinding } from "./publisher.js";
import { isStrategy, spanAt, statementsOf } from "./workspace/parsed.js";
import type { Snapshot } from "./workspace/snapshot.js";
import { workspaceEditOf } from "./workspace/uris.js";

const MOST_FINDINGS = 20;
const OFFICE_HOURS = ' { open [mon, tue, wed, thu, fri] "09:00" to "17:00" }';

/** For the findings that touch a selection. They are found afresh, since those that the editor has may be stale. */
export async function quickFixes(snapshot: Snapshot, { source, start, end }: Span): Promise<CodeAction[]> {
  const findings = (await findingsAround(snapshot, source)).filter(
    ({ span }) => span.source === source && span.start <= end && start <= span.end,
  );
  return findings.slice(0, MOST_FINDINGS).flatMap((finding) =>
    [finding.fix, declaration(snapshot, finding), silencer(finding)]
      .filter((fix) => fix !== undefined)
      .map((fix) => ({
        title: visible(fix.title),
        kind: CodeActionKind.QuickFix,
        diagnostics: [shownFinding(finding)],
        isPreferred: fix === finding.fix,
        edit: workspaceEditOf(fix.edits),
      })),
  );
}

/** After the last declaration of its kind in the file, or else above the statement that lacks it. */
function declaration(snapshot: Snapshot, { code, span }: Diagnostic): Fix | undefined {
  const { source, start } = span;
  if (code !== "undeclared" || isStrategy(source)) return undefined;
  const mention = mentionAt({ snapshot, source, offset: start });
  const statement = spanAt(statementsOf(source), source, start);
  if (!mention || !statement || mention.wide || ["rule", "variable", "obligation", "never"].includes(mention.kind))
    return undefined;
  const reference = nodesIn(statement).find(
    (node): node is SchemeReference => node.start === start && "arguments" in node,
  );
  const parameters = reference?.arguments.map((_, at) => `$x${at + 1}`) ?? [];
  const rest = mention.kind === "calendar" ? OFFICE_HOURS : parameters.length > 0 ? `(${parameters.join(", ")})` : "";
  const line = `${mention.kind} ${spellName(mention.text)}${rest}`;
  const last = statementsOf(source).findLast(({ kind }) => kind === mention.kind);
  const edit = (last && lineAfter(last, line)) ?? lineBefore(statement, line);
  return { title: `Declare ${mention.kind} ${quoted(mention.text)}`, edits: [edit] };
}

function silencer({ code, span }: Diagnostic): Fix | undefined {
  if (SEVERITY[code] === "error" || code === "unused-ignore" || isStrategy(span.source)) return undefined;
  const statement = spanAt(statementsOf(span.source), span.source, span.start);
  return (
    statement && { title: `Silence ${quoted(code)} here`, edits: [lineBefore(statement, `// cbaco-ignore ${code}`)] }
  );
}

function lineBefore({ source, start }: Span, line: string): Edit {
  const before = source.text.slice(source.lineStart(source.locate(start).line), start);
  return { source, start, end: start, text: `${line}${lineEndOf(source.text)}${before.trim() === "" ? before : ""}` };
}

/** None if a block comment starts on the statement's last line, since it may run on. */
function lineAfter({ source, end }: Span, line: string): Edit | undefined {
  const number = source.locate(end).line;
  const at = source.lineStart(number) + source.line(number).length;
  if (source.text.slice(end, at).includes("/*")) return undefined;
  return { source, start: at, end: at, text: `${lineEndOf(source.text)}${line}` };
}

function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}
