import type { Command } from "commander";
import { sourcePaths } from "../files/source-paths.js";
import { readSource, rewriteSource } from "../files/text-file.js";
import { visible } from "../report/visible.js";
import { CbacoError } from "../source/error.js";
import { counted } from "../source/wording.js";
import { addExamples } from "./options.js";
import { tell, withOutput } from "./streams.js";

export function register(program: Command): void {
  const command = program
    .command("fmt")
    .description("tidy the spacing of policies and strategy files")
    .argument("[paths...]", "files and folders (default: the current folder)")
    .option("--check", "change nothing, and exit with 1 if a file is not tidy")
    .action(format);
  addExamples(command, "cbaco fmt policy.cbaco", "cbaco fmt policies --check");
}

async function format(given: string[], { check }: { check?: boolean }): Promise<void> {
  const { formatSource } = await import("../syntax/format/format.js");
  const paths = sourcePaths(given.length > 0 ? given : ["."], [".cbaco", ".strat"]);
  const untidy: string[] = [];
  const failures: CbacoError[] = [];
  for (const path of paths) {
    try {
      const source = readSource(path);
      const text = formatSource(source);
      if (text === source.text) continue;
      if (!check) rewriteSource(source, text);
      untidy.push(path);
    } catch (error) {
      if (!(error instanceof CbacoError)) throw error;
      failures.push(error);
    }
  }
  if (check && untidy.length > 0) process.exitCode = 1;
  await withOutput(undefined, (output) => {
    for (const path of untidy) output.write(`${check ? "would format" : "formatted"} ${visible(path)}\n`);
    const tidy = paths.length - untidy.length - failures.length;
    if (tidy > 0) output.write(`${counted(tidy, "file")} already tidy\n`);
  });
  if (failures.length > 0) fail(failures);
}

function fail(failures: readonly CbacoError[]): never {
  if (failures.length === 1) throw failures[0];
  for (const { message, hint } of failures) tell({ severity: "error", message, hint });
  const diagnostics = failures.flatMap((failure) => failure.diagnostics);
  throw new CbacoError(`${counted(failures.length, "file")} could not be formatted`, { diagnostics });
}
