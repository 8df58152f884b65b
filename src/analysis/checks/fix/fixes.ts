import { type Compiled, compile } from "../../../compile/compile.js";
import type { SourceFiles } from "../../../compile/includes.js";
import type { Diagnostic } from "../../../source/diagnostic.js";
import { CbacoError } from "../../../source/error.js";
import { entry, listsBy } from "../../../source/multimap.js";
import { type Edit, Source } from "../../../source/source.js";
import type { PolicyFile } from "../../../syntax/policy/ast.js";
import { isSpareEdge } from "../support/spans.js";
import { checkTogether } from "../together.js";
import { editsRemoving, type Removal } from "./removal.js";
import { saysTheSame } from "./same-meaning.js";

export interface FixedFile {
  /** As it was read. */
  readonly source: Source;
  readonly text: string;
  /** How many edges went. */
  readonly edges: number;
}

/** Once a redundant ban is gone, the assignment that carried it may be redundant too. Nothing else follows on. */
const ROUNDS = 2;

/**
 * The files without their redundant and duplicate edges, but for those of a policy that does not compile.
 * `from` must give the very sources of `policies`.
 */
export function fixedFiles(
  policies: readonly Compiled[],
  findings: readonly Diagnostic[],
  from: SourceFiles,
): FixedFile[] {
  const fixed = new Map<string, FixedFile & { draft: Source }>();
  const drafts: SourceFiles = { ...from, read: (path) => fixed.get(from.identity(path))?.draft ?? from.read(path) };
  let current = policies;
  for (let round = 0; round < ROUNDS; round++) {
    const changes = fixedOnce(current, round === 0 ? findings : checkTogether(current));
    if (changes.length === 0) break;
    for (const { source, text, edges } of changes) {
      const identity = from.identity(source.path);
      const earlier = fixed.get(identity) ?? { source, edges: 0 };
      const draft = new Source(source.path, text);
      fixed.set(identity, { source: earlier.source, text, edges: earlier.edges + edges, draft });
    }
    const changed = new Set(changes.map(({ source }) => source));
    current = current.map((before) =>
      before.policy.files.some(({ source }) => changed.has(source)) ? verified(before, drafts) : before,
    );
  }
  return [...fixed.values()];
}

function fixedOnce(policies: readonly Compiled[], findings: readonly Diagnostic[]): FixedFile[] {
  const filesOf = ({ policy }: Compiled): readonly PolicyFile[] => policy.files;
  const broken = policies.filter(({ diagnostics }) => diagnostics.length > 0).flatMap(filesOf);
  const files = policies.flatMap(filesOf).filter((file) => !broken.some(({ source }) => source === file.source));
  return editedFiles(
    findings.filter(isSpareEdge).map(({ removal }) => removal),
    files,
  );
}

/** Those of the files that have some of these edges, without them. */
export function editedFiles(edges: readonly Removal[], files: readonly PolicyFile[]): FixedFile[] {
  const comments = new Map(files.map((file) => [file.source, file.comments]));
  const removals = listsBy(
    edges.filter(({ statement }) => comments.has(statement.source)),
    ({ statement }) => statement.source,
  );
  return [...removals].map(([source, own]) => {
    const byStatement = new Map<number, Removal[]>();
    for (const removal of own) entry(byStatement, removal.statement.start, () => []).push(removal);
    const edits = [...byStatement.values()].flatMap((each) => editsRemoving(each, comments.get(source) ?? []));
    return { source, text: edited(source.text, edits), edges: own.length };
  });
}

/** The edits must not overlap. */
export function edited(text: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    pieces.push(text.slice(at, edit.start), edit.text);
    at = edit.end;
  }
  return pieces.join("") + text.slice(at);
}

function verified({ policy }: Compiled, drafts: SourceFiles): Compiled {
  const { path } = (policy.files[0] as PolicyFile).source;
  const after = compile(drafts.read(path), drafts);
  if (after.diagnostics.length === 0 && saysTheSame(policy, after.policy)) return after;
  throw new CbacoError(`cannot fix ${path} without changing what it says, so no file was changed`, {
    hint: "this is a fault in cbaco; remove the edges by hand",
  });
}
