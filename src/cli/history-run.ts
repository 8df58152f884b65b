import { type ReplayOptions, replayHistory } from "../history/replay.js";
import { plainClock } from "../history/time.js";
import type { Run } from "../report/simulation/wording.js";
import { doubtWarnings } from "../simulate/doubt-warnings.js";
import { type EngineWishes, engineFor } from "../simulate/engine-choice.js";
import type { Warning } from "../simulate/records/warnings.js";
import { Simulation, type SimulationOptions } from "../simulate/simulation.js";
import type { Doubt } from "../simulate/summary.js";
import { CbacoError } from "../source/error.js";
import type { Clock } from "../source/event.js";
import { counted, listed, quoted } from "../source/wording.js";
import { plainLog } from "../syntax/policy/log-description.js";
import { type HistoryFlags, replayOptionsFrom } from "./history-options.js";
import type { LoadedPolicy } from "./policy-options.js";
import { Progress } from "./progress.js";
import { tell } from "./streams.js";

export interface RunFlags extends HistoryFlags {
  readonly now?: string;
  readonly accept?: readonly Doubt[];
}

export interface RunSetup {
  /** A verdict is to be given, so a history with no event is an error: a failed export must not pass. */
  readonly audit?: boolean;
  readonly keeps: SimulationOptions["keeps"];
  readonly engine?: EngineWishes;
  /** Gives a fresh observer each time that the history is read from its start. */
  observer?(): SimulationOptions["observe"];
  readonly reading?: Partial<ReplayOptions>;
}

export interface FinishedRun extends Run {
  /** What was said on standard error, besides the warnings. */
  readonly notes: readonly string[];
}

/** Runs a policy over history files, or over no event at all, and says on standard error what the user should know. */
export async function runHistory(
  loaded: LoadedPolicy,
  paths: readonly string[],
  flags: RunFlags,
  setup: RunSetup,
): Promise<FinishedRun> {
  const { policy } = loaded;
  const { engine, inGraph } = await engineFor(loaded, setup.engine ?? {});
  if (inGraph && setup.engine?.tracker === "monitor") {
    tell({ severity: "note", message: "a `run` effect may look at events or duties, so the rewriting engine is used" });
  }
  const start = (clock: Clock): Simulation =>
    new Simulation(policy, {
      clock,
      engine,
      keeps: setup.keeps,
      now: nowOn(clock, flags.now),
      observe: setup.observer?.(),
    });
  const progress = new Progress();
  const reading = {
    ...replayOptionsFrom(flags),
    attributes: policy.eventAttributes,
    logs: policy.logs.map(plainLog),
    keepFields: inGraph,
    threads: true,
    onProgress: progress.update,
  };
  const read =
    paths.length === 0
      ? { sink: start(plainClock("seconds")), skipped: 0, notes: [], warnings: [] }
      : await replayHistory(paths, { ...reading, ...setup.reading }, start).finally(() => progress.end());
  const simulation = read.sink;
  simulation.finish();
  const { leftOut } = simulation;
  const notes = leftOut > 0 ? [...read.notes, `left out ${counted(leftOut, "event")} later than --now`] : read.notes;
  for (const message of notes) tell({ severity: "note", message });
  if (simulation.knowsNobody) throw strangersOnly(simulation.strangers(), loaded);
  simulation.addCounts(read);
  const summary = simulation.summary();
  if (setup.audit && summary.events + leftOut === 0) {
    throw new CbacoError(`there is nothing to check: ${listed(paths)} ${paths.length > 1 ? "have" : "has"} no event`);
  }
  const accepted = flags.accept ?? [];
  const all: Warning[] = [...read.warnings, ...doubtWarnings(simulation, summary), ...simulation.warnings.list()];
  const warnings = all.filter(({ count }) => !count || !accepted.includes(count));
  for (const warning of warnings) tell({ severity: "warning", ...warning });
  return { simulation, summary, accepted, policyPath: loaded.path, historyPaths: paths, notes, warnings };
}

function nowOn(clock: Clock, text: string | undefined): number | undefined {
  const now = text === undefined ? undefined : clock.read(text);
  if (text === undefined || now !== undefined) return now;
  const hint = clock.kind === "date" ? "dates, such as 2026-03-01T09:00:00Z" : "numbers of seconds";
  throw new CbacoError(`--now ${quoted(text)} is not a time of this history`, { hint: `its times are ${hint}` });
}

function strangersOnly(strangers: readonly string[], { path, policy }: LoadedPolicy): CbacoError {
  const { principal } = policy.names;
  const known = principal
    .ids()
    .slice(0, 3)
    .map((id) => quoted(principal.name(id)));
  const subjects = listed(strangers.slice(0, 3).map(quoted), 3, strangers.length);
  const has = known.length === 0 ? "it declares no principal" : `it knows ${listed(known, 3, principal.size)}`;
  return new CbacoError(`${path} knows none of the history's subjects: ${subjects}`, {
    hint: `${has}; declare the subjects as principals, or choose another column with \`--map subject=COLUMN\``,
  });
}
