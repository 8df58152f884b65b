// The search alone, on problems that are written as facts and moves.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/verify/search/budget.js";
import { FALSE, Formulas, TRUE } from "../../src/verify/search/formula.js";
import { withoutImpossible } from "../../src/verify/search/pairs.js";
import { shortestPath } from "../../src/verify/search/shortest-path.js";

test("a move is tried again when one more of its guard's alternatives becomes possible", () => {
  const formulas = new Formulas();
  const [p, q, z] = ["p", "q", "z"].map((key) => formulas.fact("cy", key, false));
  const gate = formulas.fact("ada", "gate", false);
  const both = formulas.and(formulas.is(p), formulas.is(q));
  const move = (guard, ...facts) => ({
    event: "event",
    guard,
    changes: facts.map((fact) => ({ fact, value: true, when: TRUE })),
  });
  // In one round, the first finds `both` impossible, the second makes it possible, and the third reads it.
  const moves = [
    move(both, gate),
    move(formulas.and(formulas.is(gate), formulas.is(z, false)), p, q),
    move(formulas.or(formulas.is(p, false), both), z),
    move(TRUE, gate),
  ];
  const goal = formulas.and(formulas.is(z), formulas.is(p));
  const slice = { formulas, moves, goal, facts: [p, q, z, gate] };
  expect(withoutImpossible(slice, 32, new Budget(Infinity)).goal).not.toBe(FALSE);
  expect(shortestPath(slice, Infinity, new Budget(Infinity))).toMatchObject({ events: 3 });
});

const [OWNERS, FACTS_EACH] = [3, 3];
const places = fc.nat(OWNERS * FACTS_EACH - 1);
const literals = fc.record({ place: places, value: fc.boolean() });
const gatesOf = (parts) =>
  fc.record({ need: fc.integer({ min: 1, max: 3 }), parts: fc.array(parts, { minLength: 2, maxLength: 3 }) });
const conditions = fc.oneof(
  fc.constant({ need: 0, parts: [] }),
  literals,
  gatesOf(fc.oneof(literals, gatesOf(literals))),
);
const problems = fc.record({
  goal: fc.array(literals, { minLength: 2, maxLength: 4 }),
  // The last two owners are alike if each move has its mirror image.
  isMirrored: fc.boolean(),
  moves: fc.array(
    fc.record({
      guard: conditions,
      changes: fc.array(fc.record({ place: places, value: fc.boolean(), when: conditions }), { maxLength: 3 }),
    }),
    { minLength: 6, maxLength: 12 },
  ),
});

function problemOf({ goal, isMirrored, moves }) {
  const formulas = new Formulas();
  const facts = Array.from({ length: OWNERS * FACTS_EACH }, (_, place) =>
    formulas.fact(`owner ${Math.floor(place / FACTS_EACH)}`, `fact ${place % FACTS_EACH}`, false),
  );
  const mirrored = [0, 2, 1].flatMap((owner) => facts.slice(owner * FACTS_EACH, (owner + 1) * FACTS_EACH));
  const sides = (isMirrored ? [facts, mirrored] : [facts]).map((side) => {
    const formulaOf = ({ place, value, need, parts }) =>
      parts ? formulas.atLeast(Math.min(need, parts.length), parts.map(formulaOf)) : formulas.is(side[place], value);
    const changeOf = ({ place, value, when }) => ({ fact: side[place], value, when: formulaOf(when) });
    return {
      goal: formulas.all(goal.map(formulaOf)),
      moves: moves.map(({ guard, changes }) => ({ event: 1, guard: formulaOf(guard), changes: changes.map(changeOf) })),
    };
  });
  return { formulas, goal: formulas.any(sides.map((side) => side.goal)), moves: sides.flatMap((side) => side.moves) };
}

/** By breadth, over states that have a bit for each fact. */
function fewestEvents({ goal, moves }) {
  const holds = ({ fact, value, need, parts }, state) =>
    fact ? Boolean(state & (1 << fact.id)) === value : parts.filter((part) => holds(part, state)).length >= need;
  const distances = new Map([[0, 0]]);
  for (const [state, events] of distances) {
    if (holds(goal, state)) return events;
    for (const { changes } of moves.filter(({ guard }) => holds(guard, state))) {
      let next = state;
      for (const { fact, value, when } of changes)
        if (holds(when, state)) next = value ? next | (1 << fact.id) : next & ~(1 << fact.id);
      if (!distances.has(next)) distances.set(next, events + 1);
    }
  }
  return "none";
}

test("it agrees with a visit to every state on random problems", () => {
  fc.assert(
    fc.property(problems.map(problemOf), (problem) => {
      const found = shortestPath(problem, Infinity, new Budget(Infinity));
      expect(found.events ?? found).toBe(fewestEvents(problem));
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 300) },
  );
});
