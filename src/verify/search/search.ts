// A* over the states of a problem, with principals that are alike counted as one.
import { Heap, type HeapItem } from "../../source/heap.js";
import type { Budget } from "./budget.js";
import { atLeast, type Fact, type Formula } from "./formula.js";
import type { Landmarks } from "./landmarks.js";
import type { Move, Slice } from "./problem.js";
import { Symmetry } from "./symmetry.js";
import { Zone } from "./zone.js";

export interface Step<Event> {
  readonly move: Move<Event>;
  /** The timers that the move starts, and all that run after it. */
  readonly started: readonly Fact[];
  readonly running: readonly Fact[];
}

export interface Path<Event> {
  /** The timers that run at the start. */
  readonly running: readonly Fact[];
  readonly steps: readonly Step<Event>[];
  readonly events: number;
}

/** With "too long", no way has at most `most` events, and a longer one was not ruled out. */
export type Found<Event> = Path<Event> | "none" | "too long";

interface State<Event> extends HeapItem {
  /** The facts that differ from the start, in the order of their ids. */
  readonly flipped: readonly Fact[];
  readonly zone: Zone;
  readonly events: number;
  readonly from: { readonly state: State<Event>; readonly move: Move<Event>; readonly started: Fact[] } | undefined;
  readonly serial: number;
  /** No way to the goal through this state has fewer events. */
  bound: number;
}

export class Search<Event> {
  private readonly open = new Heap<State<Event>>(
    (a, b) => (a.bound - b.bound || b.events - a.events || a.serial - b.serial) < 0,
  );
  private readonly seen = new Map<string, State<Event>[]>();
  /** Worked out when the first state has successors. */
  private symmetry: Symmetry<Event> | undefined;
  /** The state that is being looked at, and what was worked out in it. */
  private flipped: ReadonlySet<Fact> = new Set();
  private readonly answers = new Map<Formula, boolean>();
  private serial = 0;

  constructor(
    private readonly slice: Slice<Event>,
    private readonly landmarks: Landmarks<Event>,
    private readonly most: number,
    private readonly budget: Budget,
    /** Whether what it rules out is ruled out for the whole goal. */
    private readonly isWhole: boolean,
  ) {}

  run(): Found<Event> {
    const { open, budget, landmarks } = this;
    const running = this.slice.facts.filter(({ initial, timer }) => initial && timer);
    const hasClock = this.slice.moves.some(({ event }) => event === undefined);
    this.add([], Zone.EMPTY.changed([], running, 0), 0, 0, undefined);
    for (let state = open.first; state; state = open.first) {
      if (this.isWhole) budget.cleared = Math.max(budget.cleared, state.bound);
      if (state.bound > this.most) return "too long";
      open.delete(state);
      budget.states++;
      budget.spend(4);
      this.flipped = new Set(state.flipped);
      this.answers.clear();
      if (this.holds(this.slice.goal) && state.zone.isSettled) return pathTo(state);
      if (state.events === state.bound && !hasClock) {
        state.bound++;
        open.add(state);
        continue;
      }
      // A state is estimated only when its turn comes, which for most is never.
      const estimate = landmarks.estimate(this.holds);
      budget.spend(1 + (landmarks.size * (estimate === Infinity ? 1 : estimate + 1)) / 32);
      if (state.events + estimate <= state.bound) this.expand(state, estimate);
      else if (estimate !== Infinity) {
        state.bound = state.events + estimate;
        open.add(state);
      }
    }
    return "none";
  }

  private readonly holds = (formula: Formula): boolean => {
    const { fact, value, parts } = formula;
    if (fact) return (fact.initial !== this.flipped.has(fact)) === value;
    let answer = this.answers.get(formula);
    if (answer === undefined) {
      answer = atLeast(formula.need, parts, this.holds);
      this.answers.set(formula, answer);
    }
    return answer;
  };

  private expand(state: State<Event>, estimate: number): void {
    this.symmetry ??= new Symmetry(this.slice, this.budget);
    const repeats = this.symmetry.repeatsIn(state.flipped);
    const beforeEvent = state.zone.beforeEvent();
    this.slice.moves.forEach((move, index) => {
      if (!this.holds(move.guard) || repeats(move)) return;
      const isEvent = move.event !== undefined;
      const waited = isEvent ? beforeEvent : state.zone.beforeClock(move.expires);
      if (!waited) return;
      const values = new Map<Fact, boolean>();
      for (const { fact, value, when } of move.changes) if (this.holds(when)) values.set(fact, value);
      const flipped = state.flipped.filter((fact) => !values.has(fact));
      const started: Fact[] = [];
      const stopped: Fact[] = [];
      for (const [fact, value] of values) {
        if (value !== fact.initial) flipped.push(fact);
        if (fact.timer) (value ? started : stopped).push(fact);
      }
      flipped.sort((a, b) => a.id - b.id);
      const zone = started.length + stopped.length > 0 ? waited.changed(stopped, started, isEvent ? 0 : 1) : waited;
      const events = state.events + Number(isEvent);
      // The sets of moves that the estimate found are all still to be used, but for the one that this move is in.
      const left = estimate - (isEvent ? (this.landmarks.free[index] as number) : 0);
      this.add(flipped, zone, events, Math.max(state.bound, events + left), { state, move, started });
    });
  }

  private add(flipped: Fact[], zone: Zone, events: number, bound: number, from: State<Event>["from"]): void {
    this.budget.spend(1 + zone.timers.length);
    const key = this.symmetry?.keyOf(flipped) ?? "";
    const known = this.seen.get(key) ?? [];
    if (known.some((other) => other.events <= events && other.zone.includes(zone))) return;
    const state = { flipped, zone, events, bound, from, serial: this.serial++, heapIndex: -1 };
    const outdone = known.filter((other) => events <= other.events && zone.includes(other.zone));
    for (const other of outdone) this.open.delete(other);
    this.seen.set(key, [...known.filter((other) => !outdone.includes(other)), state]);
    this.open.add(state);
  }
}

function pathTo<Event>(end: State<Event>): Path<Event> {
  const steps: Step<Event>[] = [];
  let state = end;
  for (; state.from; state = state.from.state) {
    steps.push({ move: state.from.move, started: state.from.started, running: state.zone.timers });
  }
  return { running: state.zone.timers, steps: steps.reverse(), events: end.events };
}
