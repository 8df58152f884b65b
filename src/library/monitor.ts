import type { Policy } from "../compile/policy.js";
import { NOTHING_READ } from "../history/resume/bookmark.js";
import { formatTime, plainClock } from "../history/time.js";
import { type ClockSettings, HistoryClock } from "../history/times/time-reader.js";
import { breachData, dutyData, faultData } from "../report/simulation/data.js";
import { fitToPolicy } from "../resume/policy-edits.js";
import { savedRun } from "../resume/saved-run.js";
import { parseState, type SavedRun, stateLines } from "../resume/state-format.js";
import { STATE_NAMES } from "../simulate/duty-states.js";
import type { EngineMaker } from "../simulate/engine.js";
import { type DutyRecord, dutyRecord } from "../simulate/records/ledger.js";
import { Simulation } from "../simulate/simulation.js";
import { zoneNamed } from "../source/dates/zone.js";
import { CbacoError } from "../source/error.js";
import type { Clock } from "../source/event.js";
import { listed, quoted } from "../source/wording.js";
import { withPlaces } from "./arguments.js";
import { namesAndValues, plainValue } from "./given-event.js";
import type { Duty, Monitor, MonitorOptions, Outcome, Time } from "./policy-types.js";
import { questionsOn } from "./questions.js";
import { verifyFrom } from "./verify.js";

/** Takes its kind of time from the first time that it is given. */
class CallersClock implements Clock {
  constructor(
    private own: Clock | undefined,
    readonly zone: string | undefined,
  ) {}

  /** Undefined before the first time. */
  get settings(): ClockSettings | undefined {
    return this.own && { kind: this.own.kind, options: { timezone: this.zone } };
  }

  get kind(): Clock["kind"] {
    return this.own?.kind ?? "seconds";
  }

  read(text: string, as?: "deadline" | "date"): number | undefined {
    return this.own?.read(text, as);
  }

  /** In microseconds. */
  timeOf(time: Time, earliest: number): number {
    const text = String(plainValue(time));
    const clock = this.own ?? this.clockFor(text);
    const read = clock.read(text);
    if (read === undefined) {
      throw new CbacoError(`${quoted(text)} is not a time of this history`, {
        hint: "give all times in seconds, or all as dates",
      });
    }
    if (read < earliest) {
      throw new CbacoError(`${quoted(text)} is before the monitor's time, ${formatTime(earliest, clock.kind)}`, {
        hint: "feed events in time order",
      });
    }
    this.own = clock;
    return read;
  }

  private clockFor(time: string): Clock {
    const kind = plainClock("seconds").read(time) === undefined ? "date" : "seconds";
    return this.zone === undefined ? plainClock(kind) : new HistoryClock({ kind, options: { timezone: this.zone } });
  }
}

/** A saved history keeps its zone, since its deadlines were counted in that. */
function clockOf(settings: ClockSettings | undefined, { timezone }: MonitorOptions): CallersClock {
  const saved = settings && new HistoryClock(settings);
  if (timezone !== undefined) {
    const { name } = zoneNamed(String(timezone), "`timezone`");
    if (saved && name !== zoneNamed(saved.zone ?? "UTC").name) {
      throw new CbacoError(`the saved state counts its days in ${quoted(saved.zone ?? "UTC")}`, {
        hint: "leave out `timezone`",
      });
    }
  }
  return new CallersClock(saved, saved ? saved.zone : timezone);
}

