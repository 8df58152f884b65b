import type { Policy } from "../compile/policy.js";
import { formatTime, plainClock } from "../history/time.js";
import { breachData, dutyData, faultData } from "../report/simulation/data.js";
import type { EngineMaker } from "../simulate/engine.js";
import { type DutyRecord, dutyRecord, type Ledger } from "../simulate/records/ledger.js";
import { Simulation } from "../simulate/simulation.js";
import { CbacoError } from "../source/error.js";
import type { Clock } from "../source/event.js";
import { quoted } from "../source/wording.js";
import { withPlaces } from "./arguments.js";
import { namesAndValues, plainValue } from "./given-event.js";
import type { Duty, Monitor, Outcome, Time } from "./policy-types.js";
import { questionsOn } from "./questions.js";
import { verifyFrom } from "./verify.js";

/** Takes its kind of time from the first time that it is given. */
class CallersClock implements Clock {
  private own: Clock | undefined;

  get kind(): Clock["kind"] {
    return this.own?.kind ?? "seconds";
  }

  read(text: string, as?: "deadline" | "date"): number | undefined {
    return this.own?.read(text, as);
  }

  /** In microseconds. */
  timeOf(time: Time, earliest: number): number {
    const text = String(plainValue(time));
    const clock = this.own ?? plainClock(plainClock("seconds").read(text) === undefined ? "date" : "seconds");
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
}

export function monitorOf(policy: Policy, engine: EngineMaker): Monitor {
  const clock = new CallersClock();
  const simulation = withPlaces(() => new Simulation(policy, { clock, engine, keeps: "all" }));
  const { records } = simulation;
  const ledger = records.ledger as Ledger;
  let fed = 0;
  /** The duties that a step opened or moved, and apart from those the ones that it made late. */
  const touchedBy = (step: () => void): Pick<Outcome, "duties" | "late"> => {
    const before = simulation.time;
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
      const [broken, breached] = [records.assertions.length, records.breaches.length];
      let decision: ReturnType<Simulation["feed"]>;
      const touched = touchedBy(() => {
        decision = simulation.feed(event);
      });
      return {
        decision: decision ?? null,
        ...touched,
        assertions: records.assertions.slice(broken).map((fault) => faultData(fault, clock.kind)),
        breaches: records.breaches.slice(breached).map((breach) => breachData(breach, policy)),
      };
    },
    advance: (time) => touchedBy(() => simulation.advance(clock.timeOf(time, simulation.time))).duties,
    duties: (state) => Array.from(ledger.duties(state), (duty) => dutyData(duty, clock.kind)),
    summary: () => ({ ...simulation.summary() }),
  };
}
