import fc from "fast-check";
import { expect, test } from "vitest";
import { Relations, STATE_RELATIONS } from "../../src/analysis/relations.js";
import { plainClock } from "../../src/history/time.js";
import { monitorAlone } from "../../src/simulate/engine.js";
import { SharedState } from "../../src/simulate/shared-state.js";
import { Simulation } from "../../src/simulate/simulation.js";
import { worlds } from "../support/model/worlds.js";
import { policyFrom } from "../support/policy.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 25);

function run(policy, events, shared?: SharedState) {
  const simulation = new Simulation(policy, {
    clock: plainClock("seconds"),
    engine: monitorAlone,
    keeps: "all",
    shared,
  });
  const decisions = events.map((event, at) => {
    const values = policy.eventAttributes.map(({ name }) => event[name]);
    return simulation.feed({ ...event, number: at + 1, time: event.time * 1e6, values });
  });
  simulation.finish();
  const { state } = simulation;
  const relations = STATE_RELATIONS.map((name) => [...new Relations(state).rows(name)].join(" "));
  return { state, outcome: { decisions, relations, summary: simulation.summary() } };
}

test("a run on a state that other runs have changed goes as on a new one", () => {
  let undone = 0;
  fc.assert(
    fc.property(worlds, ({ text, events }) => {
      const { policy } = policyFrom(text);
      const shared = new SharedState(policy);
      const first = run(policy, events, shared);
      for (const history of [[], events.slice(events.length >> 1), events]) {
        const again = run(policy, history, shared);
        expect(again.state).toBe(first.state);
        expect(again.outcome).toEqual(run(policy, history).outcome);
      }
      undone += first.outcome.summary.changes;
    }),
    { numRuns: RUNS },
  );
  expect(undone).toBeGreaterThan(0);
});
