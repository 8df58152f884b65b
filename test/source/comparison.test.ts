import { expect, it } from "vitest";
import { plainClock } from "../../src/history/time.js";
import { canCompare, compare, compareTime } from "../../src/source/comparison.js";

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
  ["15/07/2026 09:00", ">=", "2026-07-01", true],
  ["25.06.2026", ">=", "2026-07-01", false],
  ["2026-07-01T02:00:00+02:00", "==", "1 July 2026", true],
  ["2026-07-01T01:00:00+02:00", "<", "2026-07-01", true],
  ["Dec 1, 2025", "<", "Apr 1, 2026", true],
  ["1.2.10", "<", "1.2.9", true],
  ["01-Jul-26", "==", "2026-07-01", false],
])("%j %s %j is %s", (left, comparator, right, expected) => {
  expect(compare(left, comparator, right)).toBe(expected);
});

it.each([
  [undefined, ">", 9, false],
  [undefined, "==", 9, true],
  ["$50000", ">", 9, false],
  ["$50000", "!=", 9, false],
  ["40", "<", "$50", false],
  ["soon", "<", "2026-07-01", false],
  ["03/04/2026", "<", "2026-04-01", false],
  ["03/04/2026", "==", "2026-04-03", false],
  ["03/04/2026", "==", "2026-09-09", true],
  ["2026-07-01", ">=", "2026", true],
  ["2026-07-01", ">=", "2026-06", true],
  ["2026-06", "<", "2026-07-01", true],
  ["2026-07-01T03:00:00Z", "<", "06:00", false],
  ["06:00", "<", "2026-07-01T03:00:00Z", false],
  ["25.06.2026", ">=", "2026-07", false],
  [1782874800, "<", "06:00", false],
  ["05:00", "<", "06:00", true],
  ["1.2.10", "<", "2", true],
  ["pear", ">", "apple", true],
])("whether %j %s %j means something: %s", (left, comparator, right, expected) => {
  expect(canCompare(left, comparator, right)).toBe(expected);
});

it("compares an event's time with a date, whatever the log wrote", () => {
  const [time, clock] = [Date.parse("2026-07-02") * 1000, plainClock("date")];
  expect(compareTime(time, time / 1000, ">", "2026-07-01", clock)).toBe(true);
  expect(compareTime(time, "Jul 2 00:00:00", ">", "2026-07-03", clock)).toBe(false);
  expect(compareTime(5e6, 5, "==", 5, plainClock("seconds"))).toBe(true);
});
