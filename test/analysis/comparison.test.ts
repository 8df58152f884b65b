import { expect, it } from "vitest";
import { compare } from "../../src/analysis/comparison.js";

it.each([
  ["10", ">", 9, true],
  ["1.0", "==", 1, true],
  ["1.0", "==", "1", false],
  [7, "==", "7", true],
  ["TRUE", "==", true, true],
  ["no", "!=", true, true],
  ["high", ">", 1, false],
  ["high", "<=", 1, false],
  ["high", "!=", 1, true],
  ["0x10", "==", 16, false],
  ["9", "<", "10", true],
  ["2026-01-09", "<", "2026-01-10", true],
  ["9007199254740993", ">", "9007199254740992", true],
])("%j %s %j is %s", (left, comparator, right, expected) => {
  expect(compare(left, comparator, right)).toBe(expected);
});
