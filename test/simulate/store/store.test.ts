import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Relations } from "../../../src/analysis/relations.js";
import { rewrittenWorlds } from "../../support/model/rewrites.js";
import { ruleWorldOf, ruleWorlds } from "../../support/model/rule-worlds.js";
import { inOrder, simulated, started } from "../../support/simulation.js";

const cuts = fc.noBias(fc.nat(1000));

const warningsOf = ({ warnings }) => warnings.list().map(({ message }) => message);
const accessOf = ({ simulation }) => {
  const relations = new Relations(simulation.state);
  return ["PCA", "PAR", "BAR", "OPA"].map((name) => inOrder(relations.rows(name)));
};

describe.each([
  ["random policies", ruleWorlds, "monitor"],
  ["random policies that users' rules rewrite", rewrittenWorlds, "monitor"],
  ["random policies, by rewriting", ruleWorlds, "rewrite"],
  ["random policies that users' rules rewrite, by rewriting", rewrittenWorlds, "rewrite"],
])("on %s", (_, arbitrary, tracker) => {
  const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? (tracker === "monitor" ? 40 : 8));
  test("a run that is dumped at any event and loaded goes on as an unbroken run does", () => {
    fc.assert(
      fc.property(arbitrary, cuts, ({ text, events, now, zone, rules }, choice) => {
        const cut = choice % (events.length + 1);
        const whole = simulated(text, events, { now, zone, rules, tracker });
        const first = started(text, { now, zone, rules, tracker });
        first.feed(events, 0, cut);
        const from = JSON.parse(JSON.stringify(first.simulation.dump()));
        const second = started(text, { now, zone, rules, tracker, from });
        second.feed(events, cut);
        const resumed = second.finish();

        expect(resumed.report.summary).toEqual(whole.report.summary);
        expect(accessOf(resumed)).toEqual(accessOf(whole));
        const { records, ledger } = first.simulation;
        const before = [...ledger.duties()];
        const untouched = (duty, at) =>
          before[at] !== undefined && before[at].state !== "pending" && (duty.lateEvent ?? 0) <= cut;
        expect(inOrder(resumed.report.duties)).toEqual(
          inOrder(whole.report.duties.filter((duty, at) => !untouched(duty, at))),
        );
        expect(resumed.report.accesses).toEqual(whole.report.accesses.filter(({ event }) => event > cut));
        for (const list of ["assertions", "conflicts", "changes", "breaches"]) {
          expect(resumed.report[list], list).toEqual(whole.report[list].slice(records[list].length));
        }
      }),
      { numRuns },
    );
  });

  test("a run that is rolled back from another future gives the unbroken run's report", () => {
    fc.assert(
      fc.property(arbitrary, cuts, ({ text, events, now, zone, rules, seed }, choice) => {
        const cut = choice % events.length;
        const whole = simulated(text, events, { now, zone, rules, tracker });
        const { simulation, feed, finish } = started(text, { now, zone, rules, tracker });
        feed(events, 0, cut);
        const mark = simulation.mark();
        for (const other of [1, 2]) {
          const future = ruleWorldOf(seed + other).events;
          feed(future.map((event) => ({ ...event, time: event.time - future[0].time + events[cut].time })));
          simulation.rollBack(mark);
        }
        feed(events, cut);
        expect(finish().json).toBe(whole.json);
        expect(warningsOf(simulation)).toEqual(warningsOf(whole.simulation));
      }),
      { numRuns },
    );
  });
});

const BADGES = `action enter, leave
  resource lab
  category inside
  principal ana
  permit inside to leave lab
  event entered($who) = $who enter lab
  event left($who) = $who leave lab
  on entered($who) { assign $who to inside }
  on left($who) { unassign $who from inside }`;

const visits = (count) =>
  Array.from({ length: count }, (_, time) => ({
    time,
    subject: "ana",
    action: time % 2 ? "leave" : "enter",
    resource: "lab",
  }));

test("the store holds how the policy differs, not how it came to", () => {
  const sizeAfter = (count) => simulated(BADGES, visits(count)).simulation.dump().tables.policyChanges.length;
  expect([sizeAfter(1), sizeAfter(200), sizeAfter(201)]).toEqual([1, 0, 1]);
});

test("a dump still fits after lines are added above the rules", () => {
  const from = simulated(BADGES, visits(1)).simulation.dump();
  const { feed, finish } = started(`principal zed\ncategory other\n${BADGES}`, { from });
  feed(visits(2), 1);
  expect(finish().report).toMatchObject({ summary: { events: 2, changes: 2 }, accesses: [] });
});
