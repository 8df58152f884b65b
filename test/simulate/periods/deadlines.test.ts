import { describe, expect, it } from "vitest";
import { Deadlines, requireDates } from "../../../src/simulate/periods/deadlines.js";
import { policyFrom } from "../../support/policy.js";

const CALENDARS = `action a
event e = _ a _
calendar shop { zone "America/New_York"
  open [tue, wed, thu, fri] "08:00" to "12:00"
  open [tue, wed, thu, fri, sat] "13:00" to "18:00"
  closed "2031-07-04" }
calendar always { }
calendar nights { zone "Europe/Berlin"
  open sun "02:30" to "04:00"
  open fri "20:00" to "24:00" }
`;
const policyWithin = (period) =>
  policyFrom(`${CALENDARS}obligation o: anyone must a "*" after e within ${period}`).policy;
const periodOf = (text) => policyWithin(text).obligations[0].within;
/** A `-` at the end takes off one microsecond. */
const instant = (text) => Date.parse(text.replace(/-$/, "")) * 1000 - Number(text.endsWith("-"));

describe("a period ends", () => {
  it.each([
    ["1h30m", "UTC", "2031-01-01T00:00Z", "2031-01-01T01:30Z"],
    ["0 days", "UTC", "2031-01-01T00:00Z", "2031-01-02T00:00Z-"],
    ["1 day", "Asia/Tokyo", "2031-01-01T15:00Z", "2031-01-04T00:00+09:00-"],
    ["2 weeks", "-03:30", "2031-01-01T03:00Z", "2031-01-15T00:00-03:30-"],
    ["1 month", "UTC", "2032-01-31T10:00Z", "2032-03-01T00:00Z-"],
    ["1 year", "UTC", "2032-02-29T10:00Z", "2033-03-01T00:00Z-"],
    ["1 month", "UTC", "1969-11-30T10:00Z", "1969-12-31T00:00Z-"],
    // Here the clocks skipped midnight, and in Samoa a whole date.
    ["0 days", "America/Sao_Paulo", "2017-10-14T12:00Z", "2017-10-15T01:00-02:00-"],
    ["0 days", "America/Sao_Paulo", "2018-02-17T12:00Z", "2018-02-18T00:00-03:00-"],
    ["1 day", "Pacific/Apia", "2011-12-29T12:00-10:00", "2011-12-31T00:00+14:00-"],
    // 2031-07-03 is a Thursday.
    ["2h in shop", "UTC", "2031-07-03T10:00-04:00", "2031-07-03T12:00-04:00"],
    ["3h in shop", "UTC", "2031-07-03T10:00-04:00", "2031-07-03T14:00-04:00"],
    ["2h in shop", "UTC", "2031-07-03T17:00-04:00", "2031-07-05T14:00-04:00"],
    ["0s in shop", "UTC", "2031-07-04T17:00-04:00", "2031-07-04T17:00-04:00"],
    ["2 days in shop", "UTC", "2031-07-03T23:00-04:00", "2031-07-08T18:00-04:00"],
    ["0 days in shop", "UTC", "2031-07-03T18:00-04:00", "2031-07-03T18:00-04:00"],
    ["0 days in shop", "UTC", "2031-07-03T18:01-04:00", "2031-07-05T18:00-04:00"],
    ["1 week in shop", "UTC", "2031-06-27T09:00-04:00", "2031-07-05T18:00-04:00"],
    ["1 month in shop", "UTC", "2031-06-06T09:00-04:00", "2031-07-08T18:00-04:00"],
    ["1 day in always", "Asia/Tokyo", "2031-01-01T15:00Z", "2031-01-04T00:00+09:00-"],
    ["48h in always", "Europe/Berlin", "2031-03-29T12:00Z", "2031-03-31T12:00Z"],
    ["0 days in nights", "UTC", "2031-07-04T09:00Z", "2031-07-05T00:00+02:00-"],
    // 02:30 is skipped on the first of these Sundays, and comes twice on the second.
    ["10m in nights", "UTC", "2031-03-29T12:00Z", "2031-03-30T03:10+02:00"],
    ["2h in nights", "UTC", "2031-10-25T12:00Z", "2031-10-26T03:30+01:00"],
  ])("%s in %s, from %s, at %s", (period, zone, from, end) => {
    expect(new Deadlines(zone).of(periodOf(period))(instant(from))).toBe(instant(end));
  });
});

describe("a pause moves a deadline", () => {
  it.each([
    ["5h", "2031-07-03T15:00Z", "2031-07-03T11:00Z", "2031-07-04T12:00Z", "2031-07-04T16:00Z"],
    ["5h in shop", "2031-07-03T21:00Z", "2031-07-03T20:00Z", "2031-07-04T12:00Z", "2031-07-05T18:00Z"],
    // No open time has passed, but the deadline cannot be before the event that resumes.
    ["5h in shop", "2031-07-03T22:00Z", "2031-07-03T22:00Z", "2031-07-04T12:00Z", "2031-07-04T12:00Z"],
  ])("of %s at %s, paused from %s to %s, to %s", (period, ...times) => {
    const [deadline, paused, resumed, moved] = times.map(instant);
    expect(new Deadlines().afterPause(periodOf(period), deadline, paused, resumed)).toBe(moved);
  });
});

it("refuses to count open time for centuries", () => {
  expect(() => new Deadlines().of(periodOf("99999w in always"))(0)).toThrow("more than 100 years");
});

it("needs dates only for words and calendars", () => {
  expect(() => requireDates(policyWithin("3 days"), { kind: "seconds" })).toThrow(
    "`3 days` needs a history with dates",
  );
  expect(() => requireDates(policyWithin("1h in shop"), { kind: "seconds" })).toThrow("`1h in shop`");
  expect(() => requireDates(policyWithin("3d"), { kind: "seconds" })).not.toThrow();
  expect(() => requireDates(policyWithin("3 days"), { kind: "date" })).not.toThrow();
});
