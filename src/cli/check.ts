import type { Command } from "commander";
import { checkPolicy } from "../analysis/checks/check.js";
import { compile } from "../compile/compile.js";
import { DISK } from "../files/disk.js";
import { sourcePaths } from "../files/source-paths.js";
import { countOf } from "../report/findings/checked.js";
import { writeGithub } from "../report/findings/github.js";
import { writeJson } from "../report/findings/json.js";
import { writeText } from "../report/findings/text.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { withOutput } from "./streams.js";

const WRITERS = { text: writeText, json: writeJson, github: writeGithub };

interface Options extends OutputOptions<keyof typeof WRITERS> {
  readonly policy?: string;
  readonly strict?: boolean;
  readonly all?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("find mistakes, conflicts and dead weight in policies and strategy files")
    .argument("[paths...]", "files and folders (default: the policy, as other commands find it)")
    .option("-p, --policy <file>", "the policy")
    .option("--strict", "exit with 1 on a warning too")
    .option("--all", "show every finding, however many there are of one kind")
    .action(check);
  addOutputOptions(command, Object.keys(WRITERS));
  addExamples(command, "cbaco check policy.cbaco", "cbaco check policies --strict --format github");
}

async function check(given: string[], options: Options): Promise<void> {
  const files = sourcePaths(given.length > 0 ? given : [options.policy ?? "policy.cbaco"], [".cbaco"]);
  const diagnostics = files.flatMap((path) => checkPolicy(compile(DISK.read(path), DISK)));
  if (countOf("error", diagnostics) > 0 || (options.strict && countOf("warning", diagnostics) > 0))
    process.exitCode = 1;
  await withOutput(options.output, (output) => WRITERS[options.format]({ files, diagnostics }, output, options.all));
}
