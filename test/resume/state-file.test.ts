// Whatever goes wrong with a state file gives a clear error, and leaves the old state as it was.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Lock } from "../../src/files/lock.js";
import { parseState } from "../../src/resume/state-format.js";
import { refusal } from "../support/histories.js";
import { auditOf, csv } from "../support/state.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, writeSync: vi.fn(fs.writeSync) };
});
const { writeSync: reallyWrite } = await vi.importActual("node:fs");

const NEXT = { "2.csv": csv("1 10:00 ida collect 1") };
const FIXTURE = join(import.meta.dirname, "fixtures", "version-1");

async function saved() {
  const audit = auditOf();
  await audit.run({ "1.csv": csv("1 09:00 ida lend 1") });
  const read = () => readFileSync(audit.path("audit.state"));
  const hidden = () => readdirSync(audit.folder).filter((name) => name.startsWith("."));
  return { ...audit, bytes: read(), read, hidden };
}

test("a state of version 1 opens, and goes on to the summary of a single run", async () => {
  const text = (name) => readFileSync(join(FIXTURE, name), "utf8");
  const audit = auditOf(text("policy.cbaco"));
  const logs = { "1.csv": text("first.csv"), "2.csv": text("second.csv") };
  copyFileSync(join(FIXTURE, "first.state"), audit.path("audit.state"));
  const [report, whole] = [await audit.run(logs), await audit.whole(logs)];
  expect(report.summary).toEqual(whole.summary);
  expect(report.duties).toEqual(whole.duties);
  expect(report.breaches).toEqual(whole.breaches);
  expect(report).toMatchObject({ thisRun: { events: 6, late: 1, breaches: 1 }, summary: { events: 10 } });
});

test("deadlines that are far off, or absent, are saved exactly", async () => {
  const audit = auditOf(`action a, b
event asked($r, $due) = _ a $r where due == $due
obligation soon: anyone must b $r after asked($r, $due) by $due
obligation sometime: anyone must b $r after asked($r, _)\n`);
  const dues = ["2026-06-02T00:00:00.000001Z", "9999-12-31T00:00:00Z", "2026-06-03T00:00:00.000003Z"];
  const log = `time,subject,action,resource,due\n${dues.map((due) => `2026-06-01,ida,a,r,${due}\n`).join("")}`;
  const { duties } = await audit.run({ "1.csv": log });
  expect(duties.map(({ deadline }) => deadline)).toEqual(dues.flatMap((due) => [due, null]));
  expect((await audit.run(["1.csv"])).duties).toEqual(duties);
});

test("one that is cut off anywhere, or has any byte changed, is refused", async () => {
  const { bytes } = await saved();
  for (let at = 0; at < bytes.length; at++) {
    expect(() => parseState(bytes.subarray(0, at), "s"), `cut at ${at}`).toThrow(/^s is (?:empty|cut off)/);
    const damaged = Buffer.from(bytes);
    damaged[at] ^= 2;
    expect(() => parseState(damaged, "s"), `byte ${at}`).toThrow(
      /^s is (?:.*damaged|not a state|a state of version 3)/,
    );
  }
});

const checksummed = (text) => `${text}sha256 ${createHash("sha256").update(text).digest("hex")}\n`;

test.each([
  ["is cut off", (text) => text.slice(0, 300)],
  ["is empty", () => ""],
  ["is damaged: its checksum", (text) => text.replace('"pending":1', '"pending":0')],
  ["is damaged: its line ends", (text) => text.replaceAll("\n", "\r\n")],
  ["is damaged: cbaco did not write it", () => checksummed("cbaco state 1\n{}\n")],
  ["is a state of version 2", (text) => text.replace("state 1", "state 2")],
  ["is not a state", () => csv("1 09:00 ida lend 1")],
])("a file that %s is left as it is", async (message, change) => {
  const audit = await saved();
  const content = change(audit.bytes.toString());
  audit.write({ "audit.state": content });
  expect(await refusal(audit.run(NEXT))).toContain(`audit.state ${message}`);
  expect([audit.read().toString(), audit.hidden()]).toEqual([content, []]);
});

test("the old state survives a disk that fills at any point", async () => {
  const audit = await saved();
  let failures = 0;
  for (let room = 0; ; room += 400, failures++) {
    let left = room;
    vi.mocked(writeSync).mockImplementation((descriptor, bytes, from) => {
      if (left === 0) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
      const written = reallyWrite(descriptor, bytes, from, Math.min(left, bytes.length - from));
      left -= written;
      return written;
    });
    const outcome = await audit.run(NEXT).catch((error) => error);
    vi.mocked(writeSync).mockImplementation(reallyWrite);
    if (outcome.summary) {
      expect(outcome.thisRun.fulfilled).toBe(1);
      break;
    }
    expect(outcome.message).toMatch(/^cannot write .*audit\.state: the disk is full$/);
    expect([audit.read(), audit.hidden()]).toEqual([audit.bytes, []]);
  }
  expect(failures).toBeGreaterThan(5);
});

test("it survives a bad log too", async () => {
  const audit = await saved();
  expect(await refusal(audit.run({ ...NEXT, "3.csv": "time,subject,action,resource\nsoon,a,b,c\n" }))).toContain(
    "3.csv:2",
  );
  expect([audit.read(), audit.hidden()]).toEqual([audit.bytes, []]);
});

test("a second run is refused while one has the lock, by any path to the file", async () => {
  const audit = await saved();
  mkdirSync(audit.path("elsewhere"));
  symlinkSync(audit.path("audit.state"), audit.path("elsewhere/link"));
  const lock = new Lock(audit.path("audit.state"));
  const [name] = audit.hidden();
  lock.release();
  // The same lock, as this process's parent would hold it.
  const start =
    process.platform === "linux"
      ? readFileSync(`/proc/${process.ppid}/stat`, "latin1").split(") ").at(-1).split(" ")[19]
      : 0;
  const parents = name.replace(/\d+-\d+-/, `${process.ppid}-${start}-`);
  audit.write({ [parents]: "" });
  for (const state of ["audit.state", "elsewhere/link"]) {
    expect(await refusal(audit.run(NEXT, { state: audit.path(state) }))).toContain(
      `in use by another run, process ${process.ppid}`,
    );
  }
  rmSync(audit.path(parents));
  audit.write({ [name.replace(/-\w+\.lock/, "-0f0f0f0f.lock")]: "" });
  expect(await refusal(audit.run(NEXT))).toContain("in use by a run on another machine");
  expect(audit.read()).toEqual(audit.bytes);
});

test("a run whose lock was taken away does not save", async () => {
  const audit = await saved();
  const lock = new Lock(audit.path("audit.state"));
  rmSync(audit.path(audit.hidden()[0]));
  expect(() => lock.check()).toThrow("this run's lock on it was removed");
});

test.each([
  ["elsewhere/audit.state", {}, "no such file or folder"],
  [".", {}, "is not a file"],
  ["new", { output: "new" }, "both the state and an output"],
])("%s is no place for a state", async (state, { output }, message) => {
  const audit = auditOf();
  expect(await refusal(audit.run(NEXT, { state: audit.path(state), output: output && audit.path(output) }))).toContain(
    message,
  );
});
