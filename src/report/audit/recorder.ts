// Follows a run, and keeps what the page needs and the simulation's records do not.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { judgesAccess } from "../../compile/judges-access.js";
import { NONE } from "../../compile/name-table.js";
import type { Never, Policy } from "../../compile/policy.js";
import type { Duty, EventRecord } from "../../simulate/duty.js";
import { eventRecord, type Occurrence } from "../../simulate/occurrence.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { RunListener } from "../../simulate/records/records.js";
import { DAY } from "../../source/dates/calendar.js";
import type { Clock } from "../../source/event.js";
import { checkMemory } from "../../source/memory.js";
import { entry } from "../../source/multimap.js";
import { Evolution } from "./evolution.js";
import type { Moment } from "./steps.js";
import { Times } from "./times.js";
import { type ChosenAttribute, TraitTable } from "./traits.js";

/** Each time that a `never` judged an event, as columns. */
interface Judgements {
  readonly rules: number[];
  readonly times: number[];
  readonly traits: number[];
  readonly areBreaches: boolean[];
}

export class Recorder implements RunListener {
  /** A policy with no category has no graph worth showing, and so no slider. */
  readonly hasGraph: boolean;
  /** The slider's events. */
  readonly first: EventRecord[] = [];
  /** The events that changed the policy, by number. */
  readonly changers = new Map<number, EventRecord>();
  readonly evolution: Evolution;
  readonly traits: TraitTable;
  /** The numbers of the traits of each duty, in the ledger's order, and of each breach, in the records'. */
  readonly dutyTraits: number[] = [];
  readonly breachTraits: number[] = [];
  readonly judgements: Judgements = { rules: [], times: [], traits: [], areBreaches: [] };
  /** Until an event with a time of day comes, it shows dates alone. */
  times: Times;
  /** Of the last event, or of the last duty that the clock opened. */
  lastTime: number | undefined;
  /** When the clock opened a duty, by the duty's place in the ledger. */
  private readonly clockOpenings = new Map<number, number>();
  private openedInStep = 0;
  /** Each distinct list of schemes that an event is an instance of. */
  private readonly schemeLists: (readonly number[])[] = [[]];
  private readonly schemeListPlaces = new Map<string, number>();
  /** Two cells for each event's number: its place in the history, and that of its list of schemes. */
  private byEvent = new Uint32Array(1 << 10);
  private count = 0;
  private current: Occurrence | undefined;
  private state: PolicyState | undefined;
  private version = -1;

  constructor(
    policy: Policy,
    { kind, zone = "UTC" }: Clock,
    readonly most: number,
    attributes: readonly ChosenAttribute[],
  ) {
    this.hasGraph = judgesAccess(policy);
    this.evolution = new Evolution(policy);
    this.traits = new TraitTable(attributes);
    this.times = new Times({ kind, zone, datesOnly: kind === "date" });
  }

  readonly observe = (occurrence: Occurrence, state: PolicyState): void => {
    const { event, instances } = occurrence;
    this.current = occurrence;
    this.state = state;
    this.lastTime = event.time;
    this.traits.see(event);
    const { style } = this.times;
    if (style.datesOnly && this.times.wall(event.time) % DAY !== 0)
      this.times = new Times({ ...style, datesOnly: false });
    if (2 * event.number >= this.byEvent.length) {
      const longer = new Uint32Array(4 * event.number);
      longer.set(this.byEvent);
      this.byEvent = longer;
    }
    this.byEvent[2 * event.number] = this.count++;
    if (!this.hasGraph) return;
    if (this.first.length < this.most) this.first.push(eventRecord(occurrence));
    if (instances.length === 0) return;
    const schemes = instances.map(({ scheme }) => scheme);
    const add = (): number => this.schemeLists.push(schemes) - 1;
    this.byEvent[2 * event.number + 1] = entry(this.schemeListPlaces, schemes.join(), add);
  };

  opened({ holder }: Duty, by: Occurrence | undefined, state: PolicyState): void {
    const person = holder ?? by?.event.subject;
    const principal = holder === undefined ? NONE : state.principals.names.locate(holder);
    // Only the event knows the groups that its log gives to the subject.
    const isByEvent = principal === NONE || (by?.event.groups !== undefined && by.event.subject === holder);
    const standing = isByEvent ? by?.standing : state.membership.standing(principal);
    this.openedInStep++;
    this.dutyTraits.push(this.traits.numberOf(person, standing, state, by?.event));
  }

  judged(rule: Never, { event, standing }: Occurrence, isBreach: boolean): void {
    const { rules, times, traits, areBreaches } = this.judgements;
    const number = this.traits.numberOf(event.subject, standing, this.state as PolicyState, event);
    rules.push(rule.index);
    times.push(event.time);
    traits.push(number);
    areBreaches.push(isBreach);
    if (isBreach) this.breachTraits.push(number);
    checkMemory("the events that the `never` rules judged", 0.1);
  }

  stepped(state: PolicyState, instant: number | undefined): void {
    const { current, openedInStep, dutyTraits } = this;
    this.current = undefined;
    this.openedInStep = 0;
    for (let back = 1; instant !== undefined && back <= openedInStep; back++) {
      this.clockOpenings.set(dutyTraits.length - back, instant);
      this.lastTime = instant;
    }
    if (state.version === this.version) return;
    this.version = state.version;
    const event = current && eventRecord(current);
    if (event) this.changers.set(event.number, event);
    const moment = event ?? (instant === undefined ? undefined : { time: instant });
    if (moment && this.hasGraph) this.evolution.follow(state, moment);
  }

  /** None if it opened at the start. `at` is its place in the ledger. */
  readonly openingOf = ({ openedBy }: DutyRecord, at: number): Moment | undefined => {
    const time = this.clockOpenings.get(at);
    return time === undefined ? openedBy : { time };
  };

  schemesOf({ number }: EventRecord): readonly number[] {
    return this.schemeLists[this.byEvent[2 * number + 1] ?? 0] as readonly number[];
  }

  /** The clock acts on an instant only after all of its events. */
  readonly inHistoryOrder = (a: Moment, b: Moment): number => a.time - b.time || this.placeOf(a) - this.placeOf(b);

  private placeOf({ number }: Moment): number {
    return number === undefined ? this.count : (this.byEvent[2 * number] as number);
  }
}
