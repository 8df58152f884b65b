import type { Command } from "commander";
import type { Checked } from "../analysis/checks/check-files.js";
import { checkFiles } from "../analysis/checks/check-files.js";
import { DISK } from "../files/disk.js";
import { packageVersion } from "../files/package.js";
import { sourcePaths } from "../files/source-paths.js";
import { countOf, withSeverity } from "../report/findings/checked.js";
import { writeGithub } from "../report/findings/github.js";
import { writeJson } from "../report/findings/json.js";
import { writeText } from "../report/findings/text.js";
import type { Output } from "../report/output.js";
import { GRAPH_FILE, LOG_FILE, SOURCE_ENDINGS } from "../source/endings.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { addGraphOption, addPolicyOption, findPolicy, type GraphOptions } from "./policy-options.js";
import { tell, withOutput } from "./streams.js";

const FORMATS = ["text", "json", "sarif", "github"] as const;

interface Options extends OutputOptions<(typeof FORMATS)[number]>, GraphOptions {
  readonly strict?: boolean;
  readonly fix?: boolean;
  readonly all?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("find mistakes, conflicts and needless statements in policies and strategy files")
    .argument("[paths...]", "files and folders (default: the policy, as other commands find it)")
    .option("--strict", "exit with 1 on a warning too")
    .option("--fix", "remove redundant and duplicate edges, then report what is left")
    .option("--all", "show every finding, however many there are of one kind")
    .action(check);
  addOutputOptions(addGraphOption(addPolicyOption(command)), FORMATS);
  addExamples(command, "cbaco check policy.cbaco --fix", "cbaco check policies --strict --format github");
}

async function check(given: string[], options: Options): Promise<void> {
  const namesGraph = [...given, options.policy ?? ""].some((path) => GRAPH_FILE.test(path));
  const checked =
    namesGraph || options.graph !== undefined
      ? await (await import("./check-graph.js")).checkGraph(given, options)
      : await checkSources(given, options);
  const { diagnostics } = checked;
  if (countOf("error", diagnostics) + (options.strict ? countOf("warning", diagnostics) : 0) > 0) process.exitCode = 1;
  await withOutput(options.output, (output) => write(checked, output, options));
  const log = given.find((path) => LOG_FILE.test(path));
  if (log) tell({ severity: "note", message: `${log} was read as a policy`, hint: "`cbaco simulate` audits a log" });
}

async function checkSources(given: string[], options: Options): Promise<Checked> {
  const named = given.length === 0 || options.policy !== undefined ? [findPolicy(options), ...given] : given;
  const paths = sourcePaths(named, SOURCE_ENDINGS);
  let checked = await checkFiles(paths, DISK);
  if (options.fix && (await import("./check-fix.js")).fixFiles(checked)) checked = await checkFiles(paths, DISK);
  for (const { policy, diagnostics: errors } of checked.policies) {
    if (errors.length > 0 || policy.files.some(({ statements }) => statements.length > 0)) continue;
    tell({ severity: "note", message: `${policy.files[0]?.source.path} has no statements` });
  }
  return checked;
}

async function write(checked: Checked, output: Output, { format, all }: Options): Promise<void> {
  if (format === "text") writeText(checked, output, all);
  else if (format === "json") writeJson(checked, output);
  else if (format === "github") writeGithub(checked.diagnostics.map(withSeverity), output);
  else {
    const [{ writeSarif }, { readManual }] = await Promise.all([
      import("../report/findings/sarif.js"),
      import("./explain.js"),
    ]);
    writeSarif(checked.diagnostics.map(withSeverity), output, packageVersion(), readManual().map(withSeverity));
  }
}
