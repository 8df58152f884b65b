// The fast engine: it does what the standard rules do, with the duties in indexes and no event kept.
import type { Changes } from "../analysis/state/changes.js";
import type { Obligation, Reference } from "../compile/policy.js";
import { entry } from "../source/multimap.js";
import { Buckets } from "./buckets.js";
import { type Duty, isBound } from "./duty.js";
import type { DutyMove } from "./duty-states.js";
import type { RunContext, Tracker } from "./engine.js";
import type { Instance, Occurrence } from "./occurrence.js";
import { dutyFor, membersFor, Openers, type Opening } from "./opening.js";
import { actualKey, bindReference, byScheme, expectedKey } from "./schemes/references.js";

type Holders = readonly (string | undefined)[];

const NO_HOLDER: Holders = [undefined];

/** The clauses of an obligation that move its pending duties, in the order in which an event meets them. */
const CLAUSES: readonly { move: DutyMove; byAttempt: boolean; of(obligation: Obligation): Reference | undefined }[] = [
  { move: "cancel", byAttempt: false, of: ({ unless }) => unless },
  { move: "close", byAttempt: true, of: ({ before }) => before },
  { move: "resume", byAttempt: true, of: ({ paused }) => paused?.until },
  { move: "pause", byAttempt: false, of: ({ paused }) => paused?.from },
];

/** The pending duties that wait for one scheme in one kind of clause, by the values that its event must have. */
interface Waiting {
  readonly rank: number;
  readonly move: DutyMove;
  readonly byAttempt: boolean;
  /** One of their references. All have `_` in the same places. */
  readonly reference: Reference;
  readonly duties: Buckets<string, Duty>;
}

export class Monitor implements Tracker {
  /** By the obligation's index. */
  private readonly clausesOf: readonly (readonly { readonly reference: Reference; readonly waiting: Waiting }[])[];
  private readonly waitingByScheme: ReadonlyMap<number, readonly Waiting[]>;
  private readonly openers: Openers;
  /** The obligations with no `after`. */
  private readonly standing: readonly Obligation[];

  constructor(private readonly context: RunContext) {
    const { obligations } = context.state.policy;
    const all = new Map<string, Waiting>();
    this.clausesOf = obligations.map((obligation) =>
      CLAUSES.flatMap(({ move, byAttempt, of }, rank) => {
        const reference = of(obligation);
        if (!reference) return [];
        const shape = `${rank} ${reference.scheme} ${reference.arguments.map(Boolean)}`;
        return {
          reference,
          waiting: entry(all, shape, () => ({ rank, move, byAttempt, reference, duties: new Buckets() })),
        };
      }),
    );
    this.waitingByScheme = byScheme([...all.values()], ({ reference }) => reference);
    this.openers = new Openers(context.state);
    this.standing = obligations.filter((each) => !each.after && (context.share?.takes(each, []) ?? true));
    for (const duty of context.duties.all()) if (duty.state === "pending") this.index(duty, "add");
  }

  start(): void {
    for (const obligation of this.standing) this.openOnce(obligation, this.holders({ obligation, values: [] }));
  }

  advance(time: number, react?: () => Changes): void {
    const { duties } = this.context;
    for (let duty = duties.dueBefore(time); duty; duty = duties.dueBefore(time)) this.move(duty, "expire");
    if (react) this.openForNewcomers(react());
  }

  step(occurrence: Occurrence, react: (() => Changes) | undefined): boolean {
    const { event, instances } = occurrence;
    this.advance(event.time);
    const fulfilled = this.context.duties.fulfilledBy(occurrence);
    for (const duty of fulfilled) this.move(duty, duty.state === "pending" ? "fulfil" : "late");
    if (instances.length === 0) return true;
    if (this.waitingByScheme.size > 0) this.applyClauses(instances);
    const openings = this.openings(instances, react !== undefined);
    if (!react) {
      for (const opening of openings) this.open(opening, this.holders(opening), event.time);
      return true;
    }
    const before = openings.map((opening) => this.holders(opening));
    const changes = react();
    openings.forEach((opening, i) => {
      const holders = before[i] as Holders;
      this.open(opening, changes.isEmpty ? holders : [...new Set(holders.concat(this.holders(opening)))], event.time);
    });
    this.openForNewcomers(changes);
    return true;
  }

  private applyClauses(instances: readonly Instance[]): void {
    const met: { item: Waiting; instance: Instance }[] = [];
    for (const instance of instances) {
      for (const item of this.waitingByScheme.get(instance.scheme) ?? []) met.push({ item, instance });
    }
    if (met.length > 1) met.sort((a, b) => a.item.rank - b.item.rank);
    for (const { item, instance } of met) {
      const { move, reference } = item;
      if (instance.attempted && !item.byAttempt) continue;
      const duties: Duty[] = [];
      item.duties.collect(actualKey(reference, instance), duties);
      for (const duty of duties) {
        const isIdle = duty.paused ? move === "pause" : move === "resume";
        if (!isIdle) this.move(duty, move);
      }
    }
  }

  private openings(instances: readonly Instance[], membersMayChange: boolean): Opening[] {
    const openings: Opening[] = [];
    for (const instance of instances) {
      for (const obligation of this.openers.candidates(instance, membersMayChange)) {
        const values = bindReference(obligation.after as Reference, instance);
        if (values && (this.context.share?.takes(obligation, values) ?? true)) openings.push({ obligation, values });
      }
    }
    return openings;
  }

  private holders(opening: Opening): Holders {
    const { holders } = opening.obligation;
    return holders === "any" || holders === "anyone" ? NO_HOLDER : membersFor(this.context.state, opening);
  }

  private open({ obligation, values }: Opening, holders: Holders, time: number): void {
    if (holders.length === 0) return;
    const { duties } = this.context;
    const deadline = duties.deadlineOf(obligation, values, time);
    for (const holder of holders) {
      if (deadline === undefined) duties.refuse(obligation, values[obligation.by as number] as string);
      else this.add(dutyFor(obligation, holder, values, deadline, duties.needsValues(obligation)));
    }
  }

  /** Gives those who have just become members the duties that need no event. */
  private openForNewcomers({ moves, everything }: Changes): void {
    if (this.standing.length === 0) return;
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
      if (!this.context.duties.wasIssued(obligation, holder)) this.add(dutyFor(obligation, holder, [], Infinity, true));
    }
  }

  private add(duty: Duty): void {
    this.index(duty, "add");
    this.context.duties.open(duty);
  }

  private move(duty: Duty, move: DutyMove): void {
    const wasPending = duty.state === "pending";
    this.context.duties.move(duty, move);
    if (wasPending && duty.state !== "pending") this.index(duty, "delete");
  }

  private index(duty: Duty, change: "add" | "delete"): void {
    for (const { reference, waiting } of this.clausesOf[duty.obligation.index] ?? []) {
      waiting.duties[change](waiting.move === "close" ? duty.closing : expectedKey(reference, duty.values), duty);
    }
  }
}
