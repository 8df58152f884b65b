// `watch` and `simulate --state` as real processes. test/resume/ has the details.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  truncateSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { BIN, cbaco, folderWith } from "../support/cli.js";

const POLICY = `category driver
principal ida, joe in driver
action borrow, park, race
resource "van/*"
permit driver to [borrow, park] "van/*"
forbid driver to race "van/*"
event borrowed($self, $van) = $self borrow $van
obligation bring-back: driver must park $van after borrowed($self, $van) within 4s
never hogging: borrowed($who, _) where count(borrowed($who, _) within 6s) > 2
`;

const line = (time, subject, action, van = 1) =>
  `${JSON.stringify({ time, subject, action, resource: `van/${van}` })}\n`;
const parsed = (text: string) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((each) => JSON.parse(each));
const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 25 });

function started(args: string, cwd: string) {
  const child = spawn(process.execPath, [BIN, ...args.split(" ")], { cwd, env: { ...process.env, CBACO_POLICY: "" } });
  const closed = once(child, "close");
  const run = { child, stdout: "", stderr: "", stop: (signal) => child.kill(signal) && closed, closed };
  child.stdout.on("data", (text) => (run.stdout += text));
  child.stderr.on("data", (text) => (run.stderr += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return run;
}

test("at the end of a pipe it has judged all, and has the exit code of simulate", () => {
  const folder = folderWith({ "policy.cbaco": POLICY });
  const watch = (input) => cbaco("watch - --clock events", folder, { input });
  const late = watch(line(1, "ida", "borrow") + line(9, "ida", "park") + line(2, "joe", "park"));
  expect(late.status).toBe(1);
  expect(late.stdout.replace(/\[\w{16}\]/g, "[id]")).toBe(`violated bring-back: ida must park van/1 [id]
  opened by event 1 at 1s: ida borrow van/1
  its deadline passed at 5s
late bring-back: ida must park van/1 [id]
  opened by event 1 at 1s: ida borrow van/1
  due by 5s, and done 4s late by event 2 at 9s: ida park van/1
`);
  expect(late.stderr).toContain("out of order, and judged as if at 5.000001s: event 3 at 2s");
  expect(watch(line(1, "ida", "borrow"))).toMatchObject({ status: 0, stdout: "" });
  expect(watch("")).toMatchObject({ status: 2, stderr: expect.stringContaining("standard input has no event") });
  expect(watch(`${line(1, "ida", "race")}{oops\n`)).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("denied event 1"),
    stderr: expect.stringContaining("standard input:2"),
  });
});

test("it reminds and lets a deadline pass while the log is silent, keeps others from its state, and stops cleanly", async () => {
  const folder = folderWith({ "policy.cbaco": POLICY.replace("4s", "2s"), "vans.log": "" });
  const watch = started("watch vans.log --state s --remind 1s --lateness 100ms --format json", folder);
  await eventually(() => expect(existsSync(join(folder, "s"))).toBe(true));
  const opened = new Date();
  appendFileSync(join(folder, "vans.log"), line(opened, "ida", "borrow"));
  await eventually(() => expect(watch.stdout).toContain('"type":"violated"'));
  expect(Date.now()).toBeGreaterThan(opened.getTime() + 2000);
  // On a machine that is very busy, the deadline may be past before the line is read.
  expect(
    parsed(watch.stdout)
      .map(({ type }) => type)
      .join(),
  ).toMatch(/^(?:due-soon,)?violated$/);
  expect(cbaco("simulate vans.log --state s", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`s is in use by another run, process ${watch.child.pid}`),
  });
  expect(await watch.stop("SIGTERM")).toEqual([1, null]);
  expect(readdirSync(folder).sort()).toEqual(["policy.cbaco", "s", "vans.log"]);
});

const steps = fc.array(
  fc.record({
    lines: fc.array(
      fc.tuple(fc.constantFrom("ida", "joe"), fc.constantFrom("borrow", "borrow", "park", "race"), fc.nat(2)),
      { minLength: 1 },
    ),
    /** Where the writer pauses, inside a line as a rule. */
    pause: fc.nat(400),
    rotation: fc.constantFrom("none", "rename", "truncate"),
    /** In milliseconds. */
    wait: fc.noBias(fc.nat(250)),
    kill: fc.boolean(),
  }),
  { minLength: 10, maxLength: 10 },
);

