// `cbaco verify`: the shortest history that breaks the policy, or a proof that none does.
import { type Command, InvalidArgumentError } from "commander";
import { packageVersion } from "../files/package.js";
import { logChooser } from "../history/history-files.js";
import { formatTime } from "../history/time.js";
import { HistoryClock } from "../history/times/time-reader.js";
import type { Output } from "../report/output.js";
import { writeHistory, writeVerificationJson } from "../report/verification/data.js";
import { writeVerificationTests } from "../report/verification/tests.js";
import { writeVerificationText } from "../report/verification/text.js";
import { type Broken, nowOf } from "../report/verification/wording.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { engineFor } from "../simulate/engine-choice.js";
import { Simulation } from "../simulate/simulation.js";
import { CbacoError } from "../source/error.js";
import type { HistoryEvent } from "../source/event.js";
import { counted } from "../source/wording.js";
import { type Verification, verify } from "../verify/verify.js";
import { addHistoryOptions } from "./history-options.js";
import { type RunFlags, runHistory } from "./history-run.js";
import { addExamples, formatOption, isPage, type OutputOptions, wholeNumber } from "./options.js";
import { addPolicyOption, type LoadedPolicy, loadPolicy, type PolicyOptions } from "./policy-options.js";
import { Progress } from "./progress.js";
import { duration } from "./state-options.js";
import { tell, withOutput } from "./streams.js";

const FORMATS = ["text", "json", "test", "sarif", "github"] as const;

interface Options extends PolicyOptions, RunFlags, OutputOptions<(typeof FORMATS)[number]> {
  readonly history?: string[];
  readonly depth?: number;
  readonly timeout?: number;
  readonly allowBounded?: boolean;
  readonly anyEvent?: boolean;
  readonly trace?: string;
}

