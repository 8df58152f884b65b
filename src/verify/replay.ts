// Plays what a search found through the real simulation. Only what breaks the property there is ever shown.
import { decideText } from "../analysis/decision.js";
import { grantFact, type Reason } from "../analysis/reasons.js";
import { formatTime } from "../history/time.js";
import type { Duty } from "../simulate/duty.js";
import type { EngineMaker } from "../simulate/engine.js";
import type { ChangeRecord } from "../simulate/records/records.js";
import { Simulation } from "../simulate/simulation.js";
import type { Dump } from "../simulate/store/store.js";
import { instantOf, isDate } from "../source/comparison.js";
import { MINUTE, SECOND } from "../source/dates/calendar.js";
import type { HistoryEvent, Value } from "../source/event.js";
import { readNumber } from "../source/number.js";
import type { EventPlan } from "./model/event.js";
import type { Start } from "./model/start.js";
import { type Fault, faultIn, type Property } from "./property.js";
import { schedule } from "./schedule.js";
import type { Path } from "./search/search.js";

/** What lies between two steps: the first of these with which the history works. */
const UNITS = [MINUTE, SECOND, 1];

/** An event, or a move of the clock alone. */
export interface HistoryStep {
  readonly time: number;
  readonly event: (HistoryEvent & { readonly attributes: ReadonlyMap<string, Value | readonly string[]> }) | undefined;
  /** The `permit` that grants the event. */
  readonly permit: Reason | undefined;
  readonly changes: readonly ChangeRecord[];
  /** The duties that it opened or settled, each with the state that it left it in. */
  readonly duties: readonly (readonly [Duty, Duty["state"]])[];
}

/** A history after which the property is broken. */
export interface History {
  readonly steps: readonly HistoryStep[];
  readonly events: number;
  readonly fault: Fault;
}

/** The real names for those of a model. */
export interface Names {
  spell(text: string): string;
  /** To choose from, where any will do. */
  readonly subjects: readonly string[];
  readonly resources: readonly string[];
}

export class Replayer {
  private dump: Dump | undefined;

  constructor(
    private readonly start: Start,
    private readonly anyEvent: boolean,
  ) {}

  /** A simulation in the state at the start. */
  fresh(engine?: EngineMaker): Simulation {
    const { simulation, hasHistory } = this.start;
    const { clock, engine: usual } = simulation.options;
    if (hasHistory) this.dump ??= simulation.dump();
    return new Simulation(simulation.policy, { clock, engine: engine ?? usual, keeps: "all", from: this.dump });
  }

  replay(path: Path<EventPlan>, names: Names, property: Property): History | undefined {
    const { start } = this;
    const place = start.state.policy.eventAttributes.findIndex(({ name }) => name === "time");
    const wanted = path.steps.map(({ move }) => {
      const time = move.event?.values[place];
      return typeof time === "string" && isDate(time) ? instantOf(time, start.clock) : undefined;
    });
    const first = start.hasHistory ? start.time : Math.min(start.time, ...wanted.map((time) => time ?? Infinity));
    for (const unit of UNITS) {
      const soonest = first + (start.hasHistory && unit > 1 ? unit : 0);
      const times = schedule(
        path,
        wanted.map((time) => Math.max(soonest, time ?? soonest)),
        unit,
      );
      const history =
        times &&
        this.play(
          path.steps.map(({ move }, at) => [times[at] as number, move.event]),
          names,
          property,
        );
      if (history) return history;
    }
    return undefined;
  }

  /** Stops as soon as the property is broken. */
  play(
    plans: readonly (readonly [number, EventPlan | undefined])[],
    names: Names,
    property: Property,
  ): History | undefined {
    const simulation = this.fresh();
    const steps: HistoryStep[] = [];
    for (const [time, plan] of plans) {
      for (const each of plan ? [undefined, plan] : [undefined]) {
        const step = this.take(simulation, time, each, names);
        if (!step) return undefined;
        if (each || step.changes.length + step.duties.length > 0) steps.push(step);
        const fault = faultIn(simulation, property);
        if (fault && steps.at(-1) !== step) steps.push(step);
        if (fault) return { steps, fault, events: steps.filter(({ event }) => event).length };
      }
    }
    return undefined;
  }

