import { expect, test } from "vitest";
import { allTogether, byRoot, byStem, NameSummary } from "../../src/import/name-summary.js";

function summary(names: string[], most: number) {
  const all = new NameSummary([byStem, byRoot, allTogether], most);
  for (const name of names) all.add(name);
  return all.spelled();
}

const NAMES = ["ward/icu/bed-7/chart", "ward/icu/bed-8", "ward/er/desk", "ward/lab/x", "PO1234", "payroll", "1-77"];

test("the finest grouping that is short enough is taken", () => {
  expect(summary(NAMES, 6)).toEqual(["payroll", '"1-*"', '"PO*"', '"ward/er/*"', '"ward/icu/bed-*"', '"ward/lab/*"']);
  expect(summary(NAMES, 5)).toEqual(["PO1234", "payroll", '"1-*"', '"ward/*"']);
  expect(summary(NAMES, 3)).toEqual(['"*"']);
});

test("what a broader pattern covers is left out", () => {
  expect(summary(["doc/1", "doc/a/2", "doc7", "docket"], 9)).toEqual(['"doc*"']);
});
