import { type Compiled, compile } from "../../../compile/compile.js";
import type { SourceFiles } from "../../../compile/includes.js";
import type { Diagnostic } from "../../../source/diagnostic.js";
import { CbacoError } from "../../../source/error.js";
import { entry } from "../../../source/multimap.js";
import { type Edit, Source, type Span } from "../../../source/source.js";
import type { PolicyFile } from "../../../syntax/policy/ast.js";
import { isSpareEdge } from "../support/spare-edge.js";
import { editsRemoving, type Removal } from "./removal.js";
import { saysTheSame } from "./same-meaning.js";

export interface Fixed {
  readonly source: Source;
  readonly text: string;
  /** How many edges went. */
  readonly edges: number;
}

/** The files without their redundant and duplicate edges, but for those of a policy that does not compile. */
export function fixedFiles(policies: readonly Compiled[], findings: readonly Diagnostic[], from: SourceFiles): Fixed[] {
  const filesOf = (some: readonly Compiled[]): PolicyFile[] => some.flatMap(({ policy }) => policy.files);
  const comments = new Map(filesOf(policies).map((file) => [file.source, file.comments]));
  for (const { source } of filesOf(policies.filter(({ diagnostics }) => diagnostics.length > 0)))
    comments.delete(source);
  const removals = new Map<Source, Removal[]>();
  for (const { removal, span } of findings.filter(isSpareEdge)) {
    if (comments.has(span.source)) entry(removals, span.source, () => []).push(removal);
  }
  const fixed = [...removals].map(([source, own]): Fixed => {
    const byStatement = new Map<number, Removal[]>();
    for (const removal of own) entry(byStatement, removal.statement.start, () => []).push(removal);
    const edits = [...byStatement.values()].flatMap((each) => editsRemoving(each, comments.get(source) ?? []));
    return { source, text: edited(source.text, edits), edges: own.length };
  });
  verify(policies, fixed, from);
  return fixed;
}

/** The edits must not overlap. */
export function edited(text: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let at = 0;
  for (const edit of edits.toSorted((a: Span, b: Span) => a.start - b.start || a.end - b.end)) {
    pieces.push(text.slice(at, edit.start), edit.text);
    at = edit.end;
  }
  return pieces.join("") + text.slice(at);
}

function verify(policies: readonly Compiled[], fixed: readonly Fixed[], from: SourceFiles): void {
  const drafts = new Map(fixed.map(({ source, text }) => [from.identity(source.path), new Source(source.path, text)]));
  const read = (path: string): Source => drafts.get(from.identity(path)) ?? from.read(path);
  for (const { policy } of policies) {
    if (!policy.files.some(({ source }) => drafts.has(from.identity(source.path)))) continue;
    const { path } = (policy.files[0] as PolicyFile).source;
    const after = compile(read(path), { ...from, read });
    if (after.diagnostics.length === 0 && saysTheSame(policy, after.policy)) continue;
    throw new CbacoError(`cannot fix ${path} without changing what it says, so no file was changed`, {
      hint: "this is a fault in cbaco; remove the edges by hand",
    });
  }
}
