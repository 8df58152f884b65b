// What a model needs to know of the simulation that the search starts from.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Period } from "../../compile/period.js";
import type { LookBack, Obligation } from "../../compile/policy.js";
import type { Duty } from "../../simulate/duty.js";
import { signatureOf } from "../../simulate/look-backs/look-backs.js";
import type { PastRow } from "../../simulate/look-backs/past-group.js";
import { Deadlines } from "../../simulate/periods/deadlines.js";
import { AssignmentEnds } from "../../simulate/reactions/assignment-ends.js";
import type { Simulation } from "../../simulate/simulation.js";
import type { Clock } from "../../source/event.js";
import { listsBy } from "../../source/multimap.js";
import { namedBy } from "./texts.js";

/** With no history, events begin on a Monday morning. */
const FIRST_TIME = Date.UTC(2026, 0, 5, 9) * 1000;

export class Start {
  readonly state: PolicyState;
  readonly clock: Clock;
  /** Whether a history led here. */
  readonly hasHistory: boolean;
  readonly time: number;
  readonly duties: readonly Duty[];
  private readonly ends: AssignmentEnds;
  private readonly deadlines: Deadlines;
  private readonly remembering: ReadonlyMap<string, PastRow[]>;
  private readonly byObligation: ReadonlyMap<Obligation, Duty[]>;

  /** The simulation must not be given any more events. */
  constructor(readonly simulation: Simulation) {
    this.state = simulation.state;
    this.clock = simulation.options.clock;
    this.hasHistory = simulation.time !== -Infinity;
    this.time = this.hasHistory ? simulation.time : FIRST_TIME;
    this.duties = simulation.duties.all().filter(({ state }) => state === "pending");
    this.ends = new AssignmentEnds(this.state, simulation.store);
    this.deadlines = new Deadlines(this.clock.zone);
    this.remembering = listsBy([...simulation.store.past.rows()], ({ lookBack }) => lookBack);
    this.byObligation = listsBy(this.duties, ({ obligation }) => obligation);
  }

  pending(obligation: Obligation): readonly Duty[] {
    return this.byObligation.get(obligation) ?? [];
  }

  wasIssued(obligation: Obligation, holder: string): boolean {
    return this.simulation.duties.wasIssued(obligation, holder);
  }

  /** When a principal's own assignment ends: `Infinity` if never, and undefined if there is none. */
  endOfAssignment(principal: string, category: string): number | undefined {
    const { state } = this;
    const { text, pattern } = namedBy(principal);
    const [who, where] = [state.principals.names.find(text, pattern), state.categories.find(category)];
    return state.membership.link(who, where, "own") && (this.ends.endOf(who, where) ?? Infinity);
  }

  /** Whether a look-back remembers something of the history. */
  hasPast(lookBack: LookBack): boolean {
    const signature = this.remembering.size > 0 ? signatureOf(lookBack) : "";
    return [...this.remembering.keys()].some((each) => each.includes(signature));
  }

  /** The events that it remembers, without those of its `since`. */
  pastOf(lookBack: LookBack): readonly PastRow[] {
    return this.remembering.get(signatureOf(lookBack)) ?? [];
  }

  endOf(period: Period, time: number): number {
    return this.deadlines.of(period)(time);
  }
}
