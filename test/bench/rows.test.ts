import { expect, test } from "vitest";
import { speedRow, timeRow } from "../../bench/rows.js";

const took = (...seconds: number[]) => ({ seconds, megabytes: 0 });

test("a ratio is that of the figures as they are printed", () => {
  expect(speedRow("ours", took(1.054e-6), "peer", took(8.824e-4))).toEqual([
    "ours",
    "1.05 µs",
    "peer: 882 µs",
    "840× as fast",
  ]);
  expect(timeRow("ours", took(3, 1, 2), "peer", took(0.25, 1, 0.5))).toEqual(["ours", "2 s", "peer: 500 ms", "4×"]);
});
