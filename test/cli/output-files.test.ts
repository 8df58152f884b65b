import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, cbaco, folderWith } from "../support/cli.js";
import { atTimes } from "../support/histories.js";

const FILES = { "policy.cbaco": "principal ann\n", log: atTimes(1) };

test.each([
  ["simulate - -o log", 0, "r", "an input"],
  ["simulate /dev/stdin --trace log", 0, "r", "an input"],
  ["check -o log", 1, "a", "another output"],
])("`%s` keeps the file that is its stream %d", (line, stream, flags, role) => {
  const cwd = folderWith(FILES);
  const stdio = ["ignore", "ignore", "pipe"].with(stream, openSync(join(cwd, "log"), flags));
  const { status, stderr } = spawnSync(process.execPath, [BIN, ...line.split(" ")], { cwd, stdio, encoding: "utf8" });
  expect([status, stderr]).toEqual([2, expect.stringContaining(`log is also ${role}`)]);
  expect(readFileSync(join(cwd, "log"), "utf8")).toBe(FILES.log);
});

test("a report does not replace the trace of its own run", () => {
  const folder = folderWith(FILES);
  expect(cbaco("simulate log --trace out -o ./out", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("another output"),
  });
});

test.each(["SIGINT", "SIGKILL"])("%s leaves no temporary file", async (signal) => {
  const cwd = folderWith(FILES);
  const child = spawn(process.execPath, [BIN, "simulate", "-", "--trace", "out"], { cwd });
  // More than a pipe holds, so the write ends only once the trace is open and the history is being read.
  await new Promise((resolve) => child.stdin.write(atTimes(1) + "\n".repeat(1 << 20), resolve));
  child.kill(signal);
  expect((await once(child, "exit"))[1]).toBe(signal);
  expect(readdirSync(cwd).sort()).toEqual(["log", "policy.cbaco"]);
});
