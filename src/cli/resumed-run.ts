// `simulate --state`: one run of many over a long history.
import { resolve } from "node:path";
import { loadEvents, NOTHING_READ, saveEvents } from "../history/resume/bookmark.js";
import { replayRest } from "../history/resume/replay-rest.js";
import { timeWords } from "../report/simulation/wording.js";
import { HeldRun } from "../resume/held-run.js";
import { doubtHeldEvents, savedRun, summaryBefore } from "../resume/saved-run.js";
import { Simulation } from "../simulate/simulation.js";
import type { Summary } from "../simulate/summary.js";
import { CbacoError } from "../source/error.js";
import type { Clock } from "../source/event.js";
import { counted } from "../source/wording.js";
import { concludedRun, type FinishedRun, nowOn, preparedRun, type RunFlags, type RunSetup } from "./history-run.js";
import type { LoadedPolicy } from "./policy-options.js";
import { Progress } from "./progress.js";
import { StateFile } from "./state-file.js";
import type { StateFlags } from "./state-options.js";

type Runner = (setup: RunSetup) => Promise<FinishedRun>;

/**
 * Holds the state file while `work` runs the history and `report` prints the result. The state is replaced last, so
 * whatever fails, the next run finds the same things again.
 */
export async function withState(
  loaded: LoadedPolicy,
  paths: readonly string[],
  flags: RunFlags & StateFlags & { readonly state: string; readonly output?: string; readonly trace?: string },
  work: (run: Runner) => Promise<FinishedRun>,
  report: (run: FinishedRun) => Promise<void>,
): Promise<void> {
  if ([flags.output, flags.trace].some((path) => path !== undefined && resolve(path) === resolve(flags.state))) {
    throw new CbacoError(`${flags.state} cannot be both the state and an output`);
  }
  const file = new StateFile(flags.state, loaded.policy, flags.drop ?? []);
  try {
    let bookmark = NOTHING_READ;
    const run = await work(async (setup) => {
      const resumed = await resumeHistory(loaded, paths, flags, setup, file);
      ({ bookmark } = resumed);
      return resumed.run;
    });
    await file.save(savedRun(run.simulation, bookmark, file.saved?.reminded ?? []), () => report(run));
  } finally {
    file.release();
  }
}

async function resumeHistory(
  loaded: LoadedPolicy,
  paths: readonly string[],
  flags: RunFlags & StateFlags,
  setup: RunSetup,
  { saved, path }: StateFile,
): Promise<{ run: FinishedRun; bookmark: typeof NOTHING_READ }> {
  const { policy } = loaded;
  const { engine, reading } = await preparedRun(loaded, flags, setup);
  const { lateness = 0 } = flags;
  const before = saved?.reading ?? NOTHING_READ;
  const keeps = setup.keeps === "all" ? "all" : "open";
  let earlier: Summary | undefined;
  const start = (clock: Clock): HeldRun => {
    const simulation = new Simulation(policy, { clock, engine, keeps, from: saved?.store });
    const now = nowOn(clock, flags.now);
    if (now !== undefined && now < simulation.time) {
      throw new CbacoError(`--now is before ${timeWords(simulation.time, clock.kind)}, which ${path} has reached`, {
        hint: "to look at an earlier time, run the history with no --state",
      });
    }
    earlier = summaryBefore(simulation);
    return new HeldRun(simulation, loadEvents(before.unjudged, reading.attributes).held, lateness, now);
  };
  const progress = new Progress();
  const options = { ...reading, onProgress: progress.update, bookmark: before, lateness, stateFile: saved && path };
  const read = await replayRest(paths, options, start).finally(() => progress.end());
  const { simulation } = read.sink;
  read.sink.finish();
  simulation.addCounts(read);
  const held = read.sink.held.list();
  const unjudged = saveEvents({ held, requests: read.requests }, reading.attributes);
  const count = held.length + unjudged.waiting.length;
  const notes = count > 0 ? [`${path} holds ${counted(count, "event")} that a later run will judge`] : [];
  const run = concludedRun(loaded, paths, flags, simulation, {
    notes: [...read.notes, ...notes],
    warnings: [...read.warnings, ...doubtHeldEvents(simulation, before)],
    columns: read.columns,
    unjudged: count,
    mustHaveEvents: true,
    mayKnowSubjects: held.some(({ subject }) => subject !== undefined && simulation.knows(subject)),
    earlier,
  });
  return { run: { ...run, held: count }, bookmark: { ...read.bookmark, unjudged } };
}
