import fc from "fast-check";
import { expect, test } from "vitest";
import { graphJson } from "../../../src/portgraph/graph-json.js";
import { JsonField } from "../../../src/portgraph/json-field.js";
import { Session } from "../../../src/rewrite/session.js";
import { TraceWriter } from "../../../src/rewrite/trace/recorder.js";
import { Replay } from "../../../src/rewrite/trace/replay.js";
import { applyEdits, edits } from "../../support/graph-edits.js";
import { COUNTER_RULES, COUNTERS, strategies, strategyText } from "../../support/random-strategies.js";
import { graphOf, resultsOf, scriptOf } from "../../support/rewriting.js";

function traced(work) {
  const pieces = [];
  const trace = new TraceWriter((piece) => pieces.push(piece));
  const outcome = work(trace);
  trace.end();
  return { outcome, trace: JSON.parse(pieces.join("")) };
}

function replayed(trace) {
  const replay = new Replay(new JsonField(trace, "trace.json"));
  const results = [];
  replay.run((step, steps) => {
    if (step.kind === "result") results.push({ status: step.status, steps, graph: graphJson(replay.graph) });
  });
  return results;
}

const traceOf = (text) => traced((trace) => resultsOf(COUNTER_RULES + text, COUNTERS, { trace }));

test("a trace replays to every result of its run", () => {
  fc.assert(
    fc.property(strategies, (tree) => {
      const { outcome, trace } = traceOf(strategyText(tree));
      expect(replayed(trace)).toEqual(outcome.map(({ status, steps, graph }) => ({ status, steps, graph })));
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 200) },
  );
});

test("it also replays what a program and its update functions did to the graph", () => {
  const rounds = fc.array(fc.tuple(edits(8), edits(8), strategies, fc.boolean()), { maxLength: 4 });
  fc.assert(
    fc.property(rounds, (list) => {
      const graph = graphOf(COUNTERS);
      const { trace } = traced((sink) => {
        const updates = new Map([["edit", (_, given) => applyEdits(graph, list[given.get("round")][1])]]);
        const session = new Session(graph, { trace: sink, updates });
        for (const [round, [direct, , tree, undo]] of list.entries()) {
          const mark = graph.mark();
          applyEdits(graph, direct);
          session.run(scriptOf(`${COUNTER_RULES} update("edit"{round: ${round}}); ${strategyText(tree)}`).main);
          graph[undo ? "rollback" : "commit"](mark);
        }
        session.finish();
      });
      expect(JSON.stringify(replayed(trace).map((result) => result.graph))).toBe(JSON.stringify([graphJson(graph)]));
    }),
  );
});

test("the tree shows branches, and the attempts and tests that were undone", () => {
  const { trace } = traceOf("try(drop; fail); if(up; up)then(id); try(fail); all(drop || up); match(drop)");
  expect(trace.steps.map(({ parent, kind, rule, status }) => `${parent} ${rule ?? status ?? kind}`)).toEqual([
    ...["null drop", "0 fail", "null up", "2 up", "3 test"],
    ...["null drop", "5 up", "6 id", "null drop", "8 up", "9 id"],
  ]);
  expect(trace.steps[0]).toMatchObject({ match: { nodes: { x: 1 } }, changes: [{ op: "removeNode", node: 1 }] });
  expect(trace.rules[trace.steps[0].definition].text).toMatch(/^rule drop \{.*\}$/);
});

test.each([
  [(trace) => Object.assign(trace, { format: "other" }), "is not a trace"],
  [(trace) => Object.assign(trace, { version: 9 }), "`version` is 9"],
  [(trace) => Object.assign(trace.steps[1], { parent: 5 }), "`steps[1].parent` should be"],
  [(trace) => Object.assign(trace.steps[0].changes[0], { node: 9 }), "`steps[0].changes[0].node` is `9`"],
])("a damaged trace is refused (%#)", (damage, message) => {
  const { trace } = traceOf("up; up");
  damage(trace);
  expect(() => replayed(trace)).toThrow(message);
});
