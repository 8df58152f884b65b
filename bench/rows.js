// Turns timings into the rows of a Markdown table. Each ratio is worked out from the rounded figures beside it.

/**
 * @typedef {import("./race.js").Timing} Timing
 * @typedef {[work: string, measured: string, against: string, ratio: string]} Row
 */

const HEADER = ["Work", "Measured", "Against", "Ratio"];

/** @param {readonly string[]} cells @returns {string} */
export function line(cells) {
  return `| ${cells.join(" | ")} |`;
}

export const TABLE_HEAD = `${line(HEADER)}\n${line(HEADER.map(() => "---"))}`;

/**
 * How many times as long ours takes.
 * @param {string} work
 * @param {Timing} ours
 * @param {string} against
 * @param {Timing} theirs
 * @returns {Row}
 */
export function timeRow(work, ours, against, theirs) {
  const [ourTime, theirTime] = [median(ours.seconds), median(theirs.seconds)];
  return [work, cost(ours), `${against}: ${duration(theirTime)}`, ratio(ourTime, theirTime)];
}

/**
 * How many times as fast ours is.
 * @param {string} work
 * @param {Timing} ours
 * @param {string} against
 * @param {Timing} theirs
 * @returns {Row}
 */
export function speedRow(work, ours, against, theirs) {
  const [ourTime, theirTime] = [median(ours.seconds), median(theirs.seconds)];
  return [work, cost(ours), `${against}: ${duration(theirTime)}`, `${ratio(theirTime, ourTime)} as fast`];
}

/**
 * The same job at two sizes, with the memory of both.
 * @param {string} work
 * @param {Timing} large
 * @param {string} against
 * @param {Timing} small
 * @returns {Row}
 */
export function growthRow(work, large, against, small) {
  return [work, cost(large), `${against}: ${cost(small)}`, ratio(median(large.seconds), median(small.seconds))];
}

/** @param {string} work @param {string} measured @returns {Row} */
export function loneRow(work, measured) {
  return [work, measured, "", ""];
}

/** @param {Timing} timing @returns {string} */
export function cost({ seconds, megabytes }) {
  const time = duration(median(seconds));
  return megabytes > 0 ? `${time}, ${Math.round(megabytes)} MB` : time;
}

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  const time = rounded(seconds);
  if (time >= 1) return `${figure(time)} s`;
  return time >= 1e-3 ? `${figure(time * 1e3)} ms` : `${figure(time * 1e6)} µs`;
}

/** The ratio of two values as `figure` and `duration` print them. @param {number} a @param {number} b @returns {string} */
export function ratio(a, b) {
  return `${figure(rounded(a) / rounded(b))}×`;
}

/** @param {number} value @returns {string} */
export function figure(value) {
  return rounded(value).toLocaleString("en", { maximumSignificantDigits: 3 });
}

/** @param {number} value @returns {number} */
function rounded(value) {
  return Number(value.toPrecision(3));
}

/** @param {number[]} values @returns {number} */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (Number(sorted[(sorted.length - 1) >> 1]) + Number(sorted[sorted.length >> 1])) / 2;
}
