import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatTime, plainClock } from "../../src/history/time.js";
import { atTimes, microsecondsOf, refusal, replay } from "../support/histories.js";

const times = async (written: (string | number)[], options = {}) => {
  const { list, clock } = await replay(atTimes(...written), options);
  return list.toSorted((a, b) => a.number - b.number).map(({ time }) => formatTime(time, clock.kind));
};

test("times are printed with a fraction only if they have one", () => {
  expect([0, 500_000, 1, -1].map((time) => formatTime(time, "date"))).toEqual([
    "1970-01-01T00:00:00Z",
    "1970-01-01T00:00:00.500Z",
    "1970-01-01T00:00:00.000001Z",
    "1969-12-31T23:59:59.999999Z",
  ]);
  expect(formatTime(1_500_000, "seconds")).toBe(1.5);
});

test("ISO dates read as Date reads them, on the fast path and off it", async () => {
  const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-30"), noInvalidDate: true });
  const zones = fc.constantFrom("Z", "+05:30", "-11:00");
  const written = fc.sample(fc.tuple(dates, zones), 2000).map(([date, zone]) => date.toISOString().replace("Z", zone));
  const { list } = await replay(atTimes(...written), { anyOrder: true });
  // Far from 1970 a double no longer holds each microsecond.
  const inMilliseconds = (time) => Math.round(time / 1000);
  expect(list.map(({ time }) => inMilliseconds(time))).toEqual(written.map(Date.parse));
  expect(written.map((text) => inMilliseconds(plainClock("date").read(text)))).toEqual(written.map(Date.parse));
});

test.each([
  "2026/3/1 14:05",
  "2026-03-01t14:05z",
  "20260301T140500Z",
  "2026-03-01 14:05:00,000",
  "2026-03-01T15:05:00+01:00[Europe/Paris]",
  "2026-03-01 15:05:00 +0100 CET",
  "2026-03-01 09:05 EST",
  "1 March 2026 14:05",
  "01-MAR-26 02.05.00.000000 PM",
  "March 1st, 2026, 2:05\u202fPM",
  "Mar 1, 2026 @ 14:05:00.000",
  "Sun Mar  1 14:05:00 UTC 2026",
  "Sun Mar 01 2026 15:05:00 GMT+0100 (Central European Standard Time)",
  "[01/Mar/2026:14:05:00 +0000]",
])("%s", (text) => {
  expect(plainClock("date").read(text)).toBe(microsecondsOf("2026-03-01T14:05Z"));
});

test.each([
  "2026-02-29",
  "2026-03-01T25:00:00Z",
  "2026-03-01 13:00 PM",
  "2026-03-01 09:00 IST",
  "2026-03-011",
  "Mar 1 09:00:00",
  "09:00",
  "0x10",
  "Infinity",
  "1e400",
])("%s is no time", async (text) => {
  expect(await refusal(times([text]))).toContain(`\`${text}\``);
});

test("fractions are kept to the microsecond", async () => {
  expect(await times(["1772355600.000001"])).toEqual([1772355600.000001]);
  expect(await times(["2026-03-01 09:30.5", "2026-03-01 09:30.25", "2026-03-01 09.30.25"])).toEqual(
    ["30", "15", "25"].map((second) => `2026-03-01T09:30:${second}Z`),
  );
  expect(await times(["2026-03-01T09:00:00.123456789Z"])).toEqual(["2026-03-01T09:00:00.123456Z"]);
  expect(await times(["1772355600123456999"], { timeFormat: "epoch-ns" })).toEqual(["2026-03-01T09:00:00.123456Z"]);
});

test("whole numbers that could all be a spreadsheet's days get a note", async () => {
  expect((await replay(atTimes(46082, 46083))).notes).toEqual([expect.stringContaining("--time-format excel")]);
  expect((await replay(atTimes(46082, 90000))).notes).toEqual([]);
});

describe("the order of day and month", () => {
  test("is settled by any row, and the clock then follows it", async () => {
    const { list, clock } = await replay(atTimes("01/01/2026", "01/02/2026", "01/13/2026"));
    expect(list[1].time).toBe(microsecondsOf("2026-01-02"));
    expect(clock.read("03/04/2026")).toBe(microsecondsOf("2026-03-04"));
  });

  test("cannot change within a file", async () => {
    expect(await refusal(times(["13/04/2026", "04/14/2026"]))).toMatch(/log:3: .*day first, as line 2 has it/);
  });

  test("is not settled by another file", async () => {
    expect(await refusal(replay([atTimes("13/03/2026"), atTimes("03/04/2026")]))).toMatch(/log1:2: .*--time-format/);
  });

  test("is doubtful when a short year could come first", async () => {
    expect(await refusal(times(["26/03/01"]))).toMatch(/day first or year first/);
  });

  test.each(["dmy", "DD/MM/YYYY HH:mm", "%d/%m/%Y"])("can be given as %s", async (timeFormat) => {
    expect(await times(["03/04/2026"], { timeFormat })).toEqual(["2026-04-03T00:00:00Z"]);
  });

  test("when given, also reads dates without dashes, and leaves seconds alone", async () => {
    expect(await refusal(times([20260301, 20260302]))).toMatch(/--time-format seconds or --time-format ymd/);
    expect(await times([20260301], { timeFormat: "ymd" })).toEqual(["2026-03-01T00:00:00Z"]);
    expect(await times([20260301, 5])).toEqual([20260301, 5]);
  });
});

