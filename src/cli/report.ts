import type { Command } from "commander";
import { checkPolicy } from "../analysis/checks/check.js";
import { Digests } from "../files/digest.js";
import { DISK } from "../files/disk.js";
import { packageVersion } from "../files/package.js";
import { insteadOf } from "../history/rows/column-errors.js";
import type { AuditInput } from "../report/audit/audit.js";
import { auditPage } from "../report/audit/audit-page.js";
import { Recorder } from "../report/audit/recorder.js";
import { verdictWords } from "../report/simulation/verdict-words.js";
import { verdictOf } from "../simulate/summary.js";
import { CbacoError } from "../source/error.js";
import { quoted } from "../source/wording.js";
import { acceptOption, type Failure, failOnOption, fails } from "./fail-on.js";
import { addHistoryOptions, replayOptionsFrom } from "./history-options.js";
import { type RunFlags, runHistory } from "./history-run.js";
import { addExamples, noteMisleadingEnding, wholeNumber } from "./options.js";
import { addPolicyOption, type LoadedPolicy, loadPolicy, type PolicyOptions } from "./policy-options.js";
import { isTerminal, tell, withOutput } from "./streams.js";

interface Options extends PolicyOptions, RunFlags {
  readonly output?: string;
  readonly by?: readonly string[];
  readonly maxRows?: number;
  readonly maxSteps?: number;
  readonly failOn: readonly Failure[];
}

const USUAL_ROWS = 100_000;
/** Beyond this the page could outgrow the longest string that Node or a browser can hold. */
const MOST_ROWS = 1_000_000;

export function register(program: Command): void {
  const command = program
    .command("report")
    .description("replay a history, and write the audit as one HTML page")
    .argument("<history...>", "files or folders, as for simulate; - is standard input");
  addPolicyOption(command)
    .option("-o, --output <file>", "write the page to a file, whole or not at all")
    .option("--now <time>", "judge deadlines at this time, and leave out later events (default: the last event's)")
    .option("--by <attribute>", "also break each rule down by this column of the log; repeatable", addAttribute)
    .option("--max-rows <n>", `the most rows of each table; totals stay exact (default: ${USUAL_ROWS})`, wholeNumber)
    .option("--max-steps <n>", "stop a strategy that takes more steps on one event", wholeNumber)
    .addOption(failOnOption().default([], "none"))
    .addOption(acceptOption())
    .action(report);
  addHistoryOptions(command);
  addExamples(
    command,
    "cbaco report history.json -o report.html",
    "cbaco report log.csv --map subject=user --now 2026-04-01 -o march.html",
    "cbaco report log.csv --by department --timezone Europe/Rome -o report.html",
  );
}

function addAttribute(name: string, earlier: readonly string[] = []): string[] {
  return [...new Set([...earlier, name.normalize()])];
}

async function report(paths: string[], options: Options): Promise<void> {
  const { output, by = [], maxRows = USUAL_ROWS, maxSteps } = options;
  if (output === undefined && isTerminal(1))
    throw new CbacoError("the page needs a file", { hint: "add `-o report.html`" });
  if (maxRows > MOST_ROWS) {
    throw new CbacoError(`--max-rows can be at most ${MOST_ROWS}`, {
      hint: "`cbaco simulate --format json` lists every row",
    });
  }
  const digests = new Digests();
  const loaded = await loadPolicy(options, { ...DISK, read: digests.readSource });
  const tested = loaded.policy.eventAttributes;
  const attributes = [...tested, ...by.map((name) => ({ name, numeric: false, time: false, list: true }))];
  const chosen = by.map((name, at) => ({ name, at: tested.length + at }));
  let recorder!: Recorder;
  const run = await runHistory(loaded, paths, options, {
    audit: true,
    keeps: "all",
    engine: { maxSteps },
    reading: { tap: digests.tap, attributes },
    listener: (clock) => {
      recorder = new Recorder(loaded.policy, clock, maxRows, chosen);
      return recorder;
    },
    observer: () => recorder.observe,
  });
  const [unseen] = recorder.traits.unseenAttributes();
  if (unseen !== undefined) {
    throw new CbacoError(`--by: no event has the attribute ${quoted(unseen)}`, {
      hint: run.columns.has(unseen) ? "that column is empty in every event" : insteadOf(unseen, run.columns),
    });
  }
  const page = await auditPage({
    ...run,
    recorder,
    findings: checkPolicy({ policy: loaded.policy, diagnostics: [] }),
    inputs: inputsOf(loaded, digests),
    options: flagsOf({ ...options, policy: loaded.path }),
    version: packageVersion(),
  });
  if (fails(run, options.failOn)) process.exitCode = 1;
  await withOutput(output, ({ write }) => write(page));
  noteMisleadingEnding(output, ["html"]);
  const wrote = output === undefined || output === "-" ? "" : `wrote ${output}; `;
  tell({ severity: "note", message: `${wrote}verdict: ${verdictOf(run)} (${verdictWords(run)})` });
}

function inputsOf({ path, policy }: LoadedPolicy, digests: Digests): AuditInput[] {
  const parts = new Set(policy.files.map(({ source }) => source.path));
  const roleOf = (name: string): AuditInput["role"] =>
    name === path ? "policy" : parts.has(name) ? "include" : "script";
  return [
    ...[...digests.ofSources.values()].map((digest) => ({ ...digest, role: roleOf(digest.name) })),
    ...[...digests.ofInputs.values()].map((digest) => ({ ...digest, role: "history" as const })),
  ];
}

/** The flags that bear on the page, spelled in one way and one order however they were typed. */
function flagsOf(options: Options): string[][] {
  const { policy, now, maxRows, maxSteps, by = [] } = options;
  const accept = options.accept?.length ? options.accept.toSorted().join() : undefined;
  const { map = {}, ...reading } = replayOptionsFrom(options);
  const flags = Object.entries({ policy, now, maxRows, maxSteps, accept, ...reading }).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (value === undefined) return [];
    return [value === true ? [flag] : [flag, value === "\t" ? "tab" : String(value)]];
  });
  return [
    ...flags,
    ...by.map((name) => ["--by", name]),
    ...Object.entries(map)
      .sort()
      .map(([field, column]) => ["--map", `${field}=${column}`]),
  ];
}
