// What a model needs to know of the simulation that the search starts from.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { matchForm, type Values } from "../../compile/form.js";
import { fixedLength, type Period } from "../../compile/period.js";
import type { LookBack, Obligation } from "../../compile/policy.js";
import type { Simulation } from "../../simulate/simulation.js";
import type { Clock } from "../../source/event.js";
import { listsBy } from "../../source/multimap.js";
import { namedBy } from "./texts.js";

/** With no history, events begin on a Monday morning. */
const FIRST_TIME = Date.UTC(2026, 0, 5, 9) * 1000;

export interface PendingDuty {
  readonly obligation: Obligation;
  readonly values: Readonly<Values>;
  /** None while it is paused. */
  readonly deadline: number | undefined;
}

export class Start {
  readonly state: PolicyState;
  readonly clock: Clock;
  /** Whether a history led here. */
  readonly hasHistory: boolean;
  readonly time: number;
  readonly duties: readonly PendingDuty[];
  private readonly byObligation: ReadonlyMap<Obligation, PendingDuty[]>;

  /** The simulation must not be given any more events. */
  constructor(readonly simulation: Simulation) {
    this.state = simulation.state;
    this.clock = simulation.options.clock;
    this.hasHistory = simulation.time !== -Infinity;
    this.time = this.hasHistory ? simulation.time : FIRST_TIME;
    this.duties = simulation.duties.all().map(({ obligation, holder, resource, except, deadline }) => {
      const values: Values = [holder];
      matchForm({ ...obligation.resource, pattern: false }, resource, values);
      if (obligation.except !== undefined) values[obligation.except] = except;
      return { obligation, values, deadline };
    });
    this.byObligation = listsBy(this.duties, ({ obligation }) => obligation);
  }

  pending(obligation: Obligation): readonly PendingDuty[] {
    return this.byObligation.get(obligation) ?? [];
  }

  wasIssued(obligation: Obligation, holder: string): boolean {
    return this.simulation.duties.wasIssued(obligation, holder);
  }

  /** When a principal's own assignment ends: `Infinity` if never, and undefined if there is none. */
  endOfAssignment(principal: string, category: string): number | undefined {
    const { state } = this;
    const { text, pattern } = namedBy(principal);
    const link = state.membership.link(
      state.principals.names.find(text, pattern),
      state.categories.find(category),
      "own",
    );
    return link && Infinity;
  }

  /** Whether a look-back may remember something. */
  hasPast(_: LookBack): boolean {
    return this.hasHistory;
  }

  endOf(period: Period, time: number): number {
    return time + (fixedLength(period) ?? 0);
  }
}
