import { expect, test } from "vitest";
import { marginRanges } from "../../../src/report/audit/lateness.js";
import { periodsOf } from "../../../src/report/audit/periods.js";
import { Times } from "../../../src/report/audit/times.js";

const at = (text: string) => Date.parse(text) * 1000;
const rome = (datesOnly = false) => new Times({ kind: "date", zone: "Europe/Rome", datesOnly });
const HOUR = 3600e6;

test("times are the zone's, on both sides of a change of the clocks", () => {
  const shown = ["00:30", "01:30", "02:30"].map((time) => rome().short(at(`2021-10-31T${time}Z`)));
  expect(shown).toEqual(["2021-10-31 02:30:00+02:00", "2021-10-31 02:30:00+01:00", "2021-10-31 03:30:00"]);
  expect(rome().exact(at("2021-10-31T01:30Z"))).toBe("2021-10-31T02:30:00+01:00");
  expect(new Times({ kind: "date", zone: "-03:30", datesOnly: false }).exact(0)).toBe("1969-12-31T20:30:00-03:30");
});

test("with dates alone, the day after a deadline is a day late", () => {
  const midnight = at("2009-12-31T23:00Z");
  expect([midnight - 1, midnight].map((time) => rome(true).short(time))).toEqual(["2009-12-31", "2010-01-01"]);
  expect(rome(true).between(midnight - 1, midnight)).toBe(24 * HOUR);
});

test.each([
  ["2010-01-01T19:00Z", "hour", "2010-01-01 00:00", 21],
  ["2010-01-20T09:00Z", "day", "2010-01-01", 20],
  ["2022-12-31T23:30Z", "month", "Jan 2010", 157],
  ["2110-06-01T00:00Z", "year", "2010", 101],
])("a log that ends at %s is cut by %s", (end, unit, first, count) => {
  const periods = periodsOf(rome(), at("2009-12-31T23:30Z"), at(end));
  expect([periods.unit, periods.labels[0], periods.labels.length]).toEqual([unit, first, count]);
  expect(periods.of(at(end))).toBe(count - 1);
});

test("each duty that was done is in one range, and the deadline itself is in time", () => {
  const { early, late } = marginRanges([-3, -1, -0.75, 0, 0.75, 1, 1.5, 30].map((hours) => hours * HOUR));
  const counts = (ranges) => ranges.map(({ label, count }) => `${label}: ${count}`);
  expect(early.reduce((sum, { count }) => sum + count, 0)).toBe(4);
  expect(counts(late)).toEqual([
    "up to 1 hour late: 2",
    "1 to 2 hours late: 1",
    "2 to 4 hours late: 0",
    "4 to 8 hours late: 0",
    "8 hours to 1 day late: 0",
    "over 1 day late: 1",
  ]);
});
