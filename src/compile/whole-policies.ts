import { entry } from "../source/multimap.js";
import type { Source } from "../source/source.js";
import { type Compiled, compile } from "./compile.js";
import { importedPath, type SourceFiles } from "./includes.js";

export const TEST_FILE = /\.test\.cbaco$/i;

/** Gives one `Source` for each file, as `wholePolicies` needs. They are kept in `sources`, by identity. */
export function readingOnce(files: SourceFiles, sources: Map<string, Source> = new Map()): SourceFiles {
  const identity = (path: string): string => files.identity(path);
  return { identity, read: (path) => entry(sources, identity(path), () => files.read(path)) };
}

/** Leaves out each file that another includes, since alone it would lack what the other declares. */
export function wholePolicies(sources: readonly Source[], from: SourceFiles): Compiled[] {
  const roots = new Map<Source, Compiled>();
  const included = new Set<Source>();
  for (const source of sources) {
    if (included.has(source)) continue;
    const compiled = compile(source, from);
    for (const file of compiled.policy.files.slice(1)) {
      included.add(file.source);
      roots.delete(file.source);
    }
    roots.set(source, compiled);
  }
  const given = new Set(sources);
  const parts = new Set(
    [...roots].flatMap(([{ path }, { policy }]) =>
      TEST_FILE.test(path) ? [] : policy.files.map(({ source }) => source),
    ),
  );
  const tested = [...roots.values()].flatMap((root) => policyUnderTest(root, from));
  const alone = [...new Set(tested)]
    .filter((source) => given.has(source) && !parts.has(source))
    .map((source) => compile(source, from));
  return alone.filter(({ diagnostics }) => diagnostics.length === 0).concat([...roots.values()]);
}

/** It is also used without its tests, so what a test file adds must not hide a finding in it, nor justify a fix. */
function policyUnderTest({ policy }: Compiled, from: SourceFiles): Source[] {
  const [root] = policy.files;
  if (!root || !TEST_FILE.test(root.source.path)) return [];
  const includes = root.statements.flatMap((each) => (each.kind === "include" ? [from.read(importedPath(each))] : []));
  return includes.length === 1 ? includes : [];
}
