import fc from "fast-check";
import { expect, test } from "vitest";
import { rewrittenWorlds } from "../../support/model/rewrites.js";
import { ruleWorlds } from "../../support/model/rule-worlds.js";
import { worlds } from "../../support/model/worlds.js";
import { simulated } from "../../support/simulation.js";

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 20);

function printed({ text, events, now, rules, zone }, options) {
  const { json, simulation } = simulated(text, events, { now, rules, zone, ...options });
  expect(simulation.engine.graph !== undefined, "it is the engine that was asked for").toBe(
    options.tracker !== "monitor",
  );
  return { json, warnings: simulation.warnings.list().map(({ message }) => message) };
}

test.each([
  ["random policies", worlds],
  ["random policies with every kind of rule", ruleWorlds],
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

test("so is a rule with hundreds of matches", () => {
  const staff = Array.from({ length: 80 }, (_, i) => `p${i}`);
  const text = `use "rules.strat"
    action go
    resource r
    category a, b
    ${staff.map((name, i) => `principal ${name} in ${i % 2 === 0 ? "b, a" : "a, b"}`).join("\n")}
    event went = _ go _
    obligation o: a must go r after went
    on went { run leave }`;
  const rules = "rule leave { match p: P, c: C, link: p -- c delete link }";
  const events = staff.slice(0, 4).map((subject, time) => ({ time, subject, action: "go", resource: "r" }));
  const expected = printed({ text, events, rules }, { tracker: "monitor" });
  expect(JSON.parse(expected.json).duties).toHaveLength(80 + 79 + 79 + 78);
  expect(printed({ text, events, rules }, { tracker: "rewrite" })).toEqual(expected);
  expect(printed({ text, events, rules }, { keepsHistory: true })).toEqual(expected);
});
