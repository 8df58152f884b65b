// The loop of `cbaco watch`: read, judge, print, save, sleep. A finding is printed before the state that knows of it
// is saved, so a run that is killed may repeat one, and cannot lose one.
import { setImmediate } from "node:timers/promises";
import { fileError, systemCode } from "../files/system-error.js";
import { writeAll } from "../files/whole-file.js";
import { logChooser } from "../history/history-files.js";
import { type Bookmark, loadEvents, NOTHING_READ, saveEvents } from "../history/resume/bookmark.js";
import { followLog } from "../history/resume/follow.js";
import { LiveHistory, type LiveSink, type Pace } from "../history/resume/live-history.js";
import { type ClockSettings, HistoryClock } from "../history/times/time-reader.js";
import { findingJson, findingText } from "../report/simulation/live.js";
import { doubtWords, verdictWords } from "../report/simulation/verdict-words.js";
import { eventWords, timeWords } from "../report/simulation/wording.js";
import { doubtHeldEvents, savedRun, summaryBefore, unbegunRun } from "../resume/saved-run.js";
import { type Finding, Watcher } from "../resume/watcher.js";
import type { EngineMaker } from "../simulate/engine.js";
import { Simulation } from "../simulate/simulation.js";
import { type Doubt, doubtsOf, type Summary, verdictOf } from "../simulate/summary.js";
import { SECOND } from "../source/dates/calendar.js";
import { CbacoError } from "../source/error.js";
import type { HistoryEvent } from "../source/event.js";
import { figure } from "../source/wording.js";
import { type Failure, fails } from "./fail-on.js";
import { concludedRun, noEvents, preparedRun, type RunFlags } from "./history-run.js";
import { type LoadedPolicy, loadPolicy, type PolicyOptions } from "./policy-options.js";
import { StateFile } from "./state-file.js";
import type { StateFlags } from "./state-options.js";
import { paintFor, tell } from "./streams.js";

export interface WatchFlags extends PolicyOptions, RunFlags, StateFlags {
  readonly format: "text" | "json";
  readonly clock: "wall" | "events";
  readonly lateness: number;
  readonly remind?: number;
  readonly maxSteps?: number;
  readonly failOn: readonly Failure[];
}

/** In milliseconds: how often a silent log is looked at, and the least time between two saves. */
const POLL = 500;
const BETWEEN_SAVES = 100;
/** A large state is saved less often, so that saving takes at most a tenth of the time. */
const WORK_FOR_EACH_SAVE = 10;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A count of seconds from here on, which is in 2001, is taken to be of those since 1970. */
const SINCE_1970 = 1e9 * SECOND;
/** These doubts are usual at first, and are told of only after so many events. */
const USUAL_AT_FIRST: readonly Doubt[] = ["neverOpened", "unseenAttributes", "unmatched"];
const FIRST_EVENTS = 1000;
/** Of the events that are out of order, the first few are named, and then the 100th, the 1,000th and so on. */
const NAMED_OUT_OF_ORDER = /^(?:\d|10+)$/;

export async function watch(path: string, flags: WatchFlags): Promise<void> {
  const loaded = await loadPolicy(flags);
  const { engine, reading } = await preparedRun(loaded, flags, { keeps: "open", engine: { maxSteps: flags.maxSteps } });
  const state = flags.state === undefined ? undefined : new StateFile(flags.state, loaded.policy, flags.drop ?? []);
  try {
    const bookmark = state?.saved?.reading ?? NOTHING_READ;
    const run = new LiveRun(path, loaded, engine, flags, state);
    const file = { name: path, logs: (await logChooser(reading.logs))(path), alone: true };
    await run.follow(new LiveHistory(file, { ...reading, bookmark, lateness: flags.lateness }, run));
  } finally {
    state?.release();
  }
}

