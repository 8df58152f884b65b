// What `cbaco check` does with its files: compiles each whole policy, and checks them together.
import type { Compiled } from "../../compile/compile.js";
import type { SourceFiles } from "../../compile/includes.js";
import { hasUses } from "../../compile/run-effects.js";
import { readingOnce, wholePolicies } from "../../compile/whole-policies.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { STRATEGY_FILE } from "../../source/endings.js";
import { bySpan, type Source } from "../../source/source.js";
import { checkTogether } from "./together.js";

/** What a run of `check` found. */
export interface Checked {
  /** The paths of all files that were read, those that others bring in too. */
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface CheckedFiles extends Checked {
  readonly policies: readonly Compiled[];
  /** Gives the very sources that were checked. */
  readonly from: SourceFiles;
}

/** Checks policies and strategy files, with all that they include and use. */
export async function checkFiles(paths: readonly string[], store: SourceFiles): Promise<CheckedFiles> {
  const sources = new Map<string, Source>();
  const from = readingOnce(store, sources);
  const given = paths.map(from.read);
  const scripts = given.filter(({ path }) => STRATEGY_FILE.test(path));
  const roots = given.filter(({ path }) => !STRATEGY_FILE.test(path));
  const policies = await Promise.all(wholePolicies(roots, from).map((compiled) => linked(compiled, from)));
  const found = checkTogether(policies);
  const more = scripts.length > 0 ? await checkScripts(scripts, from, found) : [];
  const files = [...sources.values()];
  return { files: files.map(({ path }) => path), diagnostics: found.concat(more).sort(bySpan(files)), policies, from };
}

/** Adds what is wrong in the strategy files that a policy uses, and in its `run` effects. */
async function linked(compiled: Compiled, from: SourceFiles): Promise<Compiled> {
  const { policy, diagnostics } = compiled;
  if (!hasUses(policy)) return compiled;
  const errors = (await import("../../compile/uses.js")).linkUses(policy, from).diagnostics;
  // A `use` that did not parse may be the one that defines a name.
  const unsure = new Set(
    diagnostics.some(({ code }) => code === "syntax") ? policy.files.map(({ source }) => source) : [],
  );
  return { policy, diagnostics: diagnostics.concat(unseen(errors, []).filter(({ span }) => !unsure.has(span.source))) };
}

async function checkScripts(
  sources: readonly Source[],
  from: SourceFiles,
  known: readonly Diagnostic[],
): Promise<Diagnostic[]> {
  const { checkScript } = await import("../../rewrite/scripts.js");
  return unseen(
    sources.flatMap((source) => checkScript(source, from.read).diagnostics),
    known,
  );
}

/** A strategy file has its errors once for each file that uses it. */
function unseen(errors: readonly Diagnostic[], known: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ span, message }: Diagnostic): string => `${span.source.path} ${span.start} ${message}`;
  const seen = new Set(known.map(keyOf));
  return errors.filter((error) => seen.size < seen.add(keyOf(error)).size);
}
