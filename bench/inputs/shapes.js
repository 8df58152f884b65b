// Policies and histories that are large in one direction.
import { cached } from "./cache.js";
import { act, MUST_DECLARE, STAFF } from "./history.js";
import { pick, times } from "./seeded.js";

/**
 * A chain of categories with a principal and a grant on each. All of them can use `perm0`.
 * @param {number} depth
 * @returns {string}
 */
export function deepPolicy(depth) {
  return cached(`deep-${depth}.cbaco`, [
    "action use",
    ...times(depth, (level) => `category level${level}${level > 0 ? ` in level${level - 1}` : ""}`),
    ...times(depth, (level) => `principal user${level} in level${level}`),
    ...times(depth, (level) => `resource perm${level}\npermit level${level} to use perm${level}`),
  ]);
}

/**
 * Each obligation has its own scheme, on its own folder of records.
 * @param {number} count
 * @returns {string}
 */
export function obligingPolicy(count) {
  return cached(`obliging-${count}.cbaco`, [
    ...STAFF.filter((line) => !line.startsWith("event")),
    ...times(count, (n) => `event read${n}($who, $id) = $who read "record/${n}/\${id}"`),
    ...times(count, (n) => `obligation tell${n}: staff must declare "record/${n}/\${id}" after read${n}($self, $id)`),
  ]);
}

/**
 * Every read is in one of `count` folders, and is declared next.
 * @param {number} count
 * @returns {import("./history.js").Story}
 */
export function readsInFolders(count) {
  return {
    name: `folders-${count}`,
    eventAt: (time) => ({
      ...act(time, time % 2 === 0 ? "read" : "declare", time >> 1),
      resource: `record/${pick(~(time >> 1), count)}/${time >> 1}`,
    }),
  };
}

/** @returns {string} */
export function policyWithoutDeadline() {
  return cached("no-deadline.cbaco", [...STAFF, MUST_DECLARE]);
}

/** @type {import("./history.js").Story} */
export const UNDECLARED_READS = { name: "undeclared", eventAt: (time) => act(time, "read", time) };
