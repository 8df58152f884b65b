import fc from "fast-check";
import { expect, test } from "vitest";
import { COUNTER_RULES, COUNTERS, strategies, strategyText } from "../support/random-strategies.js";
import { resultsOf } from "../support/rewriting.js";

// A model of the strategy language that copies its states instead of undoing.

const without = (ids, id) => ids.filter((other) => other !== id);

const RULES = {
  up: (s, id) => s.n[id] < 2 && { n: s.n.with(id, s.n[id] + 1) },
  drop: (s, id) => s.n[id] === 1 && { nodes: without(s.nodes, id), position: without(s.position, id) },
  mark: (s, id) => ({ position: without(s.position, id), banned: [...s.banned, id].sort() }),
};

function nodesOf([name, a, b], s) {
  if (name === "first") return nodesOf(a, s).slice(0, 1);
  const holds = {
    crtGraph: () => true,
    crtPos: (id) => s.position.includes(id),
    crtBan: (id) => s.banned.includes(id),
    "[emptySet]": () => false,
    zeros: (id) => s.n[id] === 0,
    "[cup]": (id) => nodesOf(a, s).includes(id) || nodesOf(b, s).includes(id),
    "[cap]": (id) => nodesOf(a, s).includes(id) && nodesOf(b, s).includes(id),
    "\\": (id) => nodesOf(a, s).includes(id) && !nodesOf(b, s).includes(id),
  };
  return s.nodes.filter(holds[name]);
}

function run([name, a, b, c], s, turns = 2) {
  const verdict = (holds) => [holds ? s : { ...s, status: "fail" }];
  const successes = (tree) => run(tree, s).filter(({ status }) => status === "id");
  const onward = (states, next) => states.flatMap((state) => (state.status === "id" ? next(state) : [state]));
  const steps = () =>
    s.position
      .filter((id) => !s.banned.includes(id) && RULES[a](s, id))
      .map((id) => ({ ...s, ...RULES[a](s, id), steps: s.steps + 1 }));
  const otherwise = (states, fallback) => (states.length > 0 ? states : fallback());
  const again = (state) => run([name, a, b], state, turns - 1);
  const forms = {
    id: () => verdict(true),
    fail: () => verdict(false),
    one: () => otherwise(steps().slice(0, 1), () => verdict(false)),
    all: () => otherwise(steps(), () => verdict(false)),
    match: () => verdict(steps().length > 0),
    setPos: () => [{ ...s, position: nodesOf(a, s) }],
    setBan: () => [{ ...s, banned: nodesOf(a, s) }],
    isEmpty: () => verdict(nodesOf(a, s).length === 0),
    "=": () => verdict(nodesOf(a, s).join() === nodesOf(b, s).join()),
    "!=": () => verdict(nodesOf(a, s).join() !== nodesOf(b, s).join()),
    "[subSet]": () => verdict(nodesOf(a, s).every((id) => nodesOf(b, s).includes(id))),
    ";": () => onward(run(a, s), (state) => run(b, state)),
    try: () => otherwise(successes(a), () => [s]),
    orelse: () => otherwise(successes(a), () => run(b, s)),
    not: () => verdict(successes(a).length === 0),
    if: () => run(successes(a).length > 0 ? b : c, s),
    repeat: () => (turns === 0 ? [s] : otherwise(onward(successes(a), again), () => [s])),
    while: () => (turns === 0 || successes(a).length === 0 ? [s] : onward(run(b, s), again)),
  };
  return forms[name]();
}

test("random strategies have the results of a model that copies", () => {
  const start = { status: "id", steps: 0, nodes: [0, 1, 2], n: [0, 1, 0], position: [0, 1, 2], banned: [] };
  let branched = 0;
  fc.assert(
    fc.property(strategies, (tree) => {
      const wanted = run(tree, start).map((s) => [
        s.status,
        s.steps,
        s.nodes.map((id) => [id, s.n[id]]),
        s.position,
        s.banned,
      ]);
      const found = resultsOf(COUNTER_RULES + strategyText(tree), COUNTERS).map(({ status, steps, graph }) => [
        status,
        steps,
        graph.nodes.map(({ id, attributes }) => [id, attributes.n]),
        graph.position,
        graph.banned,
      ]);
      expect(found).toEqual(wanted);
      if (wanted.length > 1) branched++;
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 700) },
  );
  expect(branched).toBeGreaterThan(50);
});
