// The last resorts, for what no model follows: histories are tried in the real simulation, the shortest first.
import type { Simulation } from "../simulate/simulation.js";
import { SECOND } from "../source/dates/calendar.js";
import type { EventPlan } from "./model/event.js";
import type { Start } from "./model/start.js";
import { faultIn, type Property } from "./property.js";
import type { History, HistoryStep, Names, Replayer } from "./replay.js";
import type { Budget } from "./search/budget.js";

/** What one event in a simulation of its own costs, in the budget's units, and what each name in the policy adds. */
const COST_OF_AN_EVENT = 200;
const COST_OF_A_NAME = 2;

export interface Trial {
  readonly start: Start;
  readonly replayer: Replayer;
  readonly names: Names;
  readonly budget: Budget;
}

/** Which histories to try. */
export interface Course {
  /** The events to try in a state. Undefined ends the trial. */
  eventsIn(simulation: Simulation): Iterable<EventPlan> | undefined;
  /** Whether the state after a step is worth going on from. */
  isNew(simulation: Simulation, step: HistoryStep): boolean;
  /** Told when none of its histories with so many events breaks the property. */
  onCleared?(events: number): void;
}

/** For a `run` effect or a sum: the same events in every state. It can find a history, and never a proof. */
export function courseOf(events: readonly EventPlan[]): Course {
  return {
    eventsIn: () => events,
    isNew: ({ policy }, { changes, duties }) => changes.length + duties.length + policy.lookBacks.length > 0,
  };
}

/** Gives "none" if no history of the course breaks the property, and "too long" if none with at most `most` events does. */
export function tryHistories(
  { start, replayer, names, budget }: Trial,
  course: Course,
  property: Property,
  most: number,
): History | "none" | "too long" | undefined {
  const { policy } = start.state;
  const timeOf = (step: number): number => start.time + step * SECOND;
  const cost =
    COST_OF_AN_EVENT + COST_OF_A_NAME * (names.subjects.length + names.resources.length + policy.grants.length);
  const histories: EventPlan[][] = [[]];
  for (const history of histories) {
    course.onCleared?.(history.length);
    if (history.length >= most) return "too long";
    budget.spend(cost);
    const simulation = replayer.fresh();
    for (const [at, plan] of history.entries()) replayer.take(simulation, timeOf(at), plan, names);
    const events = course.eventsIn(simulation);
    if (!events) return undefined;
    const mark = simulation.mark();
    for (const plan of events) {
      budget.spend(cost);
      const step = replayer.take(simulation, timeOf(history.length), plan, names);
      if (!step) continue;
      budget.states++;
      const longer = [...history, plan];
      if (faultIn(simulation, property))
        return replayer.play(
          longer.map((each, at) => [timeOf(at), each]),
          names,
          property,
        );
      if (course.isNew(simulation, step)) histories.push(longer);
      simulation.rollBack(mark);
    }
  }
  return "none";
}