export function register(program: Command): void {
  const command = program
    .command("verify")
    .description("find the shortest history that breaks the policy, or prove that none does")
    .argument("[file]", "the policy (default: as other commands find it)");
  addPolicyOption(command)
    .option(
      "--history <file>",
      "start from the state after this history; repeatable",
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .option("--depth <n>", "try no history of more events", wholeNumber)
    .option("--timeout <duration>", "stop searching after this long, such as 30s or 5m", milliseconds)
    .option("--allow-bounded", "exit with 0 where neither a history nor a proof was found")
    .option("--any-event", "make every event a move, granted or not")
    .option(
      "--trace <file>",
      "write the first history's rule applications as JSON, or as a page if the name ends in .html",
    )
    .action(run);
  command
    .addOption(formatOption(FORMATS))
    .option("-o, --output <file>", "save the first history; for test, sarif and github, the report");
  addHistoryOptions(command);
  addExamples(command, "cbaco verify policy.cbaco -o attack.json", "cbaco verify --timeout 5m --format github");
}

function milliseconds(text: string): number {
  const microseconds = duration(text);
  if (microseconds === 0) throw new InvalidArgumentError("It must be above zero, such as 30s or 5m.");
  return microseconds / 1000;
}

async function run(file: string | undefined, options: Options): Promise<void> {
  if (file !== undefined && options.policy !== undefined) {
    throw new CbacoError("the policy is named twice", { hint: "a history to start from goes after `--history`" });
  }
  const loaded = await loadPolicy({ policy: file ?? options.policy });
  const before: HistoryEvent[] = [];
  const start = await startOf(loaded, options, before);
  const progress = new Progress();
  let verification: Verification;
  try {
    verification = verify(start, {
      ...options,
      onProgress: ({ span }, { states, cleared }) =>
        progress.show(() => {
          const ruledOut = cleared > 1 ? `, no history under ${counted(cleared, "event")}` : "";
          return `line ${span.source.locate(span.start).line}: ${counted(states, "state")}${ruledOut}`;
        }),
    });
  } finally {
    progress.end();
  }
  const fails = verification.verdicts.some(
    ({ result }) => result === "broken" || (result === "bounded" && !options.allowBounded),
  );
  if (fails) process.exitCode = 1;
  const savesHistory = options.format === "text" || options.format === "json";
  const saved = savesHistory ? options.output : undefined;
  for (const [path, isTrace] of [
    [saved, isPage(saved ?? "")],
    [options.trace, true],
  ] as const) {
    if (path === undefined) continue;
    const first = firstBroken(verification);
    if (!first) tell({ severity: "note", message: `no history was found, so ${path} was not written` });
    else if (isTrace) await draw(path, first, verification, loaded);
    else await save(path, first, verification, options);
  }
  if (saved === "-") return;
  await withOutput(savesHistory ? undefined : options.output, (output) => write(output, verification, before, options));
}

/** Fills `before` with the history's events, if the report needs them. */
async function startOf(loaded: LoadedPolicy, options: Options, before: HistoryEvent[]): Promise<Simulation> {
  if (!options.history) {
    const { engine } = await engineFor(loaded, {});
    const clock = new HistoryClock({ kind: "date", options: { timezone: options.timezone } });
    return new Simulation(loaded.policy, { clock, engine, keeps: "open" });
  }
  const observer = (): ((occurrence: { event: HistoryEvent }) => void) => {
    before.length = 0;
    return ({ event }) => void before.push(event);
  };
  const setup = { audit: true, keeps: "open", observer: options.format === "test" ? observer : undefined } as const;
  return (await runHistory(loaded, options.history, options, setup)).simulation;
}

async function write(
  output: Output,
  verification: Verification,
  before: HistoryEvent[],
  { format }: Options,
): Promise<void> {
  if (format === "text") writeVerificationText(output, verification);
  else if (format === "json") writeVerificationJson(output, verification);
  else if (format === "test") writeVerificationTests(output, verification, before);
  else {
    const { annotationsOf, VERIFY_RULES } = await import("../report/verification/annotations.js");
    const annotations = annotationsOf(verification);
    if (format === "github") (await import("../report/findings/github.js")).writeGithub(annotations, output);
    else (await import("../report/findings/sarif.js")).writeSarif(annotations, output, packageVersion(), VERIFY_RULES);
  }
}

/** A property that is broken from the start has no history to show, so it comes last. */
function firstBroken({ verdicts }: Verification): Broken | undefined {
  const broken = verdicts.filter((verdict) => verdict.result === "broken");
  return broken.find(({ history }) => history.steps.length > 0) ?? broken[0];
}

async function draw(
  path: string,
  { history, property }: Broken,
  { replayer }: Verification,
  loaded: LoadedPolicy,
): Promise<void> {
  const play = async (trace: () => TraceSink): Promise<void> => {
    const simulation = replayer.fresh((await engineFor(loaded, { trace })).engine);
    for (const { event, time } of history.steps) {
      if (event) simulation.feed(event);
      else simulation.advance(time);
    }
    simulation.finish();
  };
  if (isPage(path)) await (await import("./derivation-page.js")).withDerivationPage(path, property.name, play);
  else await (await import("./trace-file.js")).withTraceFile(path, play);
}

async function save(path: string, { history }: Broken, verification: Verification, options: Options): Promise<void> {
  await withOutput(path, (output) => {
    if (writeHistory(output, path, history, verification)) return;
    tell({ severity: "warning", message: "CSV changes a value of this history; to replay it, save it as JSON" });
  });
  const { clock, state } = verification.start;
  const now = nowOf(history);
  // A `log` whose glob fits the file would read other columns.
  const isDescribed = (await logChooser(state.policy.logs))(path).length > 0;
  if (isDescribed) {
    const message = `a \`log\` statement fits ${path}, so \`simulate\` will look for its columns there`;
    tell({
      severity: "warning",
      message,
      hint: "save it under a name that no `log` fits, or give `simulate` a --map for each field",
    });
  }
  if (now === undefined && !options.history) return;
  const flag = now === undefined ? "" : ` --now ${formatTime(now, clock.kind)}`;
  tell({
    severity: "note",
    message: `to replay it: cbaco simulate ${[...(options.history ?? []), path].join(" ")}${flag}`,
  });
}
