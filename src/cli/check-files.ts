import { checkTogether } from "../analysis/checks/together.js";
import { type Compiled, compile } from "../compile/compile.js";
import { importedPath, readImported, type SourceFiles } from "../compile/includes.js";
import { DISK } from "../files/disk.js";
import type { Checked } from "../report/findings/checked.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { entry } from "../source/multimap.js";
import type { Source } from "../source/source.js";

export const SOURCE_ENDINGS = [".cbaco", ".strat", ".sty"];

const STRATEGY_FILE = /\.(?:strat|sty)$/i;
const TEST_FILE = /\.test\.cbaco$/i;

export interface CheckedFiles extends Checked {
  readonly policies: readonly Compiled[];
  /** Gives the very sources that were checked. */
  readonly from: SourceFiles;
}

/** Checks policies and strategy files, with all that they include and use. */
export async function checkFiles(paths: readonly string[]): Promise<CheckedFiles> {
  const sources = new Map<string, Source>();
  const from: SourceFiles = { ...DISK, read: (path) => entry(sources, DISK.identity(path), () => DISK.read(path)) };
  const given = paths.map(from.read);
  const policies = wholePolicies(
    given.filter(({ path }) => !STRATEGY_FILE.test(path)),
    from,
  );
  const used = policies.flatMap(({ policy }) => policy.uses.map((use) => readImported(use, from)));
  const scripts = new Set(given.filter(({ path }) => STRATEGY_FILE.test(path)).concat(used));
  const found = checkTogether(policies).concat(scripts.size > 0 ? await checkScripts(scripts, from) : []);
  const ranks = new Map([...sources.values()].map((source, rank) => [source, rank]));
  const rank = ({ span }: Diagnostic): number => ranks.get(span.source) ?? ranks.size;
  const diagnostics = found.sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
  return { files: [...ranks.keys()].map(({ path }) => path), diagnostics, policies, from };
}

/** Leaves out each file that another includes, since alone it would lack what the other declares. */
function wholePolicies(sources: readonly Source[], from: SourceFiles): Compiled[] {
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

async function checkScripts(sources: Iterable<Source>, from: SourceFiles): Promise<Diagnostic[]> {
  const { checkScript } = await import("../rewrite/scripts.js");
  const found = [...sources].flatMap((source) => checkScript(source, from.read).diagnostics);
  return [
    ...new Map(found.map((each) => [`${each.span.source.path} ${each.span.start} ${each.message}`, each])).values(),
  ];
}
