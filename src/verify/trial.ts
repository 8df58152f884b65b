// The last resort, for what no model follows, such as a `run` effect or a sum: tries short histories in the real
// simulation, the shortest first. It can find a history, and never a proof.
import { SECOND } from "../source/dates/calendar.js";
import type { EventPlan } from "./model/event.js";
import type { Start } from "./model/start.js";
import { faultIn, type Property } from "./property.js";
import type { History, Names, Replayer } from "./replay.js";
import type { Budget } from "./search/budget.js";

/** What one event in a simulation of its own costs, in the budget's units, and what each name in the policy adds. */
const COST_OF_AN_EVENT = 200;
const COST_OF_A_NAME = 2;

export interface Trial {
  readonly start: Start;
  readonly replayer: Replayer;
  readonly events: readonly EventPlan[];
  readonly names: Names;
  readonly budget: Budget;
}

/** Goes on until the budget ends, or no history has at most `most` events. */
export function tryHistories(
  { start, replayer, events, names, budget }: Trial,
  property: Property,
  most: number,
): History | undefined {
  const { policy } = start.state;
  const timeOf = (step: number): number => start.time + step * SECOND;
  const cost =
    COST_OF_AN_EVENT + COST_OF_A_NAME * (names.subjects.length + names.resources.length + policy.grants.length);
  const histories: EventPlan[][] = [[]];
  for (const history of histories) {
    if (history.length >= most) break;
    const simulation = replayer.fresh();
    for (const [at, plan] of history.entries()) replayer.take(simulation, timeOf(at), plan, names);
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
      if (step.changes.length + step.duties.length + policy.lookBacks.length > 0) histories.push(longer);
      simulation.rollBack(mark);
    }
  }
  return undefined;
}
