// Going on from a large state, and how soon and how cheaply `watch` works.
import { ok } from "node:assert";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { cached, cachePath } from "../inputs/cache.js";
import { simulate } from "../jobs.js";
import { BARE_NODE, program, race, run } from "../race.js";
import { duration, figure, loneRow, median, timeRow } from "../rows.js";

const DUTIES = 100_000;
const IDLE_SECONDS = 10;
const POLICY = [
  "category clerk",
  'principal "clerk/*" in clerk',
  "action lend, collect, shred",
  'resource "file/*"',
  'permit clerk to [lend, collect] "file/*"',
  'forbid clerk to shred "file/*"',
  "event lent($self, $file) = $self lend $file",
  "obligation get-back: clerk must collect $file after lent($self, $file) within 90d",
];

/** @param {number} count @returns {Generator<string>} */
function* loans(count) {
  yield "time,subject,action,resource";
  for (let at = 0; at < count; at++) {
    yield `${new Date(Date.UTC(2026, 0, 1) + at * 20_000).toISOString()},clerk/${at % 500},lend,file/${at}`;
  }
}

/** A run with nothing new, on a state with so many pending duties. @param {number} pending @returns {import("../race.js").Job} */
function quietDay(pending) {
  const [policy, state] = [cached("loans.cbaco", POLICY), cachePath(`loans-${pending}.state`)];
  const flags = ["--summary", "--state", state];
  rmSync(state, { force: true });
  run(simulate(policy, cached(`loans-${pending}.csv`, loans(pending)), { pending }, flags));
  return simulate(policy, cached("loans-0.csv", loans(0)), { pending }, flags);
}

/**
 * Starts `watch` on a new log, and waits for its first finding.
 * @param {string} lateness
 * @returns {Promise<{ pid: number, delay(): Promise<number>, stop(): Promise<unknown> }>}
 */
async function watching(lateness) {
  const log = cachePath("watched.jsonl");
  writeFileSync(log, "");
  const args = ["watch", log, "-p", cached("loans.cbaco", POLICY), "--format", "json", "--lateness", lateness];
  const child = spawn(process.execPath, [program("../bin/cbaco.js"), ...args], { stdio: ["ignore", "pipe", "ignore"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  /** @returns {Promise<number>} The seconds from writing a forbidden event to reading its finding. */
  const delay = async () => {
    const start = performance.now();
    const event = { time: new Date(), subject: "clerk/1", action: "shred", resource: "file/1" };
    appendFileSync(log, `${JSON.stringify(event)}\n`);
    ok(JSON.parse((await lines.next()).value).type === "denied");
    return (performance.now() - start) / 1000;
  };
  await delay();
  return { pid: Number(child.pid), delay, stop: () => Promise.all([once(child, "exit"), child.kill()]) };
}

/** @param {number} pid @returns {number | undefined} Only Linux tells it closely enough. */
function processorSeconds(pid) {
  const { stdout, status } = spawnSync("sh", ["-c", `cat /proc/${pid}/task/*/schedstat`], { encoding: "utf8" });
  return status === 0 ? stdout.split("\n").reduce((sum, line) => sum + Number(line.split(" ")[0]), 0) / 1e9 : undefined;
}

/** @type {import("../main.js").Suite} */
export const STATE = {
  *"large-state"() {
    const { large, small, bare } = race(7, { large: quietDay(DUTIES), small: quietDay(1), bare: BARE_NODE });
    const added = { ...large, seconds: [median(large.seconds) - median(small.seconds)] };
    yield timeRow("what a state of 100,000 pending duties adds to a run", added, "bare node", bare);
  },

  async *watch() {
    for (const lateness of ["0s", "1s"]) {
      const { pid, delay, stop } = await watching(lateness);
      try {
        const delays = [];
        for (let round = 0; round < 10; round++) delays.push(await sleep(round * 23).then(delay));
        const measured = `${duration(median(delays))}, at worst ${duration(Math.max(...delays))}`;
        yield loneRow(`\`watch --lateness ${lateness}\`, from a line to its finding`, measured);
        const before = lateness === "1s" ? processorSeconds(pid) : undefined;
        if (before === undefined) continue;
        await sleep(IDLE_SECONDS * 1000);
        const share = (Number(processorSeconds(pid)) - before) / IDLE_SECONDS;
        yield loneRow("`watch` on a silent log", `${figure(share * 100)}% of a core`);
      } finally {
        await stop();
      }
    }
  },
};
