import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { formatTime } from "../../src/history/time.js";
import { folderWith } from "../support/cli.js";
import { atTimes, jsonLines, refusal, replayFolder, replayPaths, triples, wanted } from "../support/histories.js";

const log = (glob, ...lines) => `log "${glob}" {\n${lines.join("\n")}\n}\n`;
const dates = ({ list }) => list.toSorted((a, b) => a.number - b.number).map(({ time }) => formatTime(time, "date"));
const DOORS =
  "Holder;Outcome;Door;Passed\nida;opened;7;13/04/2026 09:00\nida;test;7;13/04/2026 09:01\numa;jammed;8;13/04/2026 09:02\n";
const DOOR_LINES = ["subject = Holder", "action = Outcome", 'resource = "door/${Door}"', "time = Passed"];

describe("a log statement", () => {
  test("maps, skips and marks the rows of the files that its glob fits", async () => {
    const policy = log(
      "doors-*.csv",
      ...DOOR_LINES,
      'timezone = "Asia/Tokyo"',
      "skip where Outcome == test",
      "attempt where Door > 7",
    );
    const result = await replayFolder(
      { "site/Doors-1.CSV.gz": gzipSync(DOORS), "plain.csv": atTimes("2026-04-13 00:01") },
      policy,
    );
    expect(triples(result)).toEqual(["ida opened door/7", "ann read rec", "uma jammed door/8"]);
    expect(result).toMatchObject({
      filtered: 1,
      skipped: 0,
      list: [{ number: 2 }, {}, { number: 4, attempt: { marks: ["Door"] } }],
    });
  });

  test("gives way to an earlier one and to a flag, and leaves other fields to be guessed", async () => {
    const policy =
      log("site/*", "subject = Door", "time = Passed", 'timezone = "Asia/Tokyo"') + log("*", ...DOOR_LINES);
    const text = DOORS.replace("Outcome", "verb");
    const result = await replayFolder({ "site/a": text }, policy, { map: { resource: "Holder" }, timezone: "UTC" });
    expect([triples(result)[0], dates(result)[0]]).toEqual(["7 opened ida", "2026-04-13T09:00:00Z"]);
  });

  test("takes the first source that applies and that a row has in full", async () => {
    const policy = log(
      "*",
      'split url as "${host}/v1/${rest}"',
      'let tail = ":${name}" or "" as text',
      'resource = "to._.id" where "to._.main" == true',
      'resource = "${kind}${tail}" or url as path',
      'groups = "team/${teams}"',
    );
    const rows = [
      { to: [{ id: "a" }, { id: "b", main: true }], teams: ["x", "y"] },
      { kind: "pod", name: "web", teams: "z" },
      { kind: "pod", name: "" },
      { url: "https://h/v1/a%20b?c=d" },
    ];
    const text = jsonLines(rows.map((row, at) => ({ time: -at, user: "u", action: "a", ...row })));
    const { list } = await replayFolder({ a: text }, policy, { attributes: [wanted("host")] });
    expect(list.toReversed().map(({ resource, groups, values }) => [resource, groups, values[0]])).toEqual([
      ["b", ["team/x", "team/y"], undefined],
      ["pod:web", ["team/z"], undefined],
      ["pod", undefined, undefined],
      ["/v1/a b", undefined, "https://h"],
    ]);
  });

  test("counts a request once, across files, and as an attempt if it was never answered", async () => {
    const policy = log(
      "*",
      "id = n",
      "preliminary where at == asked",
      "continued where at == begun",
      "allowed where ok == true",
      "refused where ok == false",
    );
    const lines = (...rows) =>
      jsonLines(rows.map(([time, n, at, ok]) => ({ time, subject: "s", action: n, resource: "r", n, at, ok })));
    const files = {
      a: lines([1, "p", "asked"], [2, "lost", "asked"], [3, "q", "begun", true]),
      b: lines([4, "p", "done", false], [5, "q", "done", true], [6, "r", "done"]),
    };
    const { list, events } = await replayFolder(files, policy);
    expect(list.map(({ action, number, attempt, allowed }) => [action, number, !!attempt, allowed])).toEqual([
      ["lost", 2, true, undefined],
      ["q", 3, false, true],
      ["p", 4, false, false],
      ["r", 6, false, undefined],
    ]);
    expect(events).toBe(4);
  });

  test("names the columns of a table that has no header", async () => {
    const policy = log("*", "columns time, user, action, object, note");
    expect(triples(await replayFolder({ a: "sep=|\n1|time|user|action|a, b\n2|ida|open|safe|\n" }, policy))).toEqual([
      "time user action",
      "ida open safe",
    ]);
    expect(await refusal(replayFolder({ a: "1,a,b,c,d\n2,a,b\n" }, policy))).toMatch(
      /a:2: .*3 cells, but `columns` has 5/,
    );
  });

  test("gives the history its zone, for periods in days, and says when its glob is what is wrong", async () => {
    const policy = log("doors*", ...DOOR_LINES, 'timezone = "Asia/Tokyo"');
    const files = { a: atTimes("2026-04-01"), doors: DOORS };
    expect((await replayFolder(files, policy)).clock.zone).toBe("Asia/Tokyo");
    expect((await replayFolder(files, policy, { timezone: "+02:00" })).clock.zone).toBe("+02:00");
    expect(await refusal(replayFolder({ gates: DOORS }, policy))).toContain("`log` is for `doors*`");
  });

  test("puts each file's dates in that file's zone, deadlines too", async () => {
    const text = "time,subject,action,resource,due\n2026-04-01,a,b,c,2026-04-02\n2026-04-01,a,b,c,13/04/2026 10:00\n";
    const options = { attributes: [wanted("due", "time")], anyOrder: true };
    const { list, clock } = await replayFolder({ a: text, b: text }, log("a", 'timezone = "Asia/Tokyo"'), options);
    expect(list.map(({ values }) => formatTime(clock.read(values[0], "deadline"), "date"))).toEqual([
      "2026-04-02T14:59:59.999999Z",
      "2026-04-13T01:00:00Z",
      "2026-04-02T23:59:59.999999Z",
      "2026-04-13T10:00:00Z",
    ]);
  });
});