/** What `save` gave, fitted to the policy as it is now. */
function restored(policy: Policy, { state, drop = [] }: MonitorOptions): SavedRun | undefined {
  if (state === undefined) return undefined;
  if (typeof state !== "string" && !(state instanceof Uint8Array)) {
    throw new CbacoError("`state` must be what a monitor's `save` gave");
  }
  if (!Array.isArray(drop)) throw new CbacoError("`drop` must be a list of rules' names");
  const name = "the saved state";
  const saved = parseState(Buffer.from(state), name);
  const { held, waiting } = saved.reading.unjudged;
  if (held.length + waiting.length > 0) {
    throw new CbacoError(`${name} holds events that were not judged`, {
      hint: "run `cbaco simulate --state` once more, with no --lateness and no --now",
    });
  }
  const wording = { name, drop: (rules: readonly string[]): string => `\`drop: ${JSON.stringify(rules)}\`` };
  return { ...saved, store: fitToPolicy(policy, saved, drop, wording).store };
}

export function monitorOf(policy: Policy, engine: EngineMaker, options: MonitorOptions = {}): Monitor {
  const { keep: keeps = "all" } = options;
  if (keeps !== "all" && keeps !== "open") throw new CbacoError('`keep` must be "all" or "open"');
  const saved = withPlaces(() => restored(policy, options));
  const bookmark = saved?.reading ?? NOTHING_READ;
  const clock = clockOf(bookmark.clock, options);
  const simulation = withPlaces(() => new Simulation(policy, { clock, engine, keeps, from: saved?.store }));
  const { records } = simulation;
  // Those that fail before any event are for `checkPolicy` to tell.
  records.assertions.length = 0;
  let fed = bookmark.rows;
  const keptDuties = (state?: Duty["state"]): Iterable<DutyRecord> =>
    records.ledger?.duties(state) ??
    simulation.duties.all().flatMap((duty) => (state && duty.state !== state ? [] : dutyRecord(policy, duty)));
  /** The duties that a step opened or moved, and apart from those the ones that it made late. */
  const touchedBy = (step: () => void): Pick<Outcome, "duties" | "late"> => {
    const before = simulation.time;
    for (const found of [records.conflicts, records.breaches]) found.length = 0;
    withPlaces(step);
    const touched = simulation.duties.touched.map((duty) => dutyRecord(policy, duty));
    const data = (duty: DutyRecord): Duty => dutyData(duty, clock.kind);
    return {
      duties: touched.filter(({ lateEvent, deadline }) => !lateEvent || (deadline as number) >= before).map(data),
      late: touched.filter(({ lateEvent }) => lateEvent).map(data),
    };
  };
  return {
    ...questionsOn(() => simulation.state),
    verify: (options) => verifyFrom(policy, engine, simulation.time === -Infinity ? undefined : simulation, options),
    feed(given, options) {
      if (typeof given !== "object" || given === null) throw new CbacoError("an event must be an object");
      const event = {
        ...namesAndValues(given, policy, options),
        time: clock.timeOf(given.time, simulation.time),
        number: ++fed,
      };
      let decision: ReturnType<Simulation["feed"]>;
      const touched = touchedBy(() => {
        decision = simulation.feed(event);
      });
      return {
        decision: decision ?? null,
        ...touched,
        assertions: records.assertions.splice(0).map((fault) => faultData(fault, clock.kind)),
        breaches: records.breaches.map((breach) => breachData(breach, policy)),
      };
    },
    advance: (time) => touchedBy(() => simulation.advance(clock.timeOf(time, simulation.time))).duties,
    duties(state) {
      if (state !== undefined && !STATE_NAMES.includes(state)) {
        throw new CbacoError(`${quoted(String(state))} is not a state of a duty`, {
          hint: `the states are ${listed(STATE_NAMES.map(quoted))}`,
        });
      }
      return Array.from(keptDuties(state), (duty) => dutyData(duty, clock.kind));
    },
    summary: () => ({ ...simulation.summary() }),
    save() {
      const flags = options.timezone === undefined ? bookmark.flags : { ...bookmark.flags, timezone: clock.zone };
      const reading = { ...bookmark, flags, rows: fed, clock: bookmark.clock ?? clock.settings };
      return Buffer.concat([...stateLines(savedRun(simulation, reading, saved?.reminded ?? []))]).toString();
    },
  };
}
