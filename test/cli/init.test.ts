import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";
import { HEADER, jsonLines } from "../support/histories.js";

test("the example works as it stands", () => {
  const folder = folderWith();
  const { status, stdout } = cbaco("init new/ward", folder);
  const suggested = stdout.match(/(?<=^ +cbaco ).*/gm);
  expect([status, suggested.length]).toEqual([0, 4]);
  for (const command of [...suggested, "check --strict", "fmt --check"]) {
    expect(cbaco(command, join(folder, "new/ward")), command).toMatchObject({ status: 0, stderr: "" });
  }
});

test.each(["init", "init --from history.json -o history.json"])("%s overwrites nothing", (command) => {
  const folder = folderWith({ "history.json": "mine" });
  expect(cbaco(command, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("history.json already exists"),
  });
  expect(readdirSync(folder)).toEqual(["history.json"]);
  expect(readFileSync(join(folder, "history.json"), "utf8")).toBe("mine");
});

test("a draft compiles and knows all of its log, whatever the names", () => {
  const names = ["in", "any", "_", "*", 'a"b', "${x}", "x\ny", "__proto__", "7", "a/*", "a/1", "😀/2", "\u202e"];
  const log = jsonLines(names.map((name, time) => ({ time, subject: name, action: name, resource: name })));
  const folder = folderWith({ log });
  expect(cbaco("init --from log", folder).status).toBe(0);
  expect(cbaco("check", folder).status).toBe(0);
  const { summary } = cbaco("simulate log --summary --format json", folder).json();
  expect(summary).toMatchObject({ events: names.length, strangers: 0, undetermined: names.length });
});

test("a draft says how its log was read, so that the next one like it needs no flags", () => {
  const table = (day) => `Day;Hour;Card *holder;Event\n${day}/04/2026;09:00;ida;enter\n`;
  const folder = folderWith({ "doors-2026-04.csv": table(13), "doors-2026-05.csv": table("03") });
  const flags = [
    "--map",
    "time=Day+Hour,subject=Card *holder,action=Event,resource=Day+Event",
    "--timezone",
    "Asia/Tokyo",
  ];
  expect(cbaco(["init", "--from", "doors-2026-04.csv", ...flags], folder).status).toBe(0);
  expect(cbaco("simulate doors-2026-05.csv", folder).stdout).toMatch(/1 event.*2026-04-03T00:00:00Z/);
});

test("several logs with different columns each get their likeliest", () => {
  const folder = folderWith({
    "staff.csv": "Changed on,Changed by,Event,Record\n2026-04-01,ida,hire,uma\n",
    "wiki.json": jsonLines([{ created: "2026-04-02", author: { email: "uma" }, operation: "edit", path: "/home" }]),
  });
  expect(cbaco("init --from staff.csv wiki.json", folder).stderr).toMatch(/wiki.json: guessed `created` as the time/);
  const { accesses } = cbaco("simulate staff.csv wiki.json --format json --fail-on none", folder).json();
  expect(accesses).toMatchObject([
    { subject: "ida", action: "hire", resource: "uma" },
    { subject: "uma", action: "edit", resource: "/home" },
  ]);
});

test("the examples in a draft compile once they are uncommented", () => {
  const draft = cbaco("init --from - -o -", folderWith(), { input: `${HEADER}\n1,ann,read,rec/1\n` }).stdout;
  const folder = folderWith({ "policy.cbaco": draft.replace(/\/\/ (?=permit|event|obligation)/g, "") });
  expect(cbaco("query can ann read rec/2", folder).status).toBe(0);
});

test("standard input can be read again, gzipped too, and leaves no temporary file", () => {
  const rows = Array.from({ length: 30_000 }, (_, at) => `01/02/2026,u${at % 7},read,r/${at}\n`).join("");
  const text = `${HEADER}\n${rows}13/02/2026,ann,sign,r/1\n`;
  for (const input of [text, gzipSync(text)]) {
    const folder = folderWith();
    expect(cbaco("init --from - -o -", folder, { input, env: { TMPDIR: folder } }).stdout).toContain("30,001 events");
    expect(readdirSync(folder)).toEqual([]);
  }
});

test.each([
  ["--map who=user", /subject=, action=/],
  ["--map time=a --map time=b", /mapped twice/],
  ["--time-format soon", /no format `soon`/],
  ["--from missing.csv", /missing.csv: no such file/],
  ["a b", /one folder to write in/],
])("%s is refused", (flags, message) => {
  const folder = folderWith({ log: `${HEADER}\n1,a,b,c\n` });
  expect(cbaco(`init --from log ${flags}`, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
