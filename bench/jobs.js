// The runs that several suites share, each with its right answer.
import { deepStrictEqual, strictEqual } from "node:assert";
import { ADMISSIONS, admissionsSummary, wardPolicy } from "./inputs/admissions.js";
import { READS, readsSummary, recordsPolicy } from "./inputs/history.js";
import { historyFile } from "./inputs/history-files.js";
import { byBuildIn, cbaco, program, race } from "./race.js";
import { speedRow } from "./rows.js";

/** @typedef {import("./race.js").Job} Job */

/**
 * A row for the same job against the build that `--earlier` names, if it names one.
 * @param {import("./main.js").RealInputs} real
 * @param {Job} job
 * @param {number} rounds
 * @returns {import("./rows.js").Row[]}
 */
export function againstEarlier({ earlier }, job, rounds) {
  if (earlier === undefined) return [];
  const { ours, theirs } = race(rounds, { ours: job, theirs: byBuildIn(earlier, job) });
  return [speedRow("the same", ours, "earlier build", theirs)];
}

/** @param {string[]} principals @returns {Job["verify"]} */
export function lists(principals) {
  return (output) => deepStrictEqual(JSON.parse(output).principals.sort(), principals.toSorted());
}

/**
 * @param {string} policy
 * @param {string} permission
 * @param {string[]} principals
 * @returns {Job}
 */
export function whoCan(policy, permission, principals) {
  return cbaco(["query", "who-can", "use", permission, "-p", policy, "--format", "json"], lists(principals));
}

/** @param {string} policy One with no findings. @returns {Job} */
export function check(policy) {
  return cbaco(["check", policy], (output) => strictEqual(output, `checked ${policy}: no findings\n`));
}

/**
 * @param {string} policy
 * @param {string} history
 * @param {Record<string, number>} totals
 * @param {string[]} flags
 * @returns {Job}
 */
export function simulate(policy, history, totals, flags = ["--summary"]) {
  return cbaco(["simulate", history, "-p", policy, "--format", "json", ...flags], (output) => {
    // A full report is too long to parse, and starts with its summary.
    const summary = JSON.parse(/"summary":\s*(\{[^}]*\})/.exec(output)?.[1] ?? "{}");
    deepStrictEqual(summary, { ...summary, ...totals });
  });
}

/**
 * @param {number} events
 * @param {Parameters<typeof historyFile>[2]} format
 * @param {string[]} [flags]
 * @returns {Job}
 */
export function auditReads(events, format = "jsonl", flags) {
  return simulate(recordsPolicy(), historyFile(READS, events, format), readsSummary(events), flags);
}

/** @param {number} events @param {boolean} reacts @returns {Job} */
export function auditAdmissions(events, reacts) {
  return simulate(wardPolicy(reacts), historyFile(ADMISSIONS, events), admissionsSummary(events, reacts));
}

/** @param {number} events @param {"jsonl" | "dated.jsonl"} format @returns {Job} */
export function parseReads(events, format = "jsonl") {
  return {
    args: [program("peers/parse-lines.js"), historyFile(READS, events, format)],
    verify: (output) => strictEqual(Number(output), events),
  };
}
