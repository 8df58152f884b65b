// What the search is given: moves that change facts, and a goal. It knows nothing of policies.
import { type Fact, type Formula, type Formulas, TRUE } from "./formula.js";

export interface Change {
  readonly fact: Fact;
  readonly value: boolean;
  /** Judged in the state before the move. */
  readonly when: Formula;
}

export interface Move<Event> {
  /** None for what the clock does, which adds nothing to the length of a history. */
  readonly event: Event | undefined;
  /** The fact whose timer brings the move about, as soon as it ends. A move of the clock with none may come at any time. */
  readonly expires?: Fact;
  readonly guard: Formula;
  /** Of two that set one fact, the later wins. */
  readonly changes: readonly Change[];
}

/** No formula in it is uncertain. */
export interface Problem<Event> {
  readonly formulas: Formulas;
  readonly moves: readonly Move<Event>[];
  readonly goal: Formula;
}

/** A problem with only what can matter to its goal. */
export interface Slice<Event> extends Problem<Event> {
  readonly facts: readonly Fact[];
}

/** Two moves with the same key do the same. */
export function keyOf({ event, expires, guard, changes }: Move<unknown>): string {
  let key = `${event === undefined ? (expires?.id ?? "clock") : ""} ${guard.id}`;
  for (const { fact, value, when } of changes.length > 1
    ? changes.toSorted((a, b) => a.fact.id - b.fact.id)
    : changes) {
    key += ` ${fact.id}${value ? "+" : "-"}${when.id}`;
  }
  return key;
}

/**
 * Finds the moves that can help towards a goal. A move that only takes away what the goal needs is in no shortest way
 * there, unless a timer forces it.
 */
export class Slicer<Event> {
  /** By the fact's id: the numbers of the moves that change it. */
  private readonly writers: number[][];
  /** By the formula's id, the fact's id and the move's number: the last slice that took it. */
  private readonly wanted: number[];
  private readonly taken: Int32Array;
  private readonly kept: Int32Array;
  private count = 0;

  constructor(private readonly problem: Problem<Event>) {
    const { formulas, moves } = problem;
    this.writers = new Array(formulas.factCount);
    this.wanted = new Array(formulas.size).fill(0);
    this.taken = new Int32Array(formulas.factCount);
    this.kept = new Int32Array(moves.length);
    moves.forEach(({ changes }, index) => {
      for (const { fact } of changes) {
        const writers = this.writers[fact.id] ?? [];
        if (writers.at(-1) !== index) writers.push(index);
        this.writers[fact.id] = writers;
      }
    });
  }

  /** Its facts come in the order of their distance from the goal. */
  slice(goal: Formula): Slice<Event> {
    const { formulas, moves } = this.problem;
    const { wanted, taken, kept } = this;
    const mark = ++this.count;
    const [queue, facts, numbers]: [Formula[], Fact[], number[]] = [[], [], []];
    const want = (formula: Formula): void => {
      if (wanted[formula.id] !== mark) queue.push(formula);
      wanted[formula.id] = mark;
    };
    const wantCondition = ({ fact, value, when }: Change): void => {
      if (when === TRUE) return;
      if (wanted[formulas.is(fact, value).id] === mark) want(when);
      if (wanted[formulas.is(fact, !value).id] === mark) want(formulas.not(when));
    };
    want(goal);
    for (const { parts, fact, value } of queue) {
      parts.forEach(want);
      if (!fact) continue;
      if (taken[fact.id] !== mark) facts.push(fact);
      taken[fact.id] = mark;
      if (fact.timer) want(formulas.is(fact, !value));
      for (const index of this.writers[fact.id] ?? []) {
        const { guard, changes, expires } = moves[index] as Move<Event>;
        if (kept[index] === mark) {
          for (const change of changes) if (change.fact === fact) wantCondition(change);
        } else if (expires || changes.some((change) => change.fact === fact && change.value === value)) {
          kept[index] = mark;
          numbers.push(index);
          want(guard);
          changes.forEach(wantCondition);
        }
      }
    }
    const isTaken = ({ fact }: Change): boolean => taken[fact.id] === mark;
    const trimmed = (move: Move<Event>): Move<Event> =>
      move.changes.every(isTaken) ? move : { ...move, changes: move.changes.filter(isTaken) };
    const inOrder = Array.from(Uint32Array.from(numbers).sort(), (index) => trimmed(moves[index] as Move<Event>));
    return { formulas, goal, facts, moves: inOrder };
  }
}
