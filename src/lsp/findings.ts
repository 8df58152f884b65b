// The findings of `check` for the policies that a file is part of.
import { checkFiles } from "../analysis/checks/check-files.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import { entry } from "../source/multimap.js";
import type { Source } from "../source/source.js";
import { importsOf } from "./workspace/parsed.js";
import type { Snapshot } from "./workspace/snapshot.js";

/** Under the first file of the project. Typing in one project does not check the others again. */
const checked = new WeakMap<Source, { project: readonly Source[]; findings: Promise<Diagnostic[]> }>();

/** What `cbaco check` finds in a file and in all that are joined to it by `include` and `use`. */
export function findingsAround(snapshot: Snapshot, source: Source): Promise<Diagnostic[]> {
  const project = snapshot.project(source);
  const first = project[0] as Source;
  const known = checked.get(first);
  if (known?.project.length === project.length && known.project.every((each, at) => each === project[at])) {
    return known.findings;
  }
  const findings = check(snapshot, project);
  checked.set(first, { project, findings });
  return findings;
}

async function check(snapshot: Snapshot, project: readonly Source[]): Promise<Diagnostic[]> {
  const missing = missingFiles(snapshot, project);
  // A policy that lacks a file would be blamed for every name and edge in it.
  const partial = new Set(snapshot.below(snapshot.above(missing.map(({ span }) => span.source))));
  const paths = project.map(({ path }) => path);
  try {
    const { diagnostics } = await checkFiles(paths, snapshot);
    return missing.concat(diagnostics.filter(({ code, span }) => code === "syntax" || !partial.has(span.source)));
  } catch (error) {
    // A policy that was not checked must not look clean.
    const { message, span, hint } =
      error instanceof CbacoError ? error : new CbacoError(`internal error: ${error}`, { hint: "nothing was checked" });
    const spans = span ? [span] : project.map((source) => ({ source, start: 0, end: 0 }));
    return missing.concat(spans.map((each) => ({ code: "syntax", message, span: each, hint })));
  }
}

function missingFiles(snapshot: Snapshot, project: readonly Source[]): Diagnostic[] {
  return project.flatMap(importsOf).flatMap((span): Diagnostic[] => {
    const error = snapshot.unreadable.get(snapshot.target(span));
    if (!error) return [];
    const hint = error.hint ?? "the path is relative to the file that names it";
    return [{ code: "undeclared", message: error.message, span, hint }];
  });
}

/** The findings around all of these files, by the file that they stand in. */
export async function findingsByFile(snapshot: Snapshot, open: readonly Source[]): Promise<Map<Source, Diagnostic[]>> {
  const byFile = new Map<Source, Diagnostic[]>(open.map((source) => [source, []]));
  for (const findings of new Set(open.map((source) => findingsAround(snapshot, snapshot.read(source.path))))) {
    for (const finding of await findings) entry(byFile, finding.span.source, () => []).push(finding);
  }
  return byFile;
}
