// Runs whole processes in turn, times them, and checks every answer.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cachePath } from "./inputs/cache.js";

/**
 * @typedef {object} Job
 * @property {string} [command] A program other than `node`. Its memory is not measured.
 * @property {string[]} args
 * @property {NodeJS.ProcessEnv} [env]
 * @property {(output: string) => void} verify Throws unless the start of standard output is the right answer.
 *
 * @typedef {object} Timing
 * @property {number[]} seconds One for each round.
 * @property {number} megabytes Peak resident memory.
 */

const MOST_VERIFIED_BYTES = 1 << 24;
const WARM_UP_SECONDS = 1;

/** @param {string} path From this folder. @returns {string} */
export function program(path) {
  return fileURLToPath(new URL(path, import.meta.url));
}

/** @param {string[]} args @param {Job["verify"]} verify @returns {Job} */
export function cbaco(args, verify) {
  return { args: [program("../bin/cbaco.js"), ...args], verify };
}

/** The same run of cbaco, by the build in another folder. @param {string} folder @param {Job} job @returns {Job} */
export function byBuildIn(folder, job) {
  return { ...job, args: job.args.with(0, join(folder, "bin/cbaco.js")) };
}

/** @type {Job} */
export const BARE_NODE = { args: ["-e", "0"], verify: () => {} };

/**
 * A job's first run carries the memory probe. If it is short enough to feel the probe, it only warms up.
 * @template {string} Name
 * @param {number} rounds
 * @param {Record<Name, Job>} jobs
 * @returns {Record<Name, Timing>}
 */
export function race(rounds, jobs) {
  const runners = Object.entries(/** @type {Record<string, Job>} */ (jobs)).map(([name, job]) => {
    const { seconds, megabytes } = run(job, job.command ? [] : ["--require", program("probe.cjs")]);
    return { name, job, timing: { seconds: seconds < WARM_UP_SECONDS ? [] : [seconds], megabytes } };
  });
  for (let round = 0; round < rounds; round++) {
    for (const { job, timing } of runners) timing.seconds[round] ??= run(job, []).seconds;
  }
  return /** @type {Record<Name, Timing>} */ (Object.fromEntries(runners.map(({ name, timing }) => [name, timing])));
}

/** @param {Job} job @param {string[]} flags @returns {{ seconds: number, megabytes: number, output: string }} */
export function run({ command = process.execPath, args, env, verify }, flags = []) {
  const path = cachePath(`output-${process.pid}`);
  const file = openSync(path, "w+");
  try {
    const start = performance.now();
    const ended = spawnSync(command, [...flags, ...args], {
      stdio: ["ignore", file, "pipe", "pipe"],
      // The first could raise the default heap. Node reads the second's file as it starts, which slows every floor.
      env: { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined, ...env },
      encoding: "utf8",
    });
    const seconds = (performance.now() - start) / 1000;
    const output = startOf(file);
    try {
      if (ended.status !== 0 && ended.status !== 1) throw new Error(`it ended with ${ended.status ?? ended.signal}`);
      verify(output);
    } catch (error) {
      const why = `${error instanceof Error ? error.message : error}\n${ended.stderr}`.slice(0, 2000);
      throw new Error(`\`${command} ${args.join(" ")}\` failed: ${why}`);
    }
    return { seconds, megabytes: Number(ended.output[3]) / 1024, output };
  } finally {
    closeSync(file);
    rmSync(path);
  }
}

const buffer = Buffer.allocUnsafe(MOST_VERIFIED_BYTES);

/** @param {number} file @returns {string} */
function startOf(file) {
  return buffer.toString("utf8", 0, readSync(file, buffer, 0, buffer.length, 0));
}
