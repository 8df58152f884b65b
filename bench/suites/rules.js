// `simulate` with look-backs, and a history that is split into shards.
import { strictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { cached, cachePath } from "../inputs/cache.js";
import { MUST_DECLARE, READS, readsSummary, recordsPolicy, STAFF } from "../inputs/history.js";
import { historyFile } from "../inputs/history-files.js";
import { parseReads, simulate } from "../jobs.js";
import { program, race } from "../race.js";
import { duration, ratio, timeRow } from "../rows.js";

const SHARDS = 8;
const SHARDED_EVENTS = 1e7;

/** Every declaration follows its read, and nobody reads that often, so neither rule is breached. */
const LOOK_BACKS = [
  'event declaring($who, $id) = $who declare "record/${id}"',
  "never unread: declaring(_, $id) unless earlier(reading(_, $id) within 1d)",
  "never hasty: reading($who, _) where count(reading($who, _) within 1h) > 20",
];

/** @param {number} events @returns {import("../race.js").Job} */
export function auditWithLookBacks(events) {
  const policy = cached("look-backs.cbaco", [...STAFF, `${MUST_DECLARE} within 1h`, ...LOOK_BACKS]);
  return simulate(policy, historyFile(READS, events), { ...readsSummary(events), breaches: 0 });
}

/** Runs cbaco, and gives its processor time, over all threads. @param {string[]} args */
function processorTime(...args) {
  const report = `if (require("worker_threads").isMainThread) process.on("exit", () => { const { user, system } = process.cpuUsage(); require("fs").writeSync(3, String(user + system)); })`;
  const { status, stdout, stderr, output } = spawnSync(
    process.execPath,
    ["--require", cached("report-processor-time.cjs", [report]), program("../bin/cbaco.js"), ...args],
    {
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      encoding: "utf8",
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    },
  );
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return { seconds: Number(output[3]) / 1e6, stdout };
}

/** @type {import("../main.js").Suite} */
export const RULES = {
  *"look-backs"() {
    const { ours, floor } = race(3, { ours: auditWithLookBacks(1e6), floor: parseReads(1e6) });
    yield timeRow("a million events, with two look-backs", ours, "`JSON.parse`", floor);
  },

  *shards() {
    const [history, folder] = [historyFile(READS, SHARDED_EVENTS), cachePath("shards")];
    const policy = ["-p", recordsPolicy()];
    const report = ["--summary", "--format", "json"];
    const single = processorTime("simulate", history, ...policy, ...report);
    const results = Array.from({ length: SHARDS }, (_, shard) => `${folder}/${shard}.part`);
    const stages = [
      processorTime("split", history, ...policy, "--shards", String(SHARDS), "-o", folder),
      ...results.map((result, shard) =>
        processorTime("simulate", `${folder}/${shard}`, ...policy, "--summary", "--partial", result),
      ),
      processorTime("merge", ...results, ...report),
    ];
    strictEqual(stages.at(-1)?.stdout, single.stdout);
    // The second line of a partial result has its totals.
    const pendingIn = (/** @type {string} */ path) =>
      JSON.parse(readFileSync(path, "utf8").split("\n")[1] ?? "").totals[0].pending;
    const [largest, pending] = [Math.max(...results.map(pendingIn)), JSON.parse(single.stdout).summary.pending];
    rmSync(folder, { recursive: true });
    const seconds = stages.reduce((sum, stage) => sum + stage.seconds, 0);
    const work = `ten million in ${SHARDS} shards, processor time`;
    yield [work, duration(seconds), `one run: ${duration(single.seconds)}`, ratio(seconds, single.seconds)];
    yield ["the largest shard's pending duties", String(largest), `one run: ${pending}`, ratio(largest, pending)];
  },
};