  /** Undefined if the event is no move, since it is not granted. */
  take(simulation: Simulation, time: number, plan: EventPlan | undefined, names: Names): HistoryStep | undefined {
    const { records } = simulation;
    const known = records.changes.length;
    const event = plan && this.eventOf(plan, time, simulation, names);
    const permit = event && permitOf(simulation, event);
    if (plan && !permit && !this.anyEvent) return undefined;
    if (event) simulation.feed(event);
    else simulation.advance(time);
    const duties = simulation.duties.touched.map((duty) => [duty, duty.state] as const);
    return { time, event, permit, changes: records.changes.slice(known), duties };
  }

  private eventOf(plan: EventPlan, time: number, simulation: Simulation, names: Names): HistoryStep["event"] {
    const { state, policy, store, options } = simulation;
    // As a reader would give it: a template can join a letter and an accent, and a list has no empty items.
    const spell = (text: string): string => names.spell(text).normalize();
    const action = spell(plan.action);
    const among = (chosen: string | null | undefined, all: readonly string[]): (string | undefined)[] =>
      chosen === null ? [undefined] : (chosen === undefined ? all : [chosen]).map(spell);
    const [subjects, resources] = [among(plan.subject, names.subjects), among(plan.resource, names.resources)];
    const isGranted = (who: string | undefined, what: string | undefined): boolean =>
      who !== undefined && what !== undefined && decideText(state, who, action, what) === "grant";
    const subject = subjects.find((who) => resources.some((what) => isGranted(who, what))) ?? subjects[0];
    const resource = resources.find((what) => isGranted(subject, what)) ?? resources[0];
    const fields: Record<string, Value | undefined> = {
      subject,
      action,
      resource,
      time: formatTime(time, options.clock.kind),
    };
    const attributes = new Map<string, Value | readonly string[]>();
    for (const [at, { name }] of policy.eventAttributes.entries()) {
      const value = plan.values[at];
      if (Object.hasOwn(fields, name) || value === undefined || value === null) continue;
      if (typeof value === "string") attributes.set(name, typed(spell(value)));
      else if (value.some(Boolean)) attributes.set(name, value.filter(Boolean).map(spell));
    }
    const all = policy.eventAttributes.map(({ name }) =>
      Object.hasOwn(fields, name) ? fields[name] : attributes.get(name),
    );
    return {
      ...{ number: store.counts.events + 1, time, subject, action, resource, attributes },
      values: all.map((value) => (typeof value === "object" ? undefined : value)),
      lists: all.map((value) => (typeof value === "object" ? value : undefined)),
      fields: new Map([...attributes].flatMap(([name, value]) => (typeof value === "object" ? [] : [[name, value]]))),
    };
  }
}

function permitOf({ state }: Simulation, { subject, action, resource }: HistoryEvent): Reason | undefined {
  if (subject === undefined || resource === undefined) return undefined;
  if (decideText(state, subject, action, resource) !== "grant") return undefined;
  const { principals, actions, resources, grants, membership } = state;
  const standing = membership.standing(principals.names.locate(subject));
  const covering = grants.permit.covering(actions.names.locate(action), resources.names.locate(resource));
  const permit = covering.find((grant) => grants.permit.reaches(grant, standing));
  return permit && { span: permit.origin.span, fact: grantFact(state, permit) };
}

/** A number or a boolean, if the text is just how one is written. */
function typed(text: string): Value {
  if (text === "true" || text === "false") return text === "true";
  const number = readNumber(text);
  return String(number) === text ? number : text;
}
