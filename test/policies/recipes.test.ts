import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Coverage } from "../../src/simulate/testing/coverage.js";
import { runSuites } from "../../src/simulate/testing/suites.js";
import { ROOT } from "../support/cli.js";
import { policyFrom } from "../support/policy.js";
import { simulated } from "../support/simulation.js";

const FOLDER = join(ROOT, "policies/recipes");
const files = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), "utf8")]));

test.each(Object.keys(files).filter((name) => name !== "declare.cbaco"))(
  "the tests of %s pass, and cover it",
  async (name) => {
    const coverage = new Coverage();
    const results = await runSuites(
      [{ policy: policyFrom(files[name], files).policy, strategies: new Map() }],
      coverage,
    );
    expect(results.length).toBeGreaterThan(1);
    expect(
      results.flatMap(({ failures, warnings }) => [...failures, ...warnings].map(({ message }) => message)),
    ).toEqual([]);
    expect(coverage.missed().map(({ kind }) => kind)).toEqual([]);
  },
);

/** The traces that break each template, with a letter for each activity. */
const BREAKS = {
  existence: /^[^a]*$/,
  absence: /a.*a/,
  exactly: /^(?![^a]*a[^a]*a[^a]*$)/,
  init: /^(?!a)/,
  end: /(?<!a)$/,
  choice: /^c*$/,
  "responded-existence": /^[^b]*a[^b]*$/,
  "co-existence": /^(?:[^b]*a[^b]*|[^a]*b[^a]*)$/,
  "exclusive-choice": /^c*$|a.*b|b.*a/,
  "not-co-existence": /a.*b|b.*a/,
  response: /a[^b]*$/,
  "alternate-response": /a(?!c*b)/,
  "chain-response": /a(?!b)/,
  precedence: /^[^a]*b/,
  "alternate-precedence": /(?<!ac*)b/,
  "chain-precedence": /(?<!a)b/,
  "not-succession": /a.*b/,
  "not-chain-succession": /ab/,
};

test("each Declare rule catches just the traces that break its template, among all of up to five steps", () => {
  const traces = [""];
  for (const trace of traces) if (trace.length < 5) traces.push(`${trace}a`, `${trace}b`, `${trace}c`);
  const events = traces.flatMap((trace) =>
    [...trace, "end"].map((action) => ({ time: 0, action, resource: `:${trace}` })),
  );
  const { breaches, duties } = simulated(files["declare.cbaco"], events).report;
  const caught = [
    ...breaches.map(({ rule, event }) => `${rule}${events[event - 1].resource}`),
    ...duties.filter(({ state }) => state === "violated").map(({ obligation, resource }) => `${obligation}${resource}`),
  ];
  const broken = Object.entries(BREAKS).flatMap(([rule, shape]) =>
    traces.filter((trace) => shape.test(trace)).map((trace) => `${rule}:${trace}`),
  );
  expect(new Set(caught)).toEqual(new Set(broken));
});
