import type { Command } from "commander";
import { refuse } from "../compile/compile.js";
import { readingOnce, wholePolicies } from "../compile/whole-policies.js";
import { DISK } from "../files/disk.js";
import { sourcePaths } from "../files/source-paths.js";
import { writeJson } from "../report/tests/json.js";
import { writeJunit } from "../report/tests/junit.js";
import { failedIn } from "../report/tests/tested.js";
import { writeText } from "../report/tests/text.js";
import { Coverage } from "../simulate/testing/coverage.js";
import type { TestResult } from "../simulate/testing/result.js";
import { runSuites } from "../simulate/testing/suites.js";
import { CbacoError } from "../source/error.js";
import { counted, listed } from "../source/wording.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { type LoadedPolicy, linked } from "./policy-options.js";
import { tell, withOutput } from "./streams.js";

const WRITERS = { text: writeText, json: writeJson, junit: writeJunit };
const MOST_WARNINGS = 20;

interface Options extends OutputOptions<keyof typeof WRITERS> {
  readonly policy?: string;
  readonly coverage?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("test")
    .description("run the test blocks of policies")
    .argument("[paths...]", "files and folders (default: the current folder)")
    .option("-p, --policy <file>", "the policy")
    .option("--coverage", "list the statements that no test exercised")
    .action(test);
  addOutputOptions(command, Object.keys(WRITERS));
  addExamples(command, "cbaco test", "cbaco test policies --coverage", "cbaco test --format junit -o tests.xml");
}

async function test(given: string[], options: Options): Promise<void> {
  const named = options.policy === undefined ? given : [...given, options.policy];
  const places = named.length > 0 ? named : [process.env.CBACO_POLICY || "."];
  const files = readingOnce(DISK);
  const sources = sourcePaths(places, [".cbaco"]).map((path) => files.read(path));
  const policies: LoadedPolicy[] = [];
  for (const { policy, diagnostics } of wholePolicies(sources, files)) {
    const path = policy.files[0]?.source.path ?? "";
    // A file with no test may be part of a policy that was not named. One with a syntax error may have lost its tests.
    if (policy.tests.length > 0 || diagnostics.some(({ code }) => code === "syntax")) refuse(path, diagnostics);
    if (diagnostics.length === 0) policies.push(await linked(path, policy, files));
  }
  const coverage = options.coverage ? new Coverage() : undefined;
  const results = await runSuites(policies, coverage);
  if (results.length === 0) {
    const hint = 'write one, as in `test "nurses can read" { expect carla can read chart }`';
    throw new CbacoError(`found no test in ${listed(places)}`, { hint });
  }
  if (failedIn(results) > 0) process.exitCode = 1;
  warn(results);
  await withOutput(options.output, (output) => WRITERS[options.format]({ results, coverage }, output));
}

/** What is wrong with the policy itself comes up in every test, and is told once. */
function warn(results: readonly TestResult[]): void {
  const all = results.flatMap(({ warnings }) => warnings);
  const warnings = [...new Map(all.map((each) => [`${each.span?.start} ${each.message}`, each])).values()];
  for (const warning of warnings.slice(0, MOST_WARNINGS)) tell({ severity: "warning", ...warning });
  const more = warnings.length - MOST_WARNINGS;
  if (more > 0)
    tell({ severity: "note", message: `${counted(more, "more warning")}; \`--format json\` lists them all` });
}
