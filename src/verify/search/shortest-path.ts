// Finds a way to the goal with the fewest events, or shows that there is none. All that is cheap comes before the search
// of states: slicing, the over-approximation, taking the goal's alternatives apart, and trying a few principals alone.
import type { Budget } from "./budget.js";
import { alternatives, FALSE } from "./formula.js";
import { Landmarks } from "./landmarks.js";
import { withoutImpossible } from "./pairs.js";
import { type Problem, type Slice, Slicer } from "./problem.js";
import { type Found, type Path, Search } from "./search.js";

/** Simplifying goes on while a round leaves at most this share of the moves. */
const WORTH_ANOTHER_ROUND = 0.5;
/** Pairs of facts cost their square, so many are followed only if a search with few does not soon end. */
const [FEW_FACTS, MANY_FACTS] = [32, 1024];
/** What "soon" is, in the budget's units. */
const [LEAST_ATTEMPT, ATTEMPT_FOR_A_MOVE] = [100_000, 12];
/** A problem with up to so many moves is small. */
const SMALL = 200;
/** The alternatives of a goal are searched one by one if those that are not small are at most so many times the whole. */
const MOST_OVERLAP = 2;

/**
 * @param onPath Given if the problem covers every history, and then what is ruled out counts as cleared. It is told of
 * each way that is the shortest so far, since a limit may end the search before it is sure.
 */
export function shortestPath<Event>(
  problem: Problem<Event>,
  most: number,
  budget: Budget,
  onPath?: (path: Path<Event>) => void,
): Found<Event> {
  let best: Path<Event> | undefined;
  const limit = (): number => (best ? best.events - 1 : most);
  const note = (found: Found<Event> | undefined): void => {
    if (typeof found !== "object") return;
    best = found;
    onPath?.(found);
  };
  const search = (whole: Slice<Event>): Found<Event> => {
    const parts = split(whole, budget);
    let isCutShort = false;
    for (const part of parts) {
      const landmarks = new Landmarks(part);
      if (!best) note(amongFew(part, landmarks, most, budget));
      const found = new Search(part, landmarks, limit(), budget, parts.length === 1 && onPath !== undefined).run();
      note(found);
      isCutShort ||= found === "too long";
    }
    return best ?? (isCutShort ? "too long" : "none");
  };
  const whole = simplified(problem, FEW_FACTS, budget);
  const soon = whole.facts.length > FEW_FACTS ? effortFor(whole) : Infinity;
  return budget.attempt(soon, () => search(whole)) ?? search(simplified(whole, MANY_FACTS, budget));
}

function effortFor({ moves }: Problem<unknown>): number {
  return LEAST_ATTEMPT + ATTEMPT_FOR_A_MOVE * moves.length;
}

function simplified<Event>(problem: Problem<Event>, tableSize: number, budget: Budget): Slice<Event> {
  for (let slice = new Slicer(problem).slice(problem.goal); ; ) {
    const before = slice.moves.length;
    const possible = withoutImpossible(slice, tableSize, budget);
    slice = new Slicer(possible).slice(possible.goal);
    if (slice.moves.length === 0 || slice.moves.length > WORTH_ANOTHER_ROUND * before) return slice;
  }
}

/** Where a goal's alternatives depend on different facts, their states add up instead of multiplying. */
function split<Event>(whole: Slice<Event>, budget: Budget): Slice<Event>[] {
  const goals = whole.goal === FALSE ? [] : alternatives(whole.goal);
  if (goals.length === 1) return [whole];
  const slicer = new Slicer(whole);
  const parts: Slice<Event>[] = [];
  let large = 0;
  for (const goal of goals) {
    const part = slicer.slice(goal);
    budget.spend(part.moves.length);
    if (part.moves.length > SMALL) large += part.moves.length;
    const isMost = part.moves.length > Math.max(SMALL, whole.moves.length / 2);
    if (isMost || part.facts.length === whole.facts.length || large > MOST_OVERLAP * whole.moves.length) return [whole];
    parts.push(part);
  }
  return parts;
}

/**
 * A way that changes only the few principals whom a cheap way would. The full search then has only to rule out a shorter
 * one, which its lower bound often does at once.
 */
function amongFew<Event>(
  slice: Slice<Event>,
  landmarks: Landmarks<Event>,
  most: number,
  budget: Budget,
): Found<Event> | undefined {
  if (slice.moves.length <= SMALL) return undefined;
  const changed = landmarks.cheapWay().flatMap((move) => slice.moves[move]?.changes ?? []);
  const owners = new Set([undefined, ...changed.map(({ fact }) => fact.owner)]);
  const moves = slice.moves.filter(
    ({ event, changes }) => event === undefined || changes.every(({ fact }) => owners.has(fact.owner)),
  );
  if (moves.length > slice.moves.length / 2) return undefined;
  const found = budget.attempt(effortFor(slice) / 2, () => {
    const few = simplified({ ...slice, moves }, FEW_FACTS, budget);
    return new Search(few, new Landmarks(few), most, budget, false).run();
  });
  return typeof found === "string" ? undefined : found;
}
