import { existsSync, lstatSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { packageFile } from "../files/package.js";
import { fileError } from "../files/system-error.js";
import { writeWhole } from "../files/whole-file.js";
import { visible } from "../report/visible.js";
import { CbacoError } from "../source/error.js";
import { listed } from "../source/wording.js";
import { addHistoryOptions, type HistoryFlags, replayOptionsFrom } from "./history-options.js";
import { addExamples } from "./options.js";
import { withOutput } from "./streams.js";

interface InitOptions extends HistoryFlags {
  readonly from?: string[];
  readonly output?: string;
}

const POLICY = "policy.cbaco";
const STARTER = [POLICY, "history.json"];

export function register(program: Command): void {
  const command = program
    .command("init")
    .description("start a policy: a small example that works, or a draft from your log")
    .argument("[dir]", "the folder to write in", ".")
    .option("--from <log>", "describe this log or folder, and declare the names in it; repeatable", collect)
    .option("-o, --output <file>", "with --from, another name for the draft, or - for standard output")
    .allowExcessArguments()
    .action(init);
  addExamples(addHistoryOptions(command), "cbaco init ward", "cbaco init --from export.csv --map subject=employee");
}

function collect(path: string, earlier: string[] = []): string[] {
  return [...earlier, path];
}

async function init(_: string, options: InitOptions, { args }: Command): Promise<void> {
  // A shell puts all the files of `--from *.csv` but the first here.
  const logs = args.filter((path) => options.from && isFile(path));
  const [folder = ".", another] = args.filter((path) => !logs.includes(path));
  if (another !== undefined) {
    throw new CbacoError(`there is one folder to write in, but ${folder} and ${another} are given`, {
      hint: "put --from before each folder of logs",
    });
  }
  if (options.from) return draft([...options.from, ...logs], options.output ?? join(folder, POLICY), options);
  if (isFile(folder)) {
    throw new CbacoError(`${folder} is a file, not a folder to write in`, {
      hint: "to draft a policy from a log, put --from before it",
    });
  }
  if (Object.keys(options).length > 0) throw new CbacoError("these options apply only to a draft, which needs --from");
  const paths = STARTER.map((name) => join(folder, name));
  refuseExisting(paths, "name a new folder, as in `cbaco init example`");
  for (const name of STARTER) create(join(folder, name), readFileSync(packageFile("policies", "starter", name)));
  const next = [
    "cbaco check",
    "cbaco test",
    "cbaco query who-can delete service/search",
    "cbaco simulate history.json --fail-on inconclusive",
  ];
  await say(`Wrote ${listed(paths)}. ${folder === "." ? "Try" : "In that folder, try"}:`, next);
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

async function draft(logs: string[], path: string, flags: HistoryFlags): Promise<void> {
  if (path !== "-") refuseExisting([path], "give the draft another name with -o, or print it with `-o -`");
  const text = await (await import("./init-draft.js")).draftFrom(logs, replayOptionsFrom(flags));
  if (path === "-") return withOutput(undefined, (output) => output.write(text));
  create(path, text);
  await say(
    `Wrote ${path}. It permits nothing yet: add your rules, then run \`cbaco simulate --fail-on inconclusive\` on the log.`,
    [],
  );
}

function refuseExisting(paths: readonly string[], hint: string): void {
  for (const path of paths) {
    try {
      if (!lstatSync(path, { throwIfNoEntry: false })) continue;
    } catch (error) {
      throw fileError(error, "write", path);
    }
    throw new CbacoError(`${path} already exists, so nothing was written`, { hint });
  }
}

function create(path: string, content: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw fileError(error, "write", path);
  }
  writeWhole(path, content);
}

function say(heading: string, commands: readonly string[]): Promise<void> {
  const lines = [visible(heading), ...commands.map((command) => `  ${command}`)];
  return withOutput(undefined, (output) => output.write(`${lines.join("\n")}\n`));
}