describe("zones", () => {
  const amsterdam = { timezone: "Europe/Amsterdam" };

  test("apply only to dates that name none", async () => {
    expect(await times(["2026-01-01 12:00", "2026-07-01 12:00:00", "2026-07-01T12:00Z"], amsterdam)).toEqual([
      "2026-01-01T11:00:00Z",
      "2026-07-01T10:00:00Z",
      "2026-07-01T12:00:00Z",
    ]);
    expect(await times(["2026-01-01 12:00"], { timezone: "-03:30" })).toEqual(["2026-01-01T15:30:00Z"]);
  });

  test.each(["America/St_Johns", "Australia/Lord_Howe", "Pacific/Apia"])(
    "%s agrees with Intl all year",
    async (timezone) => {
      const format = new Intl.DateTimeFormat("sv-SE", { timeZone: timezone, dateStyle: "short", timeStyle: "medium" });
      const days = Array.from({ length: 365 }, (_, at) => Date.UTC(2011, 0, 5 + at));
      const offsets = days.map((day) => Date.parse(`${format.format(day)}Z`) - day);
      // Every twenty minutes around a change of the clocks, and otherwise once a day.
      const steps = (at) => ((offsets[at - 2] ?? offsets[0]) === (offsets[at + 2] ?? offsets[at]) ? 1 : 72);
      const moments = days.flatMap((day, at) => Array.from({ length: steps(at) }, (_, step) => day + step * 1_200_000));
      expect(moments.length).toBeGreaterThan(700);
      const text = `time,user,act,obj\n${moments.map((moment) => `${format.format(moment)},a,b,c\n`).join("")}`;
      expect((await replay(text, { timezone })).list.map(({ time }) => time / 1000)).toEqual(moments);
    },
  );

  test("a time that the clocks skipped is a bad row", async () => {
    expect(await refusal(times(["2026-03-29 02:30"], amsterdam))).toMatch(/log:2: .*skipped.*--timezone/);
  });

  test("a time that came twice gets a note, or follows the flag", async () => {
    const { notes } = await replay(atTimes("2026-10-25 02:30"), amsterdam);
    expect(notes).toEqual([expect.stringMatching(/log:2: .*came twice.*--repeated-hour/)]);
    expect(await times(["2026-10-25 02:30"], amsterdam)).toEqual(["2026-10-25T00:30:00Z"]);
    expect(await times(["2026-10-25 02:30"], { ...amsterdam, repeatedHour: "second" })).toEqual([
      "2026-10-25T01:30:00Z",
    ]);
  });

  test.each([
    ["Europe/Moscow", "2026-07-01 12:00 MSK", "09:00"],
    ["Asia/Kolkata", "2026-07-01 12:00 IST", "06:30"],
    ["Europe/Dublin", "2026-07-01 12:00 IST", "11:00"],
    ["Asia/Shanghai", "2026-07-01 12:00 CST", "04:00"],
    ["America/Chicago", "2026-07-01 12:00 CST", "18:00"],
    ["America/Havana", "2026-07-01 12:00 CDT", "16:00"],
    ["America/Havana", "2026-07-01 12:00 CST", "17:00"],
    ["Asia/Manila", "2026-07-01 12:00 PST", "04:00"],
    ["Asia/Tokyo", "2026-07-01 12:00 PST", "20:00"],
  ])("%s reads %s", async (timezone, text, utc) => {
    expect(await times([text], { timezone })).toEqual([`2026-07-01T${utc}:00Z`]);
  });

  test("an abbreviation of several countries is not guessed from another's zone", async () => {
    expect(await refusal(times(["2026-07-01 12:00 IST"], amsterdam))).toMatch(/which zone.*--timezone/);
  });

  test.each([
    ["Europe/Amsterdam", "2026-10-25", "2026-10-25T22:59:59.999999Z"],
    ["America/Santiago", "2026-09-05", "2026-09-06T03:59:59.999999Z"],
    ["Europe/Amsterdam", "2026-10-25 00:00", "2026-10-24T22:00:00Z"],
  ])("in %s, a deadline of %s is %s", async (timezone, text, end) => {
    const { clock } = await replay(atTimes("2026-01-01"), { timezone });
    expect(formatTime(clock.read(text, "deadline"), "date")).toBe(end);
  });

  test("an unknown or ambiguous one is refused", async () => {
    expect(await refusal(times([1], { timezone: "amsterdam" }))).toContain("did you mean `Europe/Amsterdam`");
    expect(await refusal(times([1], { timezone: "BST" }))).toContain("no zone `BST`");
  });
});
