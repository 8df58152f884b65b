// What the search is given: moves that change facts, and a goal. It knows nothing of policies.
import { append } from "../../source/multimap.js";
import type { Fact, Formula, Formulas } from "./formula.js";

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
  private readonly writers = new Map<Fact, number[]>();

  constructor(private readonly problem: Problem<Event>) {
    problem.moves.forEach(({ changes }, index) => {
      for (const { fact } of changes) if (this.writers.get(fact)?.at(-1) !== index) append(this.writers, fact, index);
    });
  }

  slice(goal: Formula): Slice<Event> {
    const { formulas, moves } = this.problem;
    const wanted = new Set([goal]);
    const facts = new Set<Fact>();
    const kept = new Set<number>();
    const wantCondition = ({ fact, value, when }: Change): void => {
      if (wanted.has(formulas.is(fact, value))) wanted.add(when);
      if (wanted.has(formulas.is(fact, !value))) wanted.add(formulas.not(when));
    };
    for (const { parts, fact, value } of wanted) {
      for (const part of parts) wanted.add(part);
      if (!fact) continue;
      facts.add(fact);
      if (fact.timer) wanted.add(formulas.is(fact, !value));
      for (const index of this.writers.get(fact) ?? []) {
        const { guard, changes, expires } = moves[index] as Move<Event>;
        const own = changes.filter((change) => change.fact === fact);
        if (kept.has(index)) own.forEach(wantCondition);
        else if (expires || own.some((change) => change.value === value)) {
          kept.add(index);
          wanted.add(guard);
          changes.forEach(wantCondition);
        }
      }
    }
    const trimmed = (move: Move<Event>): Move<Event> => {
      const changes = move.changes.filter(({ fact }) => facts.has(fact));
      return changes.length === move.changes.length ? move : { ...move, changes };
    };
    const inOrder = Array.from(Uint32Array.from(kept).sort(), (index) => trimmed(moves[index] as Move<Event>));
    return { formulas, goal, facts: [...facts], moves: inOrder };
  }
}
