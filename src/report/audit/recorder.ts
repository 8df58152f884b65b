import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Policy } from "../../compile/policy.js";
import type { EventRecord } from "../../simulate/duty.js";
import { eventRecord, type Occurrence } from "../../simulate/occurrence.js";
import { entry } from "../../source/multimap.js";
import { Evolution } from "./evolution.js";

/** Keeps what the page needs and the ledger does not: the first events, those that change the policy, and the changes. */
export class Recorder {
  readonly first: EventRecord[] = [];
  /** By number. */
  readonly changers = new Map<number, EventRecord>();
  readonly evolution: Evolution;
  /** Each distinct list of schemes that an event is an instance of, and by event number, which is its list. */
  private readonly schemeLists: (readonly number[])[] = [[]];
  private readonly schemeListPlaces = new Map<string, number>();
  private schemesByEvent = new Uint32Array(1 << 10);
  private previous: Occurrence | undefined;
  private version = -1;

  constructor(
    policy: Policy,
    readonly most: number,
  ) {
    this.evolution = new Evolution(policy);
  }

  readonly observe = (occurrence: Occurrence, state: PolicyState): void => {
    this.catchUp(state);
    this.previous = occurrence;
    if (this.first.length < this.most) this.first.push(eventRecord(occurrence));
    if (occurrence.instances.length > 0) this.noteSchemes(occurrence);
  };

  /** Sees what the previous event did. It is called once more after the last. */
  catchUp(state: PolicyState): void {
    if (state.version === this.version) return;
    this.version = state.version;
    if (!this.previous) return;
    const event = eventRecord(this.previous);
    this.changers.set(event.number, event);
    this.evolution.follow(state, event);
  }

  schemesOf({ number }: EventRecord): readonly number[] {
    return this.schemeLists[this.schemesByEvent[number] ?? 0] as readonly number[];
  }

  private noteSchemes({ event: { number }, instances }: Occurrence): void {
    if (number >= this.schemesByEvent.length) {
      const longer = new Uint32Array(2 * number);
      longer.set(this.schemesByEvent);
      this.schemesByEvent = longer;
    }
    const schemes = instances.map(({ scheme }) => scheme);
    this.schemesByEvent[number] = entry(
      this.schemeListPlaces,
      schemes.join(),
      () => this.schemeLists.push(schemes) - 1,
    );
  }
}
