// The commands that read a policy and no history.
import { deepStrictEqual, match, strictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { cached, digest } from "../inputs/cache.js";
import { Matrix, tableRows } from "../inputs/matrix.js";
import { americasLarge, importedPolicy } from "../inputs/roles.js";
import { check, lists, whoCan } from "../jobs.js";
import { BARE_NODE, cbaco, program, race } from "../race.js";
import { timeRow } from "../rows.js";
import { decisions } from "./decisions.js";

/** @typedef {import("../race.js").Job} Job */

/** @param {string | undefined} folder */
function setting(folder) {
  const tables = americasLarge(folder);
  const [matrix, policy] = [new Matrix(tables), importedPolicy(tables)];
  const permission = matrix.commonest();
  const holders = matrix.whoCan(permission);
  const name = folder === undefined ? "the generated americas_large" : "americas_large";
  return { tables, matrix, policy, permission, holders, name, asking: whoCan(policy, permission, holders) };
}

/**
 * @param {import("../inputs/roles.js").Tables} tables
 * @param {string} user
 * @param {string} permission
 * @returns {Job}
 */
function casbinGrants({ members, grants }, user, permission) {
  const lines = tableRows(grants)
    .map((row) => `p, ${row.join(", ")}`)
    .concat(tableRows(members).map((row) => `g, ${row.join(", ")}`));
  return {
    args: [program("peers/casbin.js"), cached(`casbin-${digest(lines.join())}.csv`, lines), user, permission],
    verify: (output) => strictEqual(output, "true\n"),
  };
}

/**
 * The second version has lost a grant and an assignment.
 * @param {ReturnType<typeof setting>} setting
 * @returns {Job}
 */
function diffOfEdit({ tables, matrix, policy }) {
  /** @param {string} path @returns {string} */
  const shortened = (path) => {
    const lines = readFileSync(path, "utf8").trim().split("\n");
    return cached(`edited-${digest(lines.join())}.csv`, lines.toSpliced(lines.length >> 1, 1));
  };
  const edited = { members: shortened(tables.members), grants: shortened(tables.grants) };
  const kept = new Set(triples(new Matrix(edited)));
  const lost = triples(matrix).filter((triple) => !kept.has(triple));
  return cbaco(["diff", policy, importedPolicy(edited), "--format", "json"], (output) => {
    const found = JSON.parse(output);
    deepStrictEqual([found.gained, found.lost.map(String).sort()], [[], lost]);
  });
}

/**
 * Node reads the certificates that NODE_EXTRA_CA_CERTS names as it starts, which slows the floor and flatters the
 * ratio. Where it is set, a second row does without it.
 * @param {string} work
 * @param {Job} job
 * @param {number} rounds
 * @param {import("../rows.js").Target} target
 * @returns {Generator<import("../rows.js").Row>}
 */
function* againstBareNode(work, job, rounds, target) {
  const { ours, node } = race(rounds, { ours: job, node: BARE_NODE });
  yield timeRow(work, ours, "`node -e 0`", node, target);
  if (!process.env.NODE_EXTRA_CA_CERTS) return;
  const env = { NODE_EXTRA_CA_CERTS: undefined };
  const plain = race(rounds, { ours: { ...job, env }, node: { ...BARE_NODE, env } });
  yield timeRow("the same, both without `NODE_EXTRA_CA_CERTS`", plain.ours, "`node -e 0`", plain.node, target);
}

/** @param {Matrix} matrix @returns {string[]} */
function triples(matrix) {
  return [...matrix.rolesOf.keys()].flatMap((user) => matrix.whatCan(user).map((it) => `${user},use,${it}`)).sort();
}

/** @type {import("../main.js").Suite} */
export const QUESTIONS = {
  *"who-can"({ hp }) {
    const { tables, permission, holders, name, asking } = setting(hp);
    const { ours, casbin } = race(5, { ours: asking, casbin: casbinGrants(tables, String(holders[0]), permission) });
    yield timeRow(`\`who-can\` on ${name}`, ours, "node-casbin: load, one decision", casbin, { atLeast: 4, aim: 10 });
    const args = [program("peers/cedar-who-can.js"), tables.members, tables.grants, permission];
    const { again, cedar } = race(1, { again: asking, cedar: { args, verify: lists(holders) } });
    yield timeRow("the same", again, "cedar-wasm: a decision for each user", cedar, { atLeast: 1 });
  },

  *par({ hp }) {
    const { matrix, policy } = setting(hp);
    const right = triples(matrix).join("\n");
    const job = cbaco(["relations", "PAR", "-p", policy, "--format", "csv"], (output) =>
      strictEqual(digest(output.trim().split(/\r?\n/).slice(1).sort().join("\n")), digest(right)),
    );
    yield* againstBareNode("its whole PAR, as CSV", job, 7, { atMost: 7, aim: 4 });
  },

  *check({ hp }) {
    const { policy, asking } = setting(hp);
    const { ours, asked } = race(5, { ours: check(policy), asked: asking });
    yield timeRow("`check` on it", ours, "our `who-can`", asked, { atMost: 2 });
  },

  *diff({ hp }) {
    const given = setting(hp);
    const { ours, asked } = race(5, { ours: diffOfEdit(given), asked: given.asking });
    yield timeRow("`diff` of two versions of it", ours, "our `who-can`", asked, { atMost: 3 });
  },

  *graph({ hp }) {
    const { policy, asking } = setting(hp);
    const drawing = cbaco(["graph", "-p", policy], (output) => match(output, /This overview/));
    const { ours, asked } = race(5, { ours: drawing, asked: asking });
    yield timeRow("`graph`: its overview, as SVG", ours, "our `who-can`", asked);
  },

  decide: decisions,

  *"start-up"() {
    const job = check(program("../policies/hospital/policy.cbaco"));
    yield* againstBareNode("`check` on a small policy", job, 21, { atMost: 2.5, aim: 1.5 });
  },
};