describe("a column that is named", () => {
  const without = DOORS.replace("Holder", "Badge");

  test.each([
    ["by a log", log("*", ...DOOR_LINES), {}],
    ["by --map", "", { map: { subject: "Holder", action: "Outcome", resource: "Door", time: "Passed" } }],
  ])("%s may be missing from one file, but not from all", async (_, policy, options) => {
    expect((await replayFolder({ a: without, b: DOORS }, policy, options)).events).toBe(6);
    expect(await refusal(replayFolder({ a: without, b: without }, policy, options))).toMatch(
      /a has no column `Holder`.*no other file/,
    );
    expect(await refusal(replayFolder({ a: without }, policy, options))).toMatch(/a has no column `Holder`.*`Badge`/);
  });

  test("in a condition is not misspelt in silence", async () => {
    const policy = log("*", "attempt where stauts == failed", "attempt where fault matches _");
    expect(await refusal(replayFolder({ a: "time,user,act,obj,status,fault\n1,a,b,c,ok,\n" }, policy))).toMatch(
      /`stauts`.*p.cbaco:1 tests.*`status`/,
    );
    const { warnings } = await replayFolder(
      { a: jsonLines([{ time: 1, user: "a", act: "b", obj: "c", status: "ok" }]) },
      policy,
    );
    expect(warnings).toEqual([{ message: expect.stringContaining("`stauts`"), hint: "did you mean `status`?" }]);
  });
});

describe("plain text", () => {
  const LINES = ['line "${time} ${host} lift[${pid}]: ${subject} rode to ${resource}"', 'action = "ride" as text'];
  const at = (...times) => times.map((time) => `${time} tower lift[1]: ida rode to 3\n`).join("");

  test("has its holes for columns, and a time may hold spaces", async () => {
    const text =
      "2026-04-01 09:00:00.5 CEST  DB \u001b[1;32mlift\u001b[0m[7]:\u00a0  ida rode to floor 3 \r\n\r\n2026-04-01 09:00:00 DB lift[]: uma rode to 4";
    const result = await replayFolder({ a: text }, log("*", ...LINES), { attributes: [wanted("host")] });
    expect([triples(result), dates(result)]).toEqual([
      ["ida ride floor 3", "uma ride 4"],
      ["2026-04-01T07:00:00.500Z", "2026-04-01T09:00:00Z"],
    ]);
    expect(result.list.map(({ values }) => values[0])).toEqual(["DB", "DB"]);
  });

  test("has bad rows, or filtered ones, where no line fits", async () => {
    const files = { a: `restarted\n${at("2026-04-01")}` };
    expect(await refusal(replayFolder(files, log("*", ...LINES)))).toMatch(
      /a:1: no `line` fits `restarted`.*skip other lines/,
    );
    expect(await replayFolder(files, log("*", ...LINES, "skip other lines"))).toMatchObject({
      filtered: 1,
      list: [{ number: 2 }],
    });
  });

  test.each([
    [
      [["Dec 31 23:59:59", "Jan  1 00:00:01", "Dec 31 23:59:58", "Jan  2 08:00:00", "Feb 29 08:00:00"]],
      [2027, 2028, 2027, 2028, 2028],
    ],
    [[["Feb  1 00:00:00", "Jan 31 23:59:59", "Nov  3 10:00:00", "Mar  3 10:00:00"]], [2027, 2027, 2027, 2028]],
    [
      [["Jan  4 00:00:00"], ["Dec 28 00:00:00", "Jan  3 00:00:00"]],
      [2027, 2026, 2027],
    ],
    [
      [["Dec 28 00:00:00"], ["Jan  4 00:00:00"]],
      [2027, 2028],
    ],
  ])("gets its years from the first line's: %j", async (times, years) => {
    const files = Object.fromEntries(times.map((each, index) => [`f${index}`, at(...each)]));
    const result = await replayFolder(files, log("*", ...LINES, "year = 2027"));
    expect(dates(result).map((date) => Number(date.slice(0, 4)))).toEqual(years);
  });

  test("with no year says what to add", async () => {
    expect(await refusal(replayFolder({ a: at("Jun 14 15:16:01") }, log("*", ...LINES)))).toMatch(
      /needs a year.*--year/,
    );
  });
});

describe("a folder", () => {
  test("gives each log once, however it is reached", async () => {
    const folder = folderWith({ "b/log": atTimes(1), "a.csv": atTimes(2) });
    symlinkSync(folder, join(folder, "b/loop"));
    symlinkSync(join(folder, "a.csv"), join(folder, "latest"));
    expect((await replayPaths([join(folder, "b/log"), folder])).list.map(({ number }) => number)).toEqual([1, 2]);
  });

  test("with no log, or with a bad one among many, says so", async () => {
    expect(await refusal(replayFolder({ "policy.cbaco": "" }))).toMatch(/no log in the folder/);
    expect(await refusal(replayFolder({ a: atTimes(1), "b/c.gz": gzipSync(atTimes(1)).subarray(0, 30) }))).toMatch(
      /b.c\.gz: .*cut off/,
    );
    expect(await refusal(replayFolder({ a: atTimes(1), b: atTimes("2026-01-01") }))).toMatch(
      /b:2: this time is a date/,
    );
  });
});
