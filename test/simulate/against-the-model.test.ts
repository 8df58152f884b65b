import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Relations } from "../../src/analysis/relations.js";
import { naiveRun } from "../support/model/naive-run.js";
import { ruleWorlds } from "../support/model/rule-worlds.js";
import { worlds } from "../support/model/worlds.js";
import { inOrder, simulated } from "../support/simulation.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 60);
const TRACKERS = ["monitor", "rewrite"] as const;

/** A report gives a time in seconds, or as a date in UTC. */
function microseconds(time) {
  if (typeof time !== "string") return time === null ? null : Math.round(time * 1e6);
  const [, whole, fraction = ""] = /^([^.]*)(?:\.(\d+))?Z$/.exec(time);
  return Date.parse(`${whole}Z`) * 1000 + Number(fraction.padEnd(6, "0"));
}

/** Holds an engine to the model on many worlds, and gives all the outcomes that they showed. */
function outcomesOf(arbitrary, tracker) {
  const met = new Set();
  fc.assert(
    fc.property(arbitrary, (world) => {
      const expected = naiveRun(world);
      const { text, events, now, zone } = world;
      const { report, simulation, ET } = simulated(text, events, { now, zone, tracker });
      expect(inOrder(ET)).toEqual(inOrder(expected.ET));
      expect(inOrder(report.breaches.map(({ rule, values, event }) => ({ rule, values, event })))).toEqual(
        inOrder(expected.breaches),
      );
      const fields = Object.keys(expected.duties[0] ?? {});
      const duties = report.duties.map((duty) => ({ ...duty, deadline: microseconds(duty.deadline) }));
      const rows = (list) => inOrder(list.map((duty) => fields.map((field) => duty[field])));
      expect(rows(duties), `${fields}`).toEqual(rows(expected.duties));
      expect(report.accesses.map(({ event, decision }) => ({ event, decision }))).toEqual(expected.accesses);
      expect(report.assertions.map(({ event, line }) => ({ event, line }))).toEqual(expected.assertions);
      const { invalid, strangers, attempts } = expected;
      const late = duties.filter(({ lateEvent }) => lateEvent !== null).length;
      expect(report.summary).toMatchObject({ invalid, strangers, attempts, late, breaches: expected.breaches.length });

      const conflicts = report.conflicts.map(({ event }) => event);
      expect(conflicts).toEqual(expect.arrayContaining(expected.conflictBegins));
      expect(expected.conflictAfter).toEqual(expect.arrayContaining(conflicts));

      const relations = new Relations(simulation.state);
      for (const [name, rows] of Object.entries(expected.state.relations())) {
        expect(inOrder(relations.rows(name)), name).toEqual([...new Set(inOrder(rows))]);
      }
      for (const { state, permitted } of duties) met.add(state).add(permitted);
      for (const count of ["late", "breaches", "attempts"]) if (report.summary[count] > 0) met.add(count);
      if (expected.resumed > 0) met.add("resumed");
    }),
    { numRuns: RUNS, endOnFailure: true },
  );
  return [...met];
}

describe.each(TRACKERS)("the %s engine agrees with the naive model", (tracker) => {
  it("on random policies and histories", () => {
    expect(outcomesOf(worlds, tracker)).toEqual(
      expect.arrayContaining(["always", "sometimes", "never", "pending", "fulfilled", "violated"]),
    );
  });

  it("on those that look back, pause, cancel, change by the clock and have attempts", () => {
    expect(outcomesOf(ruleWorlds, tracker)).toEqual(
      expect.arrayContaining(["cancelled", "late", "resumed", "breaches", "attempts", "sometimes", null]),
    );
  });
});
