import type { Row } from "../analysis/relations.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Scheme } from "../compile/policy.js";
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

/** The duties of a run, as `dutyRows` takes them. */
export function* dutyCells(ledger: Ledger): Generator<Record<string, Row[number]>> {
  for (const { obligation, holder, action, resource, state, openedBy, settledBy, lateEvent } of ledger.duties()) {
    yield {
      obligation: obligation.name,
      holder: holder ?? null,
      action,
      resource,
      state,
      openedBy: openedBy?.number ?? null,
      settledBy: settledBy?.number ?? null,
      lateEvent: lateEvent?.number ?? null,
    };
  }
}
