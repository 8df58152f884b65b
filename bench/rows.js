// Turns timings into the rows of a Markdown table.

/**
 * @typedef {import("./race.js").Timing} Timing
 * @typedef {[work: string, against: string, ours: string, theirs: string, ratio: string, target: string, verdict: string]} Row
 * @typedef {{ atMost?: number, atLeast?: number, aim?: number }} Target
 */

export const HEADER = ["Work", "Against", "Measured", "The other", "Ratio", "Target", "Result"];

/** What "no faster than the job" allows at ten times the size. */
const LINEAR = { atMost: 12 };

/** @param {readonly string[]} cells @returns {string} */
export function line(cells) {
  return `| ${cells.join(" | ")} |`;
}

/**
 * The median of the rounds' ratios: how many times as long, or with `atLeast` how many times as fast.
 * @param {string} work
 * @param {Timing} ours
 * @param {string} against
 * @param {Timing} theirs
 * @param {Target} target
 * @returns {Row}
 */
export function timeRow(work, ours, against, theirs, target = {}) {
  const slower = median(ours.seconds.map((seconds, round) => seconds / Number(theirs.seconds[round])));
  const ratio = target.atLeast === undefined ? `${figure(slower)}×` : `${figure(1 / slower)}× as fast`;
  const judgement = judged(target.atLeast === undefined ? slower : 1 / slower, target, "×");
  return [work, against, cost(ours), cost(theirs), ratio, ...judgement];
}

/**
 * Holds both time and memory to the size of the job.
 * @param {string} work
 * @param {Timing} large
 * @param {string} against
 * @param {Timing} small
 * @returns {Row}
 */
export function growthRow(work, large, against, small) {
  const time = median(large.seconds) / median(small.seconds);
  const memory = large.megabytes / small.megabytes;
  const ratio = `${figure(time)}×, memory ${figure(memory)}×`;
  return [work, against, cost(large), cost(small), ratio, ...judged(Math.max(time, memory), LINEAR, "×")];
}

/**
 * @param {string} work
 * @param {Timing} ours
 * @param {string} against
 * @param {Timing} theirs
 * @param {Target} target
 * @returns {Row}
 */
export function memoryRow(work, ours, against, theirs, target) {
  const ratio = ours.megabytes / theirs.megabytes;
  return [work, against, cost(ours), cost(theirs), `memory ${figure(ratio)}×`, ...judged(ratio, target, "×")];
}

/**
 * @param {string} work
 * @param {string} measured
 * @param {[string, string]} judgement
 * @returns {Row}
 */
export function loneRow(work, measured, judgement = ["", ""]) {
  return [work, "", measured, "", "", ...judgement];
}

/**
 * @param {number} value
 * @param {Target} target
 * @param {string} unit
 * @returns {[target: string, verdict: string]}
 */
export function judged(value, { atMost, atLeast, aim }, unit) {
  const bound = atMost ?? atLeast;
  if (bound === undefined) return ["", ""];
  /** @param {number} goal @returns {number} */
  const shortfall = (goal) => (atMost === undefined ? goal / value : value / goal);
  /** @param {number} goal @returns {string} */
  const missed = (goal) => `missed by ${Math.max(1, Math.round((shortfall(goal) - 1) * 100))}%`;
  const target = `${atMost === undefined ? "≥" : "≤"} ${figure(bound)}${unit}${aim ? `, aim ${aim}${unit}` : ""}`;
  if (shortfall(bound) > 1) return [target, `**${missed(bound)}**`];
  if (aim === undefined) return [target, "met"];
  return [target, shortfall(aim) > 1 ? `met; aim ${missed(aim)}` : "met, with the aim"];
}

/** @param {Timing} timing @returns {string} */
export function cost({ seconds, megabytes }) {
  return `${duration(median(seconds))}, ${Math.round(megabytes)} MB`;
}

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  if (seconds >= 1) return `${figure(seconds)} s`;
  return seconds >= 1e-4 ? `${figure(seconds * 1e3)} ms` : `${figure(seconds * 1e6)} µs`;
}

/** @param {number} value @returns {string} */
export function figure(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

/** @param {number[]} values @returns {number} */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (Number(sorted[(sorted.length - 1) >> 1]) + Number(sorted[sorted.length >> 1])) / 2;
}
