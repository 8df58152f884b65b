import { unusedFields } from "../compile/judges-access.js";
import { type ReplayOptions, replayHistory } from "../history/replay.js";
import { nearestColumn } from "../history/rows/column-errors.js";
import { plainClock } from "../history/time.js";
import type { Run } from "../report/simulation/wording.js";
import { doubtWarnings } from "../simulate/doubt-warnings.js";
import type { EngineMaker } from "../simulate/engine.js";
import { type EngineOptions, engineFor } from "../simulate/engine-choice.js";
import type { Warning } from "../simulate/records/warnings.js";
import { Simulation, type SimulationOptions } from "../simulate/simulation.js";
import { type Doubt, ownCounts } from "../simulate/summary.js";
import { CbacoError } from "../source/error.js";
import type { Clock } from "../source/event.js";
import { keepHeapSmall } from "../source/memory.js";
import { counted, listed, quoted } from "../source/wording.js";
import { plainLog } from "../syntax/policy/log-description.js";
import { spellAttribute } from "../syntax/policy/spelling.js";
import { type HistoryFlags, replayOptionsFrom } from "./history-options.js";
import type { LoadedPolicy } from "./policy-options.js";
import { Progress } from "./progress.js";
import { tell } from "./streams.js";

const LONG_HISTORY = 10_000;

export interface RunFlags extends HistoryFlags {
  readonly now?: string;
  readonly accept?: readonly Doubt[];
}

export interface RunSetup {
  /** A verdict is to be given, so a history with no event is an error: a failed export must not pass. */
  readonly audit?: boolean;
  readonly keeps: SimulationOptions["keeps"];
  readonly engine?: EngineOptions;
  /** Gives a fresh observer each time that the history is read from its start. */
  observer?(): SimulationOptions["observe"];
  /** The same for a listener. It is called first. */
  listener?(clock: Clock): SimulationOptions["listener"];
  readonly reading?: Partial<ReplayOptions>;
}

export interface FinishedRun extends Run {
  /** What was said on standard error, besides the warnings. */
  readonly notes: readonly string[];
  /** The first many of the history's, if this run has read its files. */
  readonly columns: ReadonlySet<string>;
}

/** Runs a policy over history files, or over no event at all, and says on standard error what the user should know. */
export async function runHistory(
  loaded: LoadedPolicy,
  paths: readonly string[],
  flags: RunFlags,
  setup: RunSetup,
): Promise<FinishedRun> {
  const { engine, reading } = await preparedRun(loaded, flags, setup);
  const start = (clock: Clock): Simulation =>
    new Simulation(loaded.policy, {
      clock,
      engine,
      keeps: setup.keeps,
      now: nowOn(clock, flags.now),
      listener: setup.listener?.(clock),
      observe: setup.observer?.(),
    });
  const progress = new Progress();
  const onProgress = (events: number, fraction?: number): void => {
    if (setup.keeps === "totals" && events > LONG_HISTORY) keepHeapSmall();
    progress.update(events, fraction);
  };
  const read =
    paths.length === 0
      ? { sink: start(plainClock("seconds")), skipped: 0, notes: [], warnings: [], columns: undefined }
      : await replayHistory(paths, { ...reading, onProgress }, start).finally(() => progress.end());
  const simulation = read.sink;
  simulation.finish();
  simulation.addCounts(read);
  return concludedRun(loaded, paths, flags, simulation, {
    notes: [...read.notes, ...leftOutNotes(simulation)],
    warnings: read.warnings,
    columns: read.columns,
    unjudged: simulation.leftOut,
    mustHaveEvents: setup.audit,
  });
}

export function leftOutNotes({ leftOut }: Simulation): string[] {
  return leftOut > 0 ? [`left out ${counted(leftOut, "event")} later than --now`] : [];
}

/** The engine for a run, and what it asks of the readers. */
export async function preparedRun(
  loaded: LoadedPolicy,
  flags: RunFlags,
  setup: RunSetup,
): Promise<{ engine: EngineMaker; reading: ReplayOptions }> {
  const { policy } = loaded;
  const { engine, inGraph } = await engineFor(loaded, setup.engine ?? {});
  if (inGraph && setup.engine?.tracker === "monitor") {
    tell({ severity: "note", message: "a `run` effect may look at events or duties, so the rewriting engine is used" });
  }
  const wanted = {
    attributes: policy.eventAttributes,
    unusedFields: unusedFields(policy),
    logs: policy.logs.map(plainLog),
    keepFields: inGraph,
  };
  return { engine, reading: { ...replayOptionsFrom(flags), ...wanted, threads: true, ...setup.reading } };
}

/** What is known of a run besides its simulation. */
interface Ending extends Pick<Run, "earlier" | "warnings"> {
  readonly notes: readonly string[];
  readonly columns?: ReadonlySet<string>;
  /** The events that were read and not judged. */
  readonly unjudged?: number;
  readonly mustHaveEvents?: boolean;
  /** Some event that was not judged has, or may yet have, a subject that the policy knows. */
  readonly mayKnowSubjects?: boolean;
}

/** Refuses a run that judged nothing, and says on standard error what the user should know of any other. */
export function concludedRun(
  loaded: LoadedPolicy,
  paths: readonly string[],
  flags: RunFlags,
  simulation: Simulation,
  ending: Ending,
): FinishedRun {
  const { notes, earlier, unjudged = 0, columns = new Set<string>() } = ending;
  for (const message of notes) tell({ severity: "note", message });
  if (simulation.knowsNobody && !ending.mayKnowSubjects) throw strangersOnly(simulation.strangers(), loaded);
  const summary = simulation.summary();
  if (ending.mustHaveEvents && summary.events + unjudged === 0) throw noEvents(paths);
  const accepted = flags.accept ?? [];
  const doubts = doubtWarnings(simulation, ownCounts({ summary, earlier }));
  const all: Warning[] = [...ending.warnings, ...doubts, ...simulation.warnings.list()];
  const warnings = all.filter(({ count }) => !count || !accepted.includes(count));
  for (const warning of warnings) tell({ severity: "warning", ...warning, hint: hintAmong(columns, warning) });
  const names = { policyPath: loaded.path, historyPaths: paths };
  return { simulation, summary, earlier, accepted, ...names, notes, warnings, columns };
}

/** Only standard error has the suggestion, since a report must be the same when it is merged from shards. */
function hintAmong(columns: ReadonlySet<string>, { attribute, hint }: Warning): string | undefined {
  if (attribute === undefined) return hint;
  if (columns.has(attribute)) return "the history has that column, but it is empty in every event";
  const near = nearestColumn(attribute, columns);
  return near === undefined ? hint : `did you mean ${quoted(spellAttribute(near))}?`;
}

export function noEvents(paths: readonly string[]): CbacoError {
  const names = listed(paths.map((path) => (path === "-" ? "standard input" : path)));
  return new CbacoError(`there is nothing to check: ${names} ${paths.length > 1 ? "have" : "has"} no event`);
}

export function nowOn(clock: Clock, text: string | undefined): number | undefined {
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
