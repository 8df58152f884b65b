// `unused-ignore`: a `cbaco-ignore` comment that silences nothing. The comments are applied here too.
import { type Code, type Diagnostic, SEVERITY } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { type Source, type Span, textOf } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import type { PolicyFile, Statement } from "../../syntax/policy/ast.js";
import { countBefore } from "./fix/lists.js";

const DIRECTIVE = /^\/[/*]\s*cbaco-ignore(?![\w-]):?(.*?)(?::|\s--|\*\/$|$)/s;

/** The one code that is for `verify`, on an obligation. `check` cannot tell whether it is needed. */
const ACCOUNTABILITY = "accountability";

/** One code of a `cbaco-ignore` comment. */
interface Ignore {
  readonly code: string;
  readonly comment: Span;
  used: boolean;
}

function ignoresIn(files: readonly PolicyFile[]): { all: Ignore[]; byStatement: Map<Span | undefined, Ignore[]> } {
  const all: Ignore[] = [];
  const byStatement = new Map<Span | undefined, Ignore[]>();
  for (const file of files) {
    for (const comment of file.comments) {
      const codes =
        DIRECTIVE.exec(textOf(comment))?.[1]
          ?.trim()
          .split(/[\s,]+/) ?? [];
      for (const code of codes) {
        const statement = statementOf(comment, file);
        const ignore = { code, comment, used: code === ACCOUNTABILITY && statement?.kind === "obligation" };
        all.push(ignore);
        entry(byStatement, statement, () => []).push(ignore);
        // The rest is probably a reason that lacks its colon.
        if (!isCode(code)) break;
      }
    }
  }
  return { all, byStatement };
}

function isCode(word: string): boolean {
  return Object.hasOwn(SEVERITY, word) || word === ACCOUNTABILITY;
}

/** The statements that `verify` is not to judge for accountability. */
export function silencedObligations(files: readonly PolicyFile[]): Set<Span | undefined> {
  const silenced = [...ignoresIn(files).byStatement].filter(([, all]) =>
    all.some(({ code }) => code === ACCOUNTABILITY),
  );
  return new Set(silenced.map(([statement]) => statement));
}

/** Takes out the findings that comments silence, and adds one for each such comment that silences nothing. */
export function applyIgnores(findings: Diagnostic[], files: readonly PolicyFile[]): Diagnostic[] {
  const { all, byStatement } = ignoresIn(files);
  if (all.length === 0) return findings;
  const statements = new Map<Source, readonly Span[]>(files.map((file) => [file.source, file.statements]));
  const left = findings.filter(({ code, span }) => {
    const around = statements.get(span.source) ?? [];
    const statement = around[countBefore(around, span.start + 1) - 1];
    const ignore = statement && byStatement.get(statement)?.find((each) => each.code === code);
    if (!ignore || SEVERITY[code] === "error") return true;
    ignore.used = true;
    return false;
  });
  return left.concat(all.filter(({ used }) => !used).map(finding));
}

/** The statement that a comment is inside or ends the line of, or else the next one. */
function statementOf(comment: Span, { source, statements }: PolicyFile): Statement | undefined {
  const next = countBefore(statements, comment.start);
  const previous = statements[next - 1];
  const trails = previous && source.locate(previous.end).line >= source.locate(comment.start).line;
  return trails ? previous : statements[next];
}

function finding({ code, comment }: Ignore): Diagnostic {
  const report = (message: string, hint: string): Diagnostic => ({
    code: "unused-ignore",
    message,
    span: comment,
    hint,
  });
  if (code === "") return report("`cbaco-ignore` names no finding", "write `// cbaco-ignore CODE: the reason`");
  if (!isCode(code)) {
    const meant = nearest(code, [...Object.keys(SEVERITY), ACCOUNTABILITY]);
    const hint = meant
      ? `did you mean ${quoted(meant)}?`
      : "a reason goes after a colon; `cbaco explain` lists the codes";
    return report(`there is no finding ${quoted(code)} to ignore`, hint);
  }
  if (SEVERITY[code as Code] === "error")
    return report(`${quoted(code)} is an error, and cannot be ignored`, "remove the comment");
  return report(
    `this comment silences nothing: its statement has no ${quoted(code)} finding`,
    "remove it, or move it to the statement",
  );
}
