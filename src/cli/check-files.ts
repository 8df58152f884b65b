import { checkTogether } from "../analysis/checks/together.js";
import type { Compiled } from "../compile/compile.js";
import { readImported, type SourceFiles } from "../compile/includes.js";
import { readingOnce, wholePolicies } from "../compile/whole-policies.js";
import { DISK } from "../files/disk.js";
import type { Checked } from "../report/findings/checked.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { bySpan, type Source } from "../source/source.js";

export const SOURCE_ENDINGS = [".cbaco", ".strat", ".sty"];

export const STRATEGY_FILE = /\.(?:strat|sty)$/i;

export interface CheckedFiles extends Checked {
  readonly policies: readonly Compiled[];
  /** Gives the very sources that were checked. */
  readonly from: SourceFiles;
}

/** Checks policies and strategy files, with all that they include and use. */
export async function checkFiles(paths: readonly string[], store: SourceFiles = DISK): Promise<CheckedFiles> {
  const sources = new Map<string, Source>();
  const from = readingOnce(store, sources);
  const given = paths.map(from.read);
  const policies = wholePolicies(
    given.filter(({ path }) => !STRATEGY_FILE.test(path)),
    from,
  );
  const used = policies.flatMap(({ policy }) => policy.uses.map((use) => readImported(use, from)));
  const scripts = new Set(given.filter(({ path }) => STRATEGY_FILE.test(path)).concat(used));
  const found = checkTogether(policies).concat(scripts.size > 0 ? await checkScripts(scripts, from) : []);
  const files = [...sources.values()];
  return { files: files.map(({ path }) => path), diagnostics: found.sort(bySpan(files)), policies, from };
}

async function checkScripts(sources: Iterable<Source>, from: SourceFiles): Promise<Diagnostic[]> {
  const { checkScript } = await import("../rewrite/scripts.js");
  const found = [...sources].flatMap((source) => checkScript(source, from.read).diagnostics);
  return [
    ...new Map(found.map((each) => [`${each.span.source.path} ${each.span.start} ${each.message}`, each])).values(),
  ];
}
