import { existsSync } from "node:fs";
import type { Command } from "commander";
import { newBindingsToAbsentRoles } from "../analysis/diff/absent-roles.js";
import { differenceOf, isEmpty, type Version } from "../analysis/diff/difference.js";
import { compileOrRefuse } from "../compile/compile.js";
import type { SourceFiles } from "../compile/includes.js";
import { readingOnce } from "../compile/whole-policies.js";
import { DISK } from "../files/disk.js";
import { writeJson } from "../report/diff/json.js";
import { writeMarkdown } from "../report/diff/markdown.js";
import { writeText } from "../report/diff/text.js";
import type { DiffSettings } from "../report/diff/wording.js";
import { CbacoError } from "../source/error.js";
import { Source } from "../source/source.js";
import { listed, quoted } from "../source/wording.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { findPolicy, linked } from "./policy-options.js";
import { tell, withOutput } from "./streams.js";

const WRITERS = { text: writeText, json: writeJson, markdown: writeMarkdown };
const USAGE = "write `cbaco diff OLD NEW` or `cbaco diff --base GIT-REF [FILE]`";

interface Options extends OutputOptions<keyof typeof WRITERS> {
  readonly base?: string;
  readonly policy?: string;
  readonly all?: boolean;
}

interface Versions {
  readonly old: Version;
  readonly now: Version;
  readonly names: Omit<DiffSettings, "all">;
}

export function register(program: Command): void {
  const command = program
    .command("diff")
    .description("show who gains and loses which access and obligations between two versions of a policy")
    .usage("[options] OLD NEW | --base GIT-REF [FILE]")
    .argument("[files...]", "the old and the new policy; with --base, the one policy")
    .option("--base <ref>", "compare with the policy as it was at this branch, tag or commit")
    .option("-p, --policy <file>", "the policy, with --base")
    .option("--all", "show every row and every name")
    .action(diff);
  addOutputOptions(command, Object.keys(WRITERS));
  addExamples(command, "cbaco diff old.cbaco policy.cbaco", "cbaco diff --base origin/main --format markdown");
}

async function diff(files: string[], options: Options): Promise<void> {
  const given = options.policy === undefined ? files : [...files, options.policy];
  const { old, now, names } = options.base === undefined ? await onDisk(given) : await sinceCommit(options.base, given);
  const difference = await differenceOf(old, now);
  const unknown = newBindingsToAbsentRoles(old.policy, now.policy);
  if (unknown.length > 0) {
    tell({
      severity: "warning",
      message: `this does not show what is newly granted by ${listed(unknown.map(quoted))}, for want of the role`,
      hint: "import the cluster's roles into both versions",
    });
  }
  if (!isEmpty(difference)) process.exitCode = 1;
  const compared = { ...names, all: options.all ?? false };
  await withOutput(options.output, (output) => WRITERS[options.format](difference, compared, output));
}

async function onDisk(paths: readonly string[]): Promise<Versions> {
  const [old, now, extra] = paths;
  if (old === undefined || now === undefined || extra !== undefined) {
    throw new CbacoError("`diff` compares two policies", { hint: USAGE });
  }
  const names = { old, new: now, oldPrefix: "" };
  const load = (policy: string): Promise<Version> => versionOf(DISK.read(findPolicy({ policy })), DISK);
  return { old: await load(old), now: await load(now), names };
}

async function sinceCommit(ref: string, paths: readonly string[]): Promise<Versions> {
  if (paths.length > 1) throw new CbacoError("`--base` takes one policy", { hint: USAGE });
  const path = findPolicy({ policy: paths[0] });
  const commit = new (await import("../files/git-commit.js")).GitCommit(ref, path);
  const was = commit.find(path);
  const is = was && !existsSync(path) ? undefined : DISK.read(path);
  if (!was) tell({ severity: "note", message: `${path} did not exist at ${quoted(ref)}, so all that it says is new` });
  if (!is) tell({ severity: "note", message: `${path} no longer exists, so all that it said is gone` });
  const empty = new Source(path, "");
  const now = await versionOf(is ?? empty, DISK);
  const old = await versionOf(was ?? empty, readingOnce(commit)).catch((error: unknown) => {
    // The file on disk may well be mended, so say where the fault is.
    const inSource = error instanceof CbacoError && error.diagnostics.length > 0;
    throw inSource ? new CbacoError(`at ${quoted(ref)}, ${error.message}`, error) : error;
  });
  for (const outside of commit.outside) {
    tell({
      severity: "warning",
      message: `${outside} is outside the repository, so both versions use it as it is now`,
    });
  }
  return { old, now, names: { old: ref, new: path, oldPrefix: `${ref}:` } };
}

async function versionOf(source: Source, files: SourceFiles): Promise<Version> {
  const { policy } = await linked(source.path, compileOrRefuse(source, files), files);
  return { policy, files };
}
