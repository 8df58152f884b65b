// Each job at two sizes, one ten times the other.
import { match } from "node:assert";
import { historyFile } from "../inputs/history-files.js";
import { Matrix } from "../inputs/matrix.js";
import { productPolicy, READ_AND_SIGN } from "../inputs/products.js";
import { AMERICAS_LARGE, generatedTables, importedPolicy } from "../inputs/roles.js";
import { times } from "../inputs/seeded.js";
import {
  deepPolicy,
  obligingPolicy,
  policyWithoutDeadline,
  readsInFolders,
  UNDECLARED_READS,
} from "../inputs/shapes.js";
import { check, simulate, whoCan } from "../jobs.js";
import { cbaco, race } from "../race.js";
import { growthRow, median } from "../rows.js";

/** @typedef {Record<string, import("../race.js").Job>} Jobs By command. */

const MOST_GROWTH = 12;

/**
 * Gives the row of the command that grew most, and fails if that is more than in proportion.
 * @param {number} size
 * @param {string} things
 * @param {(size: number) => Jobs} jobsAt
 * @returns {Generator<import("../rows.js").Row>}
 */
function* tenfold(size, things, jobsAt) {
  const smaller = jobsAt(size);
  const measured = Object.entries(jobsAt(size * 10)).map(([command, job]) => {
    const { large, small } = race(1, { large: job, small: /** @type {typeof job} */ (smaller[command]) });
    const growth = Math.max(median(large.seconds) / median(small.seconds), large.megabytes / small.megabytes);
    return { command, large, small, growth };
  });
  const { command, large, small, growth } = measured.reduce((most, next) => (next.growth > most.growth ? next : most));
  yield growthRow(`\`${command}\`, ${(size * 10).toLocaleString("en")} ${things}`, large, "a tenth", small);
  if (growth > MOST_GROWTH) throw new Error(`ten times the input cost more than ${MOST_GROWTH} times as much`);
}

/** @param {"numbers" | "endings"} shape @param {number} count @returns {Jobs} */
function onSchemes(shape, count) {
  const totals = { duties: count, fulfilled: count };
  return { simulate: simulate(productPolicy(shape, count), historyFile(READ_AND_SIGN, 2 * count), totals) };
}

/** @param {Partial<import("../inputs/roles.js").Shape>} change @returns {Jobs} */
function onRoles(change) {
  const tables = generatedTables({ ...AMERICAS_LARGE, ...change });
  const policy = importedPolicy(tables);
  return { "who-can": whoCan(policy, "perm0", new Matrix(tables).whoCan("perm0")), check: check(policy) };
}

/** @type {import("../main.js").Suite} */
export const GROWTH = {
  principals: () => tenfold(20_000, "principals", (users) => onRoles({ users })),

  grants: () => tenfold(100_000, "grants", (grants) => onRoles({ grants, permissions: grants / 10 })),

  depth: () =>
    tenfold(5000, "categories deep", (depth) => ({
      "who-can": whoCan(deepPolicy(depth), "perm0", [...times(depth, (level) => `user${level}`)]),
      check: check(deepPolicy(depth)),
    })),

  obligations: () =>
    tenfold(1000, "obligations and schemes", (count) => ({
      check: check(obligingPolicy(count)),
      simulate: simulate(obligingPolicy(count), historyFile(readsInFolders(count), count * 20), {
        duties: count * 10,
        fulfilled: count * 10,
      }),
    })),

  whens: () => tenfold(2000, "principals and `when`s", (count) => ({ check: check(productPolicy("whens", count)) })),

  assertions: () =>
    tenfold(2000, "principals and assertions", (count) => ({ check: check(productPolicy("assertions", count)) })),

  tests: () =>
    tenfold(1000, "principals and tests", (count) => ({
      test: cbaco(["test", productPolicy("tests", count)], (output) =>
        match(output, new RegExp(`${count.toLocaleString("en")} tests passed`)),
      ),
    })),

  numbers: () => tenfold(2000, "schemes by number", (count) => onSchemes("numbers", count)),

  endings: () => tenfold(2000, "schemes by ending", (count) => onSchemes("endings", count)),

  pending: () =>
    tenfold(100_000, "pending duties", (pending) => ({
      simulate: simulate(policyWithoutDeadline(), historyFile(UNDECLARED_READS, pending), { pending }),
    })),
};
