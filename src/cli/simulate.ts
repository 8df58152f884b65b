import { type Command, Option } from "commander";
import { readSource } from "../files/text-file.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { CbacoError } from "../source/error.js";
import type { Strategy } from "../syntax/strategy/script.js";
import { addHistoryOptions } from "./history-options.js";
import { type FinishedRun, type RunFlags, type RunSetup, runHistory } from "./history-run.js";
import { addExamples, isPage, wholeNumber } from "./options.js";
import { addPolicyOption, loadPolicy, type PolicyOptions } from "./policy-options.js";
import { addReportOptions, printReport, type ReportFlags } from "./simulation-report.js";
import { addStateOptions, type StateFlags } from "./state-options.js";

interface Options extends PolicyOptions, RunFlags, StateFlags, ReportFlags {
  readonly partial?: string;
  readonly engine: "auto" | "monitor" | "rewrite";
  readonly strategy?: string;
  readonly trace?: string;
  readonly maxSteps?: number;
}

export function register(program: Command): void {
  const command = program
    .command("simulate")
    .description("replay a history, and show which duties were met and which rules were broken")
    .argument(
      "<history...>",
      "files or folders of JSON, CSV, TSV, XES, .xlsx, Parquet or plain text, gzipped or not; - is standard input",
    );
  addReportOptions(addPolicyOption(command))
    .option("--now <time>", "judge deadlines at this time, and leave out later events (default: the last event's)")
    .addOption(
      new Option("--engine <engine>", "what tracks the duties").choices(["auto", "monitor", "rewrite"]).default("auto"),
    )
    .option("--strategy <file>", "run this strategy for each event, instead of the standard one")
    .option("--trace <file>", "write every rule application as JSON, or as a page if the name ends in .html")
    .option("--max-steps <n>", "stop a strategy that takes more steps on one event", wholeNumber)
    .addOption(
      new Option(
        "--partial <file>",
        "run one shard of `cbaco split`, and write its result for `cbaco merge`",
      ).conflicts([
        "engine",
        "strategy",
        "trace",
        "state",
        "output",
        "map",
        "timezone",
        "timeFormat",
        "attempts",
        "ties",
      ]),
    )
    .action(simulate);
  addStateOptions(
    command,
    new Option("--lateness <duration>", "leave the last events, such as 1h of them, to the next run"),
  );
  addHistoryOptions(command);
  addExamples(
    command,
    "cbaco simulate history.json",
    "cbaco simulate log.csv --map subject=user --summary --fail-on all",
    "cbaco simulate logs --state audit.state --lateness 1h",
  );
}

async function simulate(paths: string[], options: Options): Promise<void> {
  const { engine, maxSteps, state } = options;
  if (state === undefined && (options.lateness ?? options.drop) !== undefined) {
    throw new CbacoError(`${options.drop ? "--drop" : "--lateness"} needs --state`, {
      hint: "a single run sorts all its events, and keeps nothing",
    });
  }
  if (engine === "monitor" && (options.strategy ?? options.trace) !== undefined) {
    throw new CbacoError(`the monitor has no ${options.strategy ? "strategy to replace" : "steps to trace"}`, {
      hint: "leave out `--engine monitor`",
    });
  }
  const loaded = await loadPolicy(options);
  const { partial } = options;
  if (partial !== undefined)
    return (await import("./partial-run.js")).simulateShard(loaded, paths, { ...options, partial });
  const strategy = options.strategy === undefined ? undefined : await strategyIn(options.strategy);
  const tracker = engine === "auto" ? undefined : engine;
  const keeps = options.summary ? "totals" : "all";
  const work = async (run: (setup: RunSetup) => Promise<FinishedRun>): Promise<FinishedRun> => {
    const runWith = (trace?: () => TraceSink): Promise<FinishedRun> =>
      run({ audit: true, keeps, engine: { tracker, strategy, maxSteps, trace } });
    if (options.trace === undefined) return runWith();
    return isPage(options.trace)
      ? (await import("./derivation-page.js")).withDerivationPage(options.trace, paths.join(" "), runWith)
      : (await import("./trace-file.js")).withTraceFile(options.trace, runWith);
  };
  const report = (run: FinishedRun): Promise<void> => printReport(run, options);
  if (state === undefined) return report(await work((setup) => runHistory(loaded, paths, options, setup)));
  return (await import("./resumed-run.js")).withState(loaded, paths, { ...options, state }, work, report);
}

async function strategyIn(path: string): Promise<Strategy> {
  const { loadScript, mainOf } = await import("../rewrite/scripts.js");
  return mainOf(loadScript(readSource(path)), path);
}