class LiveRun implements LiveSink {
  /** None until an event has shown the log's kind of time. */
  private watcher: Watcher | undefined;
  private clock: HistoryClock | undefined;
  private earlier: Summary | undefined;
  private readonly bookmark: Bookmark;
  private readonly paint = paintFor(1);
  /** The wall clock's time when the log was last looked at, in microseconds. */
  private now = Date.now() * 1000;
  private unprinted = "";
  private uncounted = { skipped: 0, filtered: 0 };
  private readonly toldDoubts = new Set<Doubt>();
  private outOfOrder = 0;
  /** The count of changes at the last save, and when the next may be, in milliseconds. */
  private savedChanges = 0;
  private nextSave = 0;
  private stopped: "by a signal" | "by the reader" | undefined;
  private wake = (): void => {};

  constructor(
    private readonly path: string,
    private readonly loaded: LoadedPolicy,
    private readonly engine: EngineMaker,
    private readonly flags: WatchFlags,
    private readonly state: StateFile | undefined,
  ) {
    this.bookmark = state?.saved?.reading ?? NOTHING_READ;
    if (this.bookmark.clock) this.setClock(this.bookmark.clock);
    const time = state?.saved?.store.progress.time ?? this.bookmark.unjudged.held[0]?.time;
    if (time !== undefined) this.start(time);
  }

  async follow(history: LiveHistory): Promise<void> {
    const stop = (): void => {
      this.stopped ??= "by a signal";
      this.wake();
    };
    for (const signal of SIGNALS) process.on(signal, stop);
    try {
      for await (const pace of followLog(this.path, history, () => this.wake())) {
        this.watcher?.tick(this.now, pace === "caught up");
        this.print();
        await this.takeStock(history);
        if (this.stopped) break;
        await this.rest(pace, history);
        this.now = Date.now() * 1000;
      }
      // A state keeps the events that are held, since earlier ones may yet come.
      if (!this.stopped || !this.state) this.watcher?.finish();
      this.print();
      await this.save(history);
      this.conclude();
    } catch (error) {
      // What came before a bad row is still judged. Nothing is saved, so the next run comes to that row again.
      if (error instanceof CbacoError && !error.span) this.watcher?.finish();
      this.print();
      throw error;
    } finally {
      for (const signal of SIGNALS) process.off(signal, stop);
    }
  }

  setClock(settings: ClockSettings): void {
    this.clock ??= new HistoryClock(settings);
    this.clock.learn(settings);
  }

  take(event: HistoryEvent): void {
    (this.watcher ?? this.start(event.time)).take(event, this.now);
  }

  count({ skipped, filtered }: LiveRun["uncounted"]): void {
    this.uncounted = { skipped: this.uncounted.skipped + skipped, filtered: this.uncounted.filtered + filtered };
  }

  warn({ message, hint }: { readonly message: string; readonly hint?: string }): void {
    tell({ severity: "warning", message, hint });
  }

  /** @param time Some time of the history. */
  private start(time: number): Watcher {
    const { flags, bookmark } = this;
    const { policy } = this.loaded;
    const clock = this.clock as HistoryClock;
    const saved = this.state?.saved;
    const simulation = new Simulation(policy, { clock, engine: this.engine, keeps: "open", from: saved?.store });
    this.earlier = summaryBefore(simulation);
    for (const warning of doubtHeldEvents(simulation, bookmark)) this.warn(warning);
    const byWallClock = flags.clock === "wall" && (clock.kind === "date" || time >= SINCE_1970);
    if (flags.clock === "wall" && !byWallClock) {
      tell({ severity: "note", message: "the log's times are not dates, so deadlines pass only by its events" });
    }
    const options = {
      byWallClock,
      lateness: flags.lateness,
      remind: flags.remind,
      held: loadEvents(bookmark.unjudged, policy.eventAttributes).held,
      reminded: saved?.reminded ?? [],
      found: (finding: Finding): void => {
        this.unprinted +=
          flags.format === "json"
            ? findingJson(finding, policy, clock.kind)
            : findingText(finding, policy, clock.kind, this.paint);
      },
      outOfOrder: (event: HistoryEvent, judgedAt: number): void => {
        if (!NAMED_OUT_OF_ORDER.test(String(++this.outOfOrder)) || flags.accept?.includes("outOfOrder")) return;
        const [what, when] = [
          eventWords({ ...event, decision: undefined }, clock.kind),
          timeWords(judgedAt, clock.kind),
        ];
        const message = `out of order, and judged as if at ${when}: ${what} (outOfOrder: ${figure(this.outOfOrder)})`;
        this.warn({ message, hint: this.outOfOrder === 1 ? "a longer --lateness waits for such events" : undefined });
      },
    };
    this.watcher = new Watcher(simulation, options, this.now);
    return this.watcher;
  }

