import type { Changes } from "../../analysis/state/changes.js";
import type { Obligation, Reference } from "../../compile/policy.js";
import { Buckets } from "../buckets.js";
import { type Duty, isBound } from "../duty.js";
import type { DutyMove } from "../duty-states.js";
import type { RunContext, Tracker } from "../engine.js";
import type { Occurrence } from "../occurrence.js";
import { deadlineOf, dutyFor, membersFor, type Opening } from "../opening.js";
import { actualKey, bindReference, byScheme } from "../schemes/references.js";
import { FulfilmentIndex } from "./fulfilment-index.js";

type Holders = readonly (string | undefined)[];

const ANYONE: Holders = [undefined];

/** The fast path for the standard strategy: pending duties in indexes, and no event kept. */
export class Monitor implements Tracker {
  private readonly fulfilment: FulfilmentIndex;
  /** By obligation, then by the values that close a duty. */
  private readonly closable: readonly Buckets<string, Duty>[];
  private readonly openers: ReadonlyMap<number, readonly Obligation[]>;
  private readonly closers: ReadonlyMap<number, readonly Obligation[]>;
  /** The obligations with no `after`. */
  private readonly standing: readonly Obligation[];

  constructor(private readonly context: RunContext) {
    const { obligations } = context.state.policy;
    this.fulfilment = new FulfilmentIndex(context.state);
    this.closable = obligations.map(() => new Buckets());
    this.openers = byScheme(obligations, ({ after }) => after);
    this.closers = byScheme(obligations, ({ before }) => before);
    this.standing = obligations.filter(({ after }) => !after);
    for (const duty of context.duties.all()) this.index(duty);
  }

  start(): void {
    for (const obligation of this.standing) this.openOnce(obligation, this.holders({ obligation, values: [] }));
  }

  advance(time: number): void {
    const { duties } = this.context;
    for (let duty = duties.dueBefore(time); duty; duty = duties.dueBefore(time)) this.settle(duty, "expire");
  }

  step(occurrence: Occurrence, react: (() => Changes) | undefined): boolean {
    const { time } = occurrence.event;
    this.advance(time);
    const fulfilled = this.fulfilment.fulfilledBy(occurrence);
    if (fulfilled) for (const duty of fulfilled) this.settle(duty, "fulfil");
    if (occurrence.instances.length === 0) return true;
    if (this.closers.size > 0) this.close(occurrence);
    const openings = this.openings(occurrence);
    if (!react) {
      for (const opening of openings) this.open(opening, this.holders(opening), time);
      return true;
    }
    const before = openings.map((opening) => this.holders(opening));
    const changes = react();
    openings.forEach((opening, i) => {
      const holders = before[i] as Holders;
      this.open(opening, changes.isEmpty ? holders : [...new Set(holders.concat(this.holders(opening)))], time);
    });
    if (this.standing.length > 0) this.welcome(changes);
    return true;
  }

  private close({ instances }: Occurrence): void {
    for (const instance of instances) {
      for (const { index, before } of this.closers.get(instance.scheme) ?? []) {
        const closed: Duty[] = [];
        this.closable[index]?.collect(actualKey(before as Reference, instance), closed);
        for (const duty of closed) this.settle(duty, "close");
      }
    }
  }

  private openings({ instances }: Occurrence): Opening[] {
    const openings: Opening[] = [];
    for (const instance of instances) {
      for (const obligation of this.openers.get(instance.scheme) ?? []) {
        const values = bindReference(obligation.after as Reference, instance);
        if (values) openings.push({ obligation, values });
      }
    }
    return openings;
  }

  private holders(opening: Opening): Holders {
    return opening.obligation.holders === "any" ? ANYONE : membersFor(this.context.state, opening);
  }

  private open({ obligation, values }: Opening, holders: Holders, time: number): void {
    const deadline = deadlineOf(this.context.clock, obligation, values, time);
    for (const holder of holders) {
      if (deadline === undefined) this.context.duties.refuse(obligation, values[obligation.by as number] as string);
      else this.add(dutyFor(obligation, holder, values, deadline));
    }
  }

  /** Gives those who have just become members the duties that need no event. */
  private welcome({ moves, everything }: Changes): void {
    if (everything) this.start();
    const { state } = this.context;
    for (const { principal, kind } of moves) {
      const { text, pattern } = state.principals.names.get(principal);
      if (kind === "left" || pattern || !state.principals.names.has(principal)) continue;
      for (const obligation of this.standing) {
        if (obligation.holders === "each" && isBound(state, principal, obligation, []))
          this.openOnce(obligation, [text]);
      }
    }
  }

  private openOnce(obligation: Obligation, holders: Holders): void {
    for (const holder of holders) {
      if (!this.context.duties.wasIssued(obligation, holder)) this.add(dutyFor(obligation, holder, [], Infinity));
    }
  }

  private add(duty: Duty): void {
    this.index(duty);
    this.context.duties.open(duty);
  }

  private index(duty: Duty): void {
    this.fulfilment.add(duty);
    if (duty.obligation.before) this.closable[duty.obligation.index]?.add(duty.closing, duty);
  }

  private settle(duty: Duty, move: DutyMove): void {
    this.fulfilment.delete(duty);
    if (duty.obligation.before) this.closable[duty.obligation.index]?.delete(duty.closing, duty);
    this.context.duties.move(duty, move);
  }
}
