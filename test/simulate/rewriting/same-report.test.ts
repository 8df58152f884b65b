import fc from "fast-check";
import { expect, test } from "vitest";
import { rewrittenWorlds } from "../../support/model/rewrites.js";
import { worlds } from "../../support/model/worlds.js";
import { simulated } from "../../support/simulation.js";

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 40);

function printed({ text, events, now, rules }, options) {
  const { json, simulation } = simulated(text, events, { now, rules, ...options });
  expect(simulation.engine.graph !== undefined, "it is the engine that was asked for").toBe(
    options.tracker !== "monitor",
  );
  return { json, warnings: simulation.warnings.list().map(({ message }) => message) };
}

test.each([
  ["random policies", worlds],
  ["random policies that users' rules rewrite", rewrittenWorlds],
])("both engines print the same bytes on %s", (_, arbitrary) => {
  fc.assert(
    fc.property(arbitrary, (world) => {
      const expected = printed(world, { tracker: "monitor" });
      expect(printed(world, { tracker: "rewrite" })).toEqual(expected);
      expect(printed(world, { keepsHistory: true })).toEqual(expected);
      expect(printed(world, { strategy: "#processEvent#" })).toEqual(expected);
    }),
    { numRuns },
  );
});

test("a rule with several matches is applied at the same one, whatever edges events give its nodes", () => {
  const text = `use "rules.strat"
    action go
    resource r
    category a, b, c
    principal p in c, b
    event last = _ go _ where final == true
    obligation o: b must go r after last
    on last { run leave }`;
  const rules = 'rule leave { match p: P { ent == "p" }, c: C, link: p -- c delete link }';
  const events = [1, 2, 3].map((time) => ({ time, subject: "p", action: "go", resource: "r", final: time > 1 }));
  const expected = printed({ text, events, rules }, { tracker: "monitor" });
  expect(JSON.parse(expected.json).duties).toHaveLength(1);
  expect(printed({ text, events, rules }, { keepsHistory: true })).toEqual(expected);
});
