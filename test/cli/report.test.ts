import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CLINIC, CLINIC_DAY, wordsIn, writeReport } from "../support/audit.js";
import { BIN, cbaco, folderWith } from "../support/cli.js";

const HEAD = "time,subject,action,resource\n";
const sha256 = (bytes: string | Uint8Array) => createHash("sha256").update(bytes).digest("hex");

test.each([
  ["breached", CLINIC_DAY],
  ["clean", `${HEAD}1,ann,read,chart/1\n2,ann,sign,chart/1\n`],
  ["inconclusive", `${HEAD}1,ann,sign,chart/1\n2,zed,sign,chart/1\n`],
])("the verdict is %s, for the reasons that simulate gives", (verdict, log) => {
  const { folder, markup, run } = writeReport({ "log.csv": log });
  const [, word, reasons, doubts = ""] =
    /Verdict: (\w+) \((.*)\)\n([\s\S]*)/.exec(cbaco("simulate log.csv", folder).stdout) ?? [];
  expect(word).toBe(verdict);
  expect(wordsIn(markup)).toContain(`Verdict: ${verdict} ${reasons}`);
  expect(wordsIn(markup).includes("This may not be the whole story")).toBe(doubts !== "");
  expect(run.stderr).toContain(`wrote report.html; verdict: ${verdict} (${reasons})`);
});

test("it has the totals, the broken assertions, the findings and the warnings", () => {
  const policy = `${CLINIC}ban doctor to sign "chart/secret"\nevent late = _ read _ where shift == "night"\n`;
  const words = wordsIn(writeReport({ "policy.cbaco": policy }).markup);
  expect(words).toContain("sign-off 33.3% 4 1 0 2 1");
  expect(words).toMatch(/Broken assertions \(1\) [^.]+\. at event 4/);
  expect(words).toMatch(/Conflicts \(2\) [^.]+\. from the start/);
  expect(words).toContain("error: conflict");
  expect(words).toContain("the policy tests the attribute `shift`, and no event has it");
});

test("it says in plain words what was not judged, also where that was expected", () => {
  const log = `${HEAD}1,ann,sign,chart/1\n2,zed,sign,chart/1\n3,,sign,chart/1\n9,ann,sign,chart/1\n`;
  const words = wordsIn(writeReport({ "log.csv": log }, "--accept", "undecided", "--now", "5").markup);
  for (const part of [
    "1 person or account in the log is unknown to the policy, so no rule for a category reached them: “zed”.",
    "the right to act could not be checked. Whoever ran the audit declared that to be expected.",
    "1 rule never gave anyone a duty, so the log says nothing of compliance there: “sign-off”.",
    "1 event is later than the end of the audit",
    "--accept undecided",
  ]) {
    expect(words).toContain(part);
  }
  expect(words).not.toMatch(/neverOpened|strangers|undetermined/);
});

test("the digests are of the bytes that were read, whether packed, piped or read twice to be sorted", () => {
  const files = {
    "policy.cbaco": `\ufeffinclude "clinic.cbaco"\r\nuse "extra.strat"\r\n`,
    "clinic.cbaco": CLINIC,
    "extra.strat": "strategy nothing { id }\n",
    "log.csv.gz": gzipSync(CLINIC_DAY),
  };
  const input = HEAD + "5,ann,sign,chart/1\n".repeat(9000);
  const words = wordsIn(cbaco("report log.csv.gz -", folderWith(files), { input }).stdout);
  const roles = ["policy", "include", "script", "history"];
  for (const [at, [name, content]] of Object.entries(files).entries()) {
    expect(words).toContain(`${roles[at]} ${name} ${Buffer.byteLength(content)} \`${sha256(content)}\``);
  }
  expect(words).toContain(`history standard input 171,029 \`${sha256(input)}\``);
  expect(words).toContain("merged the files by time");
});

test.skipIf(process.platform === "win32")(
  "the command in the page writes the same bytes, in another folder and zone",
  () => {
    const log = "-it's $HOME.csv";
    const files = { "policy.cbaco": CLINIC, [log]: CLINIC_DAY.replace("subject", "done by") };
    const [first, second] = [folderWith(files), folderWith(files)];
    cbaco(["report", "--skip-bad-rows", "--map", "subject=done by", "--now", "205", "-o", "a.html", "--", log], first);
    const markup = readFileSync(join(first, "a.html"), "utf8");
    const command = wordsIn(/<pre id="command">.*?<\/pre>/.exec(markup)?.[0] ?? "");
    const env = { ...process.env, TZ: "Asia/Tokyo", LC_ALL: "de_DE.UTF-8", NODE: process.execPath, BIN };
    execFileSync("sh", ["-c", `cbaco() { "$NODE" "$BIN" "$@"; }; ${command}`], { cwd: second, env, stdio: "pipe" });
    expect(readFileSync(join(second, "report.html"), "utf8")).toBe(markup);
  },
);

test("it exits 1 only for what --fail-on lists, and still writes the page", () => {
  const { folder, markup } = writeReport();
  expect(cbaco("report log.csv -o again.html --fail-on violated", folder).status).toBe(1);
  expect(readFileSync(join(folder, "again.html"), "utf8")).toBe(markup);
  expect(cbaco("report log.csv -o again.html --fail-on conflicts", folder).status).toBe(0);
});

test.each([
  ["bad.csv -o report.html", "bad.csv:10"],
  ["empty.csv -o report.html", "nothing to check"],
  ["missing.csv -o report.html", "missing.csv"],
  ["log.csv -o report.html --now never", "is not a time of this history"],
  ["log.csv -o report.html --max-rows 1000001", "at most 1000000"],
  ["log.csv -o ./log.csv", "is also an input"],
  ["log.csv -o policy.cbaco", "is also an input"],
  ["log.csv -o nowhere/report.html", "cannot write nowhere/report.html"],
])("`report %s` is refused, and changes no file", (args, cause) => {
  const files = {
    "bad.csv": `${CLINIC_DAY}soon,ann,read,chart/1\n`,
    "empty.csv": HEAD,
    "log.csv": CLINIC_DAY,
    "policy.cbaco": CLINIC,
    "report.html": "old",
  };
  const folder = folderWith(files);
  const { status, stderr } = cbaco(`report ${args}`, folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")])),
  ).toEqual(files);
});
