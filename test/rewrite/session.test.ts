import { expect, test } from "vitest";
import { graphJson } from "../../src/portgraph/graph-json.js";
import { ruleFromText } from "../../src/rewrite/scripts.js";
import { Session } from "../../src/rewrite/session.js";
import { COUNTER_RULES, COUNTERS } from "../support/random-strategies.js";
import { graphOf, scriptOf } from "../support/rewriting.js";

const main = (text) => scriptOf(COUNTER_RULES + text).main;
const counts = (graph) => graph.nodes.toArray().map((node) => node.get("n"));

test("each run starts on the whole graph, and keeps its first success", () => {
  const graph = graphOf(COUNTERS);
  const session = new Session(graph);
  const strategy = main("all(up); not(drop); repeat(mark)");
  expect(session.run(strategy)).toBe(true);
  expect(counts(graph)).toEqual([0, 2, 0]);
  expect(session.run(main("up"))).toBe(true);
  expect(counts(graph)).toEqual([1, 2, 0]);
});

test("a run that fails or throws leaves nothing behind", () => {
  const graph = graphOf(COUNTERS);
  const session = new Session(graph, { maxSteps: 10 });
  expect(session.run(main("up; mark; fail"))).toBe(false);
  expect(() => session.run(main("try(up; repeat(id))"))).toThrow("max-steps");
  expect(graphJson(graph)).toEqual(graphJson(graphOf(COUNTERS)));
});

test("a program's rule takes values and given nodes, and is the cause of its changes", () => {
  const graph = graphOf(COUNTERS);
  const feed = graph.follow();
  const session = new Session(graph);
  const rule = ruleFromText("($from, $to) { match x: X { n == $from } set x.n = $to }", "on tick");
  expect(session.apply(rule, [0, 5], new Map([["x", graph.node(2)]]))).toBe(true);
  expect(session.apply(rule, [7, 5])).toBe(false);
  expect(counts(graph)).toEqual([0, 1, 5]);
  expect(feed.take()).toMatchObject([{ kind: "set", before: 0, after: 5, cause: { name: "on tick" } }]);
});

test("an update function may run a strategy, and the outer position survives it", () => {
  const graph = graphOf(COUNTERS);
  const updates = new Map([["inner", (session) => session.run(main("drop"))]]);
  const script = 'setPos(property(crtGraph, node, n == 1) [cup] one(crtGraph)); update("inner"); repeat(up)';
  expect(new Session(graph, { updates }).run(main(script))).toBe(true);
  expect(counts(graph)).toEqual([2, 0]);
});

test("an unknown update function is refused before the first step", () => {
  const graph = graphOf(COUNTERS);
  const explore = () => new Session(graph).explore(main('strategy s { update("FM^3 (OGDF)") } up; s'), () => {});
  expect(explore).toThrow("there is no update function `FM^3 (OGDF)`");
  expect(counts(graph)).toEqual([0, 1, 0]);
});
