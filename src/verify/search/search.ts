// Finds a way to the goal with the fewest events, or shows that there is none: slicing and the over-approximation
// first, and then A* over the states that are left, with principals that are alike counted as one.
import { Heap, type HeapItem } from "../../source/heap.js";
import type { Budget } from "./budget.js";
import { alternatives, FALSE, type Fact, type Formula } from "./formula.js";
import { Landmarks } from "./landmarks.js";
import { withoutImpossible } from "./pairs.js";
import { type Move, type Problem, type Slice, Slicer } from "./problem.js";
import { Symmetry } from "./symmetry.js";
import { Zone } from "./zone.js";

/** Simplifying goes on while a round leaves at most this share of the moves. */
const WORTH_ANOTHER_ROUND = 0.7;
/** The alternatives of a goal are searched one by one if their slices are small, or together at most so many times the whole. */
const SMALL_SLICE = 200;
const MOST_OVERLAP = 4;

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

export function shortestPath<Event>(problem: Problem<Event>, most: number, budget: Budget): Found<Event> {
  const whole = simplified(new Slicer(problem).slice(problem.goal), budget);
  const parts = split(whole, budget);
  let best: Found<Event> = "none";
  for (const part of parts) {
    const limit: number = typeof best === "string" ? most : best.events - 1;
    const found: Found<Event> = new Search(part, limit, budget, parts.length === 1).run();
    if (typeof found !== "string" || best === "none") best = found;
  }
  return best;
}

function simplified<Event>(given: Slice<Event>, budget: Budget): Slice<Event> {
  const problem = withoutImpossible(given, budget);
  const slice = new Slicer(problem).slice(problem.goal);
  const shrank = slice.moves.length > 0 && slice.moves.length <= WORTH_ANOTHER_ROUND * given.moves.length;
  return shrank ? simplified(slice, budget) : slice;
}

/** Where a goal's alternatives depend on different facts, their states add up instead of multiplying. */
function split<Event>(whole: Slice<Event>, budget: Budget): Slice<Event>[] {
  if (whole.goal === FALSE) return [];
  const slicer = new Slicer(whole);
  const parts: Slice<Event>[] = [];
  let large = 0;
  for (const goal of alternatives(whole.goal)) {
    const part = slicer.slice(goal);
    budget.spend(part.moves.length);
    if (part.moves.length > SMALL_SLICE) large += part.moves.length;
    if (part.facts.length === whole.facts.length || large > MOST_OVERLAP * whole.moves.length) return [whole];
    parts.push(part);
  }
  return parts;
}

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

class Search<Event> {
  private readonly open = new Heap<State<Event>>(
    (a, b) => (a.bound - b.bound || b.events - a.events || a.serial - b.serial) < 0,
  );
  private readonly seen = new Map<string, State<Event>[]>();
  private readonly symmetry: Symmetry<Event>;
  private readonly landmarks: Landmarks<Event>;
  /** The state that is being looked at, and what was worked out in it. */
  private flipped: ReadonlySet<Fact> = new Set();
  private readonly answers = new Map<Formula, boolean>();
  private serial = 0;

  constructor(
    private readonly slice: Slice<Event>,
    private readonly most: number,
    private readonly budget: Budget,
    /** Whether what it rules out is ruled out for the whole goal. */
    private readonly isWhole: boolean,
  ) {
    this.symmetry = new Symmetry(slice, budget);
    this.landmarks = new Landmarks(slice);
  }

  run(): Found<Event> {
    const { open, budget, landmarks } = this;
    const running = this.slice.facts.filter(({ initial, timer }) => initial && timer);
    this.add([], Zone.EMPTY.changed([], running, 0), 0, 0, undefined);
    for (let state = open.first; state; state = open.first) {
      if (this.isWhole) budget.cleared = Math.max(budget.cleared, state.bound);
      if (state.bound > this.most) return "too long";
      open.delete(state);
      budget.states++;
      this.flipped = new Set(state.flipped);
      this.answers.clear();
      if (this.holds(this.slice.goal) && state.zone.isSettled) return pathTo(state);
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
      let missing = formula.need;
      for (let at = 0; missing > 0 && missing <= parts.length - at; at++)
        if (this.holds(parts[at] as Formula)) missing--;
      answer = missing === 0;
      this.answers.set(formula, answer);
    }
    return answer;
  };

  private expand(state: State<Event>, estimate: number): void {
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
    const key = this.symmetry.keyOf(flipped);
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
