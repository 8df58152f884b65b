import { expect, test } from "vitest";
import { checkPolicy } from "../../../src/analysis/checks/check.js";
import { readManual } from "../../../src/cli/explain.js";
import { SEVERITY } from "../../../src/source/diagnostic.js";
import { compiled } from "../../support/policy.js";

const manual = readManual();

test("the manual has every code once", () => {
  expect(manual.map(({ code }) => code).sort()).toEqual(Object.keys(SEVERITY).sort());
});

// test/cli/check-graph.test.ts runs the examples that are graphs.
test.each(manual.filter(({ code }) => code !== "ill-typed"))(
  "the first example of $code is reported, and the second has only notes",
  ({ code, markdown }) => {
    const [bad, good, ...more] = [...markdown.matchAll(/```cbaco\n(.*?)```/gs)].map(([, text = ""]) =>
      checkPolicy(compiled(text, { "tidy.strat": "strategy tidy { id }" })),
    );
    expect(more).toEqual([]);
    expect(bad?.find((finding) => finding.code === code)?.hint).toBeTruthy();
    expect(good?.filter((finding) => finding.code === code || SEVERITY[finding.code] !== "note")).toEqual([]);
  },
);
