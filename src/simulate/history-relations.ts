import type { Row } from "../analysis/relations.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Scheme } from "../compile/policy.js";
import type { DutyState } from "./duty-states.js";
import type { Occurrence } from "./occurrence.js";
import type { Ledger } from "./records/ledger.js";

/** The events' numbers in time order, and their schemes: ET and EI. */
export class EventRelations {
  private readonly numbers: number[] = [];
  private readonly instanceEvents: number[] = [];
  private readonly instanceSchemes: string[] = [];

  observe({ event, instances }: Occurrence, state: PolicyState): void {
    this.numbers.push(event.number);
    if (instances.length === 0) return;
    for (const scheme of [...new Set(instances.map((instance) => instance.scheme))].sort((a, b) => a - b)) {
      this.instanceEvents.push(event.number);
      this.instanceSchemes.push((state.policy.schemes[scheme] as Scheme).name);
    }
  }

  *instances(): Generator<Row> {
    for (const [i, event] of this.instanceEvents.entries()) yield [event, this.instanceSchemes[i] as string];
  }

  *intervals(): Generator<Row> {
    const { numbers } = this;
    for (const [i, earlier] of numbers.entries()) {
      for (let j = i + 1; j < numbers.length; j++) yield [earlier, numbers[j] as number];
    }
  }
}

/** DA, or with a state, FULFILLED, PENDING or VIOLATED. */
export function* dutyRows(ledger: Ledger, state?: DutyState): Generator<Row> {
  for (const { obligation, holder, action, resource, openedBy, settledBy } of ledger.duties(state)) {
    const row = [obligation.name, holder ?? null, action, resource, openedBy?.number ?? null];
    yield state === "fulfilled" ? [...row, settledBy?.number ?? null] : row;
  }
}
