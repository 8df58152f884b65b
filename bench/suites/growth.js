// Each job at two sizes, one ten times the other.
import { historyFile } from "../inputs/history-files.js";
import { Matrix } from "../inputs/matrix.js";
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
import { race } from "../race.js";
import { growthRow } from "../rows.js";

/** @typedef {Record<string, import("../race.js").Job>} Jobs By command. */

/**
 * @param {number} size
 * @param {string} things
 * @param {(size: number) => Jobs} jobsAt
 * @returns {Generator<import("../rows.js").Row>}
 */
function* tenfold(size, things, jobsAt) {
  const smaller = jobsAt(size);
  for (const [command, job] of Object.entries(jobsAt(size * 10))) {
    const { large, small } = race(1, { large: job, small: /** @type {typeof job} */ (smaller[command]) });
    const work = `\`${command}\`, ${(size * 10).toLocaleString("en")} ${things}`;
    yield growthRow(work, large, size.toLocaleString("en"), small);
  }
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

  pending: () =>
    tenfold(100_000, "pending duties", (pending) => ({
      simulate: simulate(policyWithoutDeadline(), historyFile(UNDECLARED_READS, pending), { pending }),
    })),
};