test("kills at random moments lose no finding, through rotation, truncation and half lines", async () => {
  const property = fc.asyncProperty(steps, async (plan) => {
    const folder = folderWith({ "policy.cbaco": POLICY, "vans.log": "" });
    const log = join(folder, "vans.log");
    const start = () =>
      started("watch vans.log --state s --clock events --lateness 50ms --remind 1s --format json", folder);
    const runs = [start()];
    await eventually(() => expect(existsSync(join(folder, "s"))).toBe(true));
    let [all, time] = ["", 0];
    for (const [step, { lines, pause, rotation, wait, kill }] of plan.entries()) {
      const text = lines.map((each) => line(++time, ...each)).join("");
      all += text;
      appendFileSync(log, text.slice(0, pause));
      await sleep(wait);
      if (kill) await runs.at(-1).stop("SIGKILL");
      appendFileSync(log, text.slice(pause));
      if (rotation !== "none") (rotation === "rename" ? renameSync : copyFileSync)(log, `${log}-${step}`);
      if (rotation === "truncate") truncateSync(log);
      if (!kill) continue;
      const { mtimeMs } = statSync(join(folder, "s"));
      runs.push(start());
      // Most runs get as far as saving, or all the kills would come before there was anything to lose.
      if (wait % 4 > 0) await eventually(() => expect(statSync(join(folder, "s")).mtimeMs).not.toBe(mtimeMs));
    }
    const last = line(time + 100, "joe", "race", 99);
    appendFileSync(log, last);
    await eventually(() => expect(runs.at(-1).stdout).toContain("van/99"));
    await runs.at(-1).stop("SIGTERM");

    const unbroken = cbaco("watch - --clock events --remind 1s --format json", folder, { input: all + last });
    const byId = (findings) => Object.fromEntries(findings.map((finding) => [finding.id, finding]));
    expect(byId(runs.flatMap(({ stdout }) => parsed(stdout))), runs.map(({ stderr }) => stderr).join("")).toEqual(
      byId(parsed(unbroken.stdout)),
    );
    const summaryOf = (args, input) =>
      cbaco(`simulate - --format json --summary${args}`, folder, { input }).json().summary;
    expect(summaryOf(" --state s", "")).toEqual(summaryOf("", all + last));
    expect(readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
  });
  await fc.assert(property, { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 1), endOnFailure: true });
}, 3_600_000);

test.skipIf(process.platform === "win32")(
  "a state that does not fit on the disk is an error, and the old one stays",
  () => {
    const rows = Array.from({ length: 300 }, (_, van) => line(2, "ida", "borrow", van));
    const folder = folderWith({ "policy.cbaco": POLICY, "1.log": line(1, "ida", "borrow"), "2.log": rows.join("") });
    expect(cbaco("simulate 1.log --state s", folder).status).toBe(0);
    const before = readFileSync(join(folder, "s"));
    const limited = [
      "-c",
      'ulimit -f 8 && exec "$@"',
      "sh",
      process.execPath,
      BIN,
      "simulate",
      "2.log",
      "--state",
      "s",
    ];
    expect(spawnSync("sh", limited, { cwd: folder, encoding: "utf8" })).toMatchObject({
      status: 2,
      stdout: "",
      stderr: "error: cannot write s: it would be larger than the system allows\n",
    });
    expect([readFileSync(join(folder, "s")), readdirSync(folder).length]).toEqual([before, 4]);
  },
);

test.each([
  ["simulate vans.log --lateness 1h", "--lateness needs --state"],
  ["watch vans.log --remind 5", "a length of time with its unit"],
  ["watch missing.log", "cannot read missing.log: no such file"],
  ["watch .", "cannot follow .: it is a folder"],
])("`%s` is refused", (args, message) => {
  const folder = folderWith({ "policy.cbaco": POLICY, "vans.log": "" });
  expect(cbaco(args, folder)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
