import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readSource } from "../../src/files/text-file.js";
import { cbaco, folderWith } from "../support/cli.js";
import { HEADER, replay, workbook } from "../support/histories.js";

const MEGABYTE = 1 << 20;
const START = '{"time":1,"subject":"ann","action":"read","resource":"rec","note":';
const CAPPED = { env: { NODE_OPTIONS: "--max-old-space-size=48" } };

/** Gzip of `start` and then 200 MB of `filler`. */
function bomb(start: string, filler: string) {
  return Buffer.concat([gzipSync(start), ...Array(200).fill(gzipSync(Buffer.alloc(MEGABYTE, filler)))]);
}

test.each([
  ["a JSON string", () => bomb(`${START}"`, "x"), /log:1: .*1 MB/],
  ["a JSON array in an array", () => bomb(`[${START}[`, "0,"), /log:1: .*1 MB/],
  ["a wrapper with no events", () => bomb('{"data":[', "{},"), /log:1: .*1 MB/],
  ["JSON brackets", () => bomb(START, "["), /log:1: .*200 levels/],
  ["a CSV cell", () => bomb(`${HEADER}\n1,a,b,`, "x"), /log:2: .*1 MB/],
  ["a CSV quote", () => bomb(`${HEADER}\n1,a,b,"`, "x\n"), /log:2: .*1 MB/],
  ["a CSV header", () => bomb("", ","), /log:1: .*1 MB/],
  ["an XML comment", () => bomb("<log><!--", "x"), /log:1: .*1 MB/],
  ["an XES event", () => bomb("<log><event>", "<a/>"), /log:1: .*1 MB/],
  ["XML elements", () => bomb("<log>", "<ab>"), /log:1: .*200 levels/],
  ["blank lines", () => bomb("", "\n"), /log.*limit/],
  ["blanks after an event", () => bomb(`${START}1}`, " "), /log.*64 MB/],
  ["zeros", () => bomb("", "\0"), /log.*binary/],
  [
    "a workbook",
    () => workbook({ a: [["x"]] }, { "xl/strings.xml": Buffer.alloc(20 * MEGABYTE, "<si/>") }),
    /log.*200 times/,
  ],
])("%s without end is refused under a cap on memory", (_, content, message) => {
  const { status, stderr } = cbaco("init --from log --skip-bad-rows", folderWith({ log: content() }), CAPPED);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("an event just within the limits is read", async () => {
  const long = `${START}"${"x\\n".repeat(340_000)}"}\n`;
  const deep = `${START}${"[".repeat(199)}${"]".repeat(199)}}`;
  expect((await replay(long + long + deep)).events).toBe(3);
});

test("keys that are new in every event fill no memory", () => {
  const log = Array.from({ length: 300_000 }, (_, at) => `${START}{"request-${at}-${at}":1}}\n`).join("");
  expect(cbaco("init --from log -o -", folderWith({ log }), CAPPED).stdout).toContain("300,000 events");
});

test("a policy over 256 MB is refused by its size", () => {
  const path = join(folderWith({ big: "" }), "big");
  truncateSync(path, 256 * MEGABYTE + 1);
  expect(() => readSource(path)).toThrow(/big: it is larger than the limit of 256 MB/);
});
