// However a history is cut into runs, they find what one run over all of it finds.
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rewrittenWorlds } from "../support/model/rewrites.js";
import { ruleWorlds } from "../support/model/rule-worlds.js";
import { inOrder } from "../support/simulation.js";
import { auditOf } from "../support/state.js";

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 40);

const lines = (events) => events.map((event) => `${JSON.stringify(event)}\n`).join("");

/** The files of a run, from all the events so far and the place where this run's own begin. */
const DELIVERIES = {
  "a file for each run": (events, from, run) => ({ [`${run}.jsonl`]: lines(events.slice(from)) }),
  "one name, overwritten": (events, from) => ({ "today.jsonl": lines(events.slice(from)) }),
  "a file that grows": (events) => ({ "all.jsonl": lines(events) }),
  "one that is renamed and zipped too": (events, _, run) => ({ [`${run}.gz`]: gzipSync(lines(events)) }),
  "an array that is written anew": (events) => ({ "all.json": JSON.stringify(events, undefined, 1) }),
};

const plans = fc.record({
  cuts: fc.array(fc.noBias(fc.nat(1000)), { minLength: 1, maxLength: 4 }),
  delivery: fc.constantFrom(...Object.keys(DELIVERIES)),
  lateness: fc.constantFrom(0, 0, 3e6, 7200e6),
  keeps: fc.constantFrom("all", "all", "totals"),
});

test.each([
  ["random policies with every kind of rule", ruleWorlds, 1],
  ["random policies that users' rules rewrite", rewrittenWorlds, 0.25],
])("runs over the parts of a history give the single run's report, for %s", async (_, arbitrary, share) => {
  await fc.assert(
    fc.asyncProperty(arbitrary, plans, async (world, { cuts, delivery, lateness, keeps }) => {
      // The first event shows every column. A serial number keeps two parts from having the same content.
      const first = { time: world.events[0].time, subject: "p0", action: "begin", resource: "begin" };
      const events = [first, ...world.events].map(({ attempt, ...event }, id) => ({ ...event, id }));
      const flags = { timezone: world.zone, timeFormat: world.zone && "epoch" };
      const audit = auditOf(`${world.text}\nlog "*" { attempt where outcome == failed }\n`, {
        "rules.strat": world.rules ?? "",
      });
      const whole = await audit.whole({ "whole.jsonl": lines(events) }, flags);
      const ends = [...cuts.map((cut) => 1 + (cut % events.length)).sort((a, b) => a - b), events.length];
      const reports = [];
      for (const [run, end] of ends.entries()) {
        const files = DELIVERIES[delivery](events.slice(0, end), ends[run - 1] ?? 0, run);
        reports.push(await audit.run(files, { ...flags, lateness: run < cuts.length ? lateness : 0 }, { keeps }));
      }

      expect(reports.at(-1)).toMatchObject({ summary: whole.summary, obligations: whole.obligations, held: 0 });
      for (const count of ["violated", "denied", "breaches", "assertions", "events"]) {
        expect(reports.reduce((sum, { thisRun }) => sum + thisRun[count], 0)).toBe(whole.summary[count]);
      }
      if (keeps === "totals") return;
      for (const list of ["accesses", "breaches", "assertions", "conflicts", "changes"]) {
        expect(
          reports.flatMap((report) => report[list]),
          list,
        ).toEqual(whole[list]);
      }
      // A duty is listed by each run until the last one that changes it.
      const listed = new Set(inOrder(reports.flatMap(({ duties }) => duties)));
      expect(inOrder(whole.duties).filter((duty) => !listed.has(duty))).toEqual([]);
      const pending = ({ duties }) => duties.filter(({ state }) => state === "pending");
      expect(pending(reports.at(-1))).toEqual(pending(whole));
    }),
    { numRuns: Math.ceil(numRuns * share) },
  );
});
