import { expect, test } from "vitest";
import { SEVERITY } from "../../src/source/diagnostic.js";
import { cbaco, ROOT } from "../support/cli.js";

test("explains one code, with its examples", () => {
  const { stdout } = cbaco("explain cycle", ROOT);
  expect(stdout).toMatch(/^warning\[cycle\]\n\nCategories.*Reported:\n\n {4}category.*Mended:\n\n {4}category/s);
  expect(stdout).not.toContain("```");
});

test("lists the codes", () => {
  expect(cbaco("explain", ROOT).stdout.trimEnd().split("\n")).toHaveLength(Object.keys(SEVERITY).length);
});

test("shows a link as its words", () => {
  expect(cbaco("explain ill-typed", ROOT).stdout).toContain("in a graph file is");
});

test("suggests the code that was meant", () => {
  expect(cbaco("explain redundent", ROOT)).toMatchObject({
    status: 2,
    stderr: "error: there is no finding `redundent`\nhelp: did you mean `redundant`?\n",
  });
});
