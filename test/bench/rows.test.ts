import { expect, test } from "vitest";
import { growthRow, judged, timeRow } from "../../bench/rows.js";

test("a ratio is the median of the rounds' ratios", () => {
  const ours = { seconds: [2, 30, 4], megabytes: 50 };
  const theirs = { seconds: [1, 10, 0.1], megabytes: 40 };
  expect(timeRow("a", ours, "b", theirs, { atMost: 2.5 }).slice(4)).toEqual(["3×", "≤ 2.5×", "**missed by 20%**"]);
  expect(timeRow("b", theirs, "a", ours, { atLeast: 2 }).slice(4)).toEqual(["3× as fast", "≥ 2×", "met"]);
});

test("a target and its aim are judged apart", () => {
  expect(judged(5, { atLeast: 4, aim: 10 }, "×")[1]).toBe("met; aim missed by 100%");
  expect(judged(90, { atMost: 200, aim: 100 }, " MB")).toEqual(["≤ 200 MB, aim 100 MB", "met, with the aim"]);
});

test("growth is missed when memory outgrows the job", () => {
  const row = growthRow("a", { seconds: [5], megabytes: 1800 }, "b", { seconds: [1], megabytes: 100 });
  expect(row.at(-1)).toBe("**missed by 50%**");
});
