// What a run with a state takes from its files, and what it leaves for later.
import { mkdirSync, renameSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { refusal } from "../support/histories.js";
import { auditOf, csv, HEADER, HOUR, jsonl, LOANS, row } from "../support/state.js";

const FIRST = ["1 09:00 ida lend 1", "1 10:00 joe lend 2", "1 11:00 ida collect 1"];
const SECOND = ["2 08:00 ida lend 3", "2 12:00 joe collect 2"];
const opened = ({ duties }) => duties.map(({ openedBy, state }) => `${openedBy} ${state}`);

describe("the verdict", () => {
  test("follows this run's findings, and the summary covers all runs", async () => {
    const audit = auditOf();
    expect(await audit.run({ "1.csv": csv(...FIRST) })).toMatchObject({ verdict: "clean" });
    const second = await audit.run({ "2.csv": csv("2 11:00 ida lend 3") });
    expect([second.verdict, opened(second)]).toEqual(["breached", ["2 violated", "4 pending"]]);
    const third = await audit.run({ "3.csv": csv("2 12:00 joe collect 2") });
    expect(third).toMatchObject({ verdict: "clean", summary: { violated: 1, late: 1 }, thisRun: { violated: 0 } });
    expect(opened(third)).toEqual(["2 violated", "4 pending"]);
  });

  test("a doubt about events is that of their run alone", async () => {
    const audit = auditOf();
    expect((await audit.run({ "1.csv": csv(...FIRST, "1 12:00 zed lend 9") })).verdict).toBe("inconclusive");
    expect(await audit.run({ "2.csv": csv("1 13:00 ida lend 3") })).toMatchObject({ verdict: "clean", warnings: [] });
  });
});

describe("no event counts twice", () => {
  test("in a folder that holds old files, a copy and the state itself", async () => {
    const audit = auditOf(LOANS, { "1.csv": csv(...FIRST) });
    await audit.run(["."]);
    renameSync(audit.path("1.csv"), audit.path("old.csv"));
    audit.write({ "2.csv": csv(...SECOND), "2-copy.csv.gz": gzipSync(csv(...SECOND)) });
    const report = await audit.run(["."]);
    expect(report.summary).toMatchObject({ events: 5, outOfOrder: 0 });
    expect(report.told).toContain("2 files have nothing new");
  });

  test.each([
    ["an export of the last days", csv(...FIRST.slice(1), ...SECOND)],
    ["a file that grows at its top", csv(...[...FIRST, ...SECOND].reverse())],
    ["the same rows in another format", jsonl(...FIRST, ...SECOND)],
  ])("in %s", async (_, content) => {
    const audit = auditOf();
    await audit.run({ "1.csv": csv(...FIRST) });
    const report = await audit.run({ next: content });
    expect(report.summary).toMatchObject({ events: 5, duties: 3, outOfOrder: 0 });
    expect(report.told).toMatch(/left out \d events that an earlier file had too/);
  });

  test("in copies of a growing log that come in one run, in any order, or are left behind", async () => {
    const audit = auditOf();
    const copies = { a: csv(...FIRST), b: csv(...FIRST, ...SECOND), c: csv(...FIRST.slice(0, 1)) };
    expect((await audit.run(copies)).summary).toMatchObject({ events: 5, duties: 3 });
    expect((await audit.run(["a", "c"])).summary).toMatchObject({ events: 5, outOfOrder: 0 });
  });

  test("and none is lost for being like another in all but its id", async () => {
    const region = (name: string) =>
      JSON.stringify({
        Records: [1, 2, 3, 4, 5, 6].map((hour) => ({
          eventID: `${name}-${hour}`,
          eventTime: `2026-06-01T0${hour}:00:00Z`,
          eventSource: "ec2.amazonaws.com",
          eventName: "DescribeVolumes",
          userIdentity: { arn: "ida" },
        })),
      });
    const audit = auditOf();
    await audit.run({ east: region("east") });
    expect((await audit.run({ west: region("west") })).summary.events).toBe(12);
    expect((await audit.run({ again: ` ${region("west")}` })).summary.events).toBe(12);
  });

  test("nor does a bad row of a file that grows, and numbers stay those of the rows", async () => {
    const audit = auditOf();
    const start = `${csv(...FIRST)}never,ida,lend,file/8\n`;
    await audit.run({ "log.csv": start }, { skipBadRows: true });
    const report = await audit.run(
      { "log.csv": start + csv("1 12:00 ida lend 3").slice(HEADER.length + 1) },
      { skipBadRows: true },
    );
    expect(report).toMatchObject({ verdict: "clean", summary: { skipped: 1 } });
    expect(opened(report)).toEqual(["2 pending", "5 pending"]);
  });
});

describe("no event is lost", () => {
  test("when a cut falls between two equal ones", async () => {
    const audit = auditOf();
    await audit.run({ "log.csv": csv(...FIRST) });
    expect((await audit.run({ "log.csv": csv(FIRST[2], ...SECOND) })).summary.events).toBe(6);
  });

  test("when a file is overwritten by one with an event that looks like its only one", async () => {
    const audit = auditOf();
    await audit.run({ "log.csv": csv(FIRST[0]) });
    expect((await audit.run({ "log.csv": csv("1 09:00 joe lend 2", FIRST[0]) })).summary.events).toBe(3);
  });

  test("when a late file has one that looks like an earlier one", async () => {
    const audit = auditOf();
    await audit.run({ "north.csv": csv(...FIRST) });
    expect((await audit.run({ "south.csv": csv(FIRST[1]) })).summary).toMatchObject({ events: 4, outOfOrder: 1 });
  });

  test("when the last line had no line end, or was half written", async () => {
    const [whole, half] = [auditOf(), auditOf()];
    const all = csv(...FIRST, "1 12:00 ida lend 34");
    await whole.run({ "log.csv": csv(...FIRST).trimEnd() });
    expect((await whole.run({ "log.csv": all })).summary.events).toBe(4);
    await half.run({ "log.csv": all.slice(0, -2) });
    const report = await half.run({ "log.csv": all });
    expect(report.duties.map(({ resource }) => resource)).toContain("file/34");
    expect(report.told).toContain("half written");
  });

  test.each([
    ["the same file", ["1.csv"]],
    ["no file with it", { "none.csv": "" }],
  ])("to --now, with %s in the next run", async (_, next) => {
    const audit = auditOf();
    expect(await audit.run({ "1.csv": csv(...FIRST) }, { now: "2026-06-01T09:30:00Z" })).toMatchObject({ held: 2 });
    expect((await audit.run(next)).summary).toMatchObject({ events: 3, fulfilled: 1, outOfOrder: 0 });
  });
});

describe("time", () => {
  test("--lateness holds the last events, so that the next file may overlap them", async () => {
    const audit = auditOf();
    const first = await audit.run({ "1.csv": csv("1 09:00 ida lend 1", "2 09:30 joe lend 2") }, { lateness: HOUR });
    expect(first).toMatchObject({ held: 1, summary: { events: 1, violated: 0 } });
    const second = await audit.run({ "2.csv": csv("2 08:45 ida collect 1", "2 12:00 joe lend 3") }, { lateness: HOUR });
    expect(second).toMatchObject({ held: 1, verdict: "clean", summary: { events: 3, fulfilled: 1 } });
  });

  test("an event older than one that was judged is judged now, and is a doubt", async () => {
    const audit = auditOf();
    await audit.run({ "1.csv": csv(...FIRST) });
    const report = await audit.run({ "2.csv": csv("1 08:00 ida lend 5") });
    expect(report).toMatchObject({ verdict: "inconclusive", summary: { outOfOrder: 1 } });
    expect(report.duties.at(-1).deadline).toBe("2026-06-02T11:00:00Z");
  });

  test("--now lets deadlines pass on a quiet day, and cannot go back", async () => {
    const audit = auditOf();
    await audit.run({ "1.csv": csv(...FIRST) });
    expect((await audit.run(["1.csv"], { now: "2026-06-03" })).verdict).toBe("breached");
    expect(await refusal(audit.run(["1.csv"], { now: "2026-06-02" }))).toContain("--now is before 2026-06-03");
  });

  test("seconds cannot follow dates", async () => {
    const audit = auditOf();
    await audit.run({ "1.csv": csv(...FIRST) });
    const job = audit.run({ "2.csv": `${HEADER}\n5,ida,lend,file/1\n` });
    expect(await refusal(job)).toContain("2.csv: its first time is a number, but those before it are dates");
  });

  test("a request is one event, though a cut falls between its stages", async () => {
    const audit = auditOf('action "*"\nevent any = _ _ _\nnever all: any\n');
    const line = (auditID, stage, second) =>
      `${JSON.stringify({
        kind: "Event",
        apiVersion: "audit.k8s.io/v1",
        auditID,
        stage,
        verb: "get",
        user: { username: "ida" },
        requestURI: "/healthz",
        requestReceivedTimestamp: `2026-06-01T09:00:${second}Z`,
      })}\n`;
    const start = line("a", "ResponseStarted", "01") + line("b", "RequestReceived", "02");
    expect(await audit.run({ "1.log": start })).toMatchObject({ held: 1, summary: { events: 1 } });
    const report = await audit.run({
      "2.log": line("b", "ResponseComplete", "02") + line("a", "ResponseComplete", "01"),
    });
    expect(report).toMatchObject({ held: 0, summary: { events: 2, attempts: 0 } });
  });
});

describe("a quiet day", () => {
  test.each([
    ["an empty file", ""],
    ["a header alone", `${HEADER}\n`],
    ["an event with no subject", `${JSON.stringify({ ...row("1 12:00 ida collect 9"), subject: undefined })}\n`],
    ["strangers alone", jsonl("1 12:00 zed lend 9")],
  ])("may have %s", async (_, content) => {
    const audit = auditOf();
    await audit.run({ "1.jsonl": jsonl(...FIRST) });
    expect((await audit.run({ quiet: content })).summary.pending).toBe(1);
  });

  test("may have an empty folder, unless it is the first", async () => {
    const audit = auditOf();
    mkdirSync(audit.path("logs"));
    expect(await refusal(audit.run(["logs"]))).toContain("there is no log in the folder");
    expect(await refusal(audit.run({ "0.csv": `${HEADER}\n` }))).toContain("nothing to check");
    await audit.run({ "1.csv": csv(...FIRST) });
    expect((await audit.run(["logs"])).verdict).toBe("clean");
  });

  test("is read by the mapping, the zone and the order of dates that earlier days had", async () => {
    const audit = auditOf();
    const day = (...rows) =>
      rows.map(([at, who]) => `${JSON.stringify({ at, who, action: "lend", resource: "file/1" })}\n`).join("");
    const flags = { map: { time: "at", subject: "who" }, timezone: "Asia/Tokyo" };
    await audit.run({ "1.jsonl": day(["31/05/2026 09:00", "ida"]) }, flags);
    expect((await audit.run({ "2.jsonl": day(["01/06/2026 09:00"]) })).summary.undecided).toBe(1);
    const third = await audit.run({ "3.jsonl": day(["02/06/2026 09:00", "joe"]) });
    expect(third.duties.at(-1)).toMatchObject({ holder: "joe", deadline: "2026-06-03T00:00:00Z" });
    expect((await audit.run({ "4.csv": csv("3 09:00 ida lend 7") })).duties.at(-1).resource).toBe("file/7");
  });

  test("goes on with the year of a log that names none", async () => {
    const audit = auditOf(
      `${LOANS}log "*.log" {\n line "\${time} \${subject} did \${action} \${resource}"\n year = 2026\n}\n`,
    );
    await audit.run({ "1.log": "Dec 31 23:00:00 ida did lend file/1\n" });
    const report = await audit.run({ "2.log": "Jan  1 01:00:00 ida did collect file/1\n" });
    expect(report.summary).toMatchObject({ fulfilled: 1, outOfOrder: 0 });
  });
});
