import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Relations } from "../../src/analysis/relations.js";
import { naiveRun } from "../support/model/naive-run.js";
import { worlds } from "../support/model/worlds.js";
import { inOrder, simulated } from "../support/simulation.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 150);
const TRACKERS = ["monitor", "rewrite"] as const;

describe.each(TRACKERS)("the %s engine", (tracker) => {
  it("agrees with the naive model on random policies and histories", () => {
    const met = new Set();
    fc.assert(
      fc.property(worlds, (world) => {
        const expected = naiveRun(world);
        const { report, simulation, ET } = simulated(world.text, world.events, { now: world.now, tracker });
        const duties = report.duties.map(({ permissionLostBy, ...duty }) => duty);
        expect(inOrder(duties)).toEqual(inOrder(expected.duties));
        expect(report.accesses.map(({ event, decision }) => ({ event, decision }))).toEqual(expected.accesses);
        expect(report.assertions.map(({ event, line }) => ({ event, line }))).toEqual(expected.assertions);
        expect(report.summary).toMatchObject({ invalid: expected.invalid, strangers: expected.strangers });
        expect(inOrder(ET)).toEqual(inOrder(expected.ET));

        const conflicts = report.conflicts.map(({ event }) => event);
        expect(conflicts).toEqual(expect.arrayContaining(expected.conflictBegins));
        expect(expected.conflictAfter).toEqual(expect.arrayContaining(conflicts));

        const relations = new Relations(simulation.state);
        for (const [name, rows] of Object.entries(expected.state.relations())) {
          expect(inOrder(relations.rows(name)), name).toEqual([...new Set(inOrder(rows))]);
        }
        for (const { state, permitted } of duties) met.add(state).add(permitted);
      }),
      { numRuns: RUNS },
    );
    expect([...met].sort()).toEqual(["always", "fulfilled", "never", "pending", "sometimes", "violated"]);
  });
});
