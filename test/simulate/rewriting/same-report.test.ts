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