  private print(): void {
    const text = this.unprinted;
    this.unprinted = "";
    try {
      if (text !== "" && this.stopped !== "by the reader") writeAll(1, Buffer.from(text));
    } catch (error) {
      this.stopped = "by the reader";
      if (systemCode(error) !== "EPIPE") throw fileError(error, "write", "standard output");
    }
  }

  private changesIn(history: LiveHistory): number {
    return (this.watcher?.changes ?? 0) + history.changes;
  }

  /** The work whose cost grows with the state. */
  private async takeStock(history: LiveHistory): Promise<void> {
    const started = Date.now();
    const changes = this.changesIn(history);
    if (started < this.nextSave || changes === this.savedChanges) return;
    this.savedChanges = changes;
    await this.save(history);
    if (this.watcher) this.tellOfDoubts(this.watcher);
    this.nextSave = Date.now() + Math.max(BETWEEN_SAVES, (Date.now() - started) * (WORK_FOR_EACH_SAVE - 1));
  }

  private async save(history: LiveHistory): Promise<void> {
    const { watcher, state, bookmark } = this;
    const { policy } = this.loaded;
    watcher?.simulation.addCounts(this.uncounted);
    if (watcher) this.uncounted = { skipped: 0, filtered: 0 };
    // Findings that nobody could read must be found again.
    if (!state || this.stopped === "by the reader") return;
    if (!watcher) {
      // Even before the first event, the next run must know which rotated files are older than the history.
      const following = { ...bookmark.following, rotated: history.following.rotated };
      return state.save({ ...(state.saved ?? unbegunRun(policy)), reading: { ...bookmark, following } });
    }
    const unjudged = saveEvents({ held: watcher.held.list(), requests: history.requests }, policy.eventAttributes);
    await state.save(savedRun(watcher.simulation, { ...history.bookmark(), unjudged }, watcher.reminded));
  }

  /** A run with no end has no verdict, so each reason for doubt is told of when it first arises. */
  private tellOfDoubts({ simulation }: Watcher): void {
    const summary = simulation.summary();
    const early = summary.events < FIRST_EVENTS ? USUAL_AT_FIRST : [];
    const accepted = [...(this.flags.accept ?? []), ...this.toldDoubts, ...early, "outOfOrder" as const];
    const tally = { simulation, summary, earlier: this.earlier, accepted };
    const doubts = doubtsOf(tally);
    for (const doubt of doubts) this.toldDoubts.add(doubt);
    if (doubts.length > 0) for (const message of doubtWords(tally)) this.warn({ message });
  }

  /** Waits until there may be something to do. Even with more to read, it lets a signal through. */
  private async rest(pace: Pace, history: LiveHistory): Promise<void> {
    if (pace === "reading") return setImmediate();
    const tick = pace === "caught up" ? (this.watcher?.nextTick ?? Infinity) / 1000 - Date.now() : POLL;
    const save = this.changesIn(history) === this.savedChanges ? POLL : this.nextSave - Date.now();
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, Math.max(1, Math.min(POLL, save, Math.ceil(tick))));
      this.wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private conclude(): void {
    const { watcher, stopped, path, flags, earlier } = this;
    if (!watcher && !stopped) throw noEvents([path]);
    if (!watcher) return;
    const { simulation } = watcher;
    const ending = { notes: [], warnings: [], mayKnowSubjects: stopped !== undefined, earlier };
    const run = concludedRun(this.loaded, [path], flags, simulation, ending);
    tell({ severity: "note", message: `verdict: ${verdictOf(run)} (${verdictWords(run)})` });
    if (verdictOf(run) === "inconclusive") for (const message of doubtWords(run)) tell({ severity: "note", message });
    if (fails(run, flags.failOn)) process.exitCode = 1;
  }
}
