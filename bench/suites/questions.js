// The commands that read a policy and no history.
import { deepStrictEqual, match, strictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cached, digest } from "../inputs/cache.js";
import { Matrix, tableRows } from "../inputs/matrix.js";
import { americasLarge, importedPolicy } from "../inputs/roles.js";
import { againstEarlier, check, lists, whoCan } from "../jobs.js";
import { BARE_NODE, cbaco, program, race } from "../race.js";
import { speedRow, timeRow } from "../rows.js";
import { decisions } from "./decisions.js";

/** @typedef {import("../race.js").Job} Job */

const [USER, PERMISSION] = ["user1", "perm1"];

/** @param {string | undefined} folder */
function rolePolicy(folder) {
  const tables = americasLarge(folder);
  const [matrix, policy] = [new Matrix(tables), importedPolicy(tables)];
  const holders = matrix.whoCan(PERMISSION);
  const name = folder === undefined ? "the generated americas_large" : "americas_large";
  return { tables, matrix, policy, holders, name, asking: whoCan(policy, PERMISSION, holders) };
}

/** @param {ReturnType<typeof rolePolicy>} given @returns {Job} */
function casbinDecides({ tables: { members, grants }, matrix }) {
  const lines = tableRows(grants)
    .map((row) => `p, ${row.join(", ")}`)
    .concat(tableRows(members).map((row) => `g, ${row.join(", ")}`));
  return {
    args: [program("peers/casbin.js"), cached(`casbin-${digest(lines.join())}.csv`, lines), USER, PERMISSION],
    verify: (output) => strictEqual(output, `${matrix.grants(USER, PERMISSION)}\n`),
  };
}

/** The tables as facts, and PAR as one Datalog rule. @param {ReturnType<typeof rolePolicy>} given @returns {Job} */
function gringoLists({ tables: { members, grants }, matrix }) {
  const lines = [
    ...tableRows(members).map((row) => `member(${row}).`),
    ...tableRows(grants).map((row) => `grant(${row}).`),
    "par(P,A,R) :- member(P,C), grant(C,A,R).",
  ];
  const right = digest(triples(matrix).join());
  return {
    command: "gringo",
    args: ["--text", cached(`gringo-${digest(lines.join())}.lp`, lines)],
    verify: (output) => strictEqual(digest(String(output.match(/(?<=^par\().*(?=\))/gm)?.sort())), right),
  };
}

/**
 * The second version has lost a grant and an assignment.
 * @param {ReturnType<typeof rolePolicy>} given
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

/** @param {Matrix} matrix @returns {string[]} */
function triples(matrix) {
  return [...matrix.rolesOf.keys()].flatMap((user) => matrix.whatCan(user).map((it) => `${user},use,${it}`)).sort();
}

/** @type {import("../main.js").Suite} */
export const QUESTIONS = {
  *"who-can"(real) {
    const given = rolePolicy(real.hp);
    const { tables, holders, name, asking } = given;
    const { ours, casbin } = race(5, { ours: asking, casbin: casbinDecides(given) });
    yield speedRow(`\`who-can\` on ${name}`, ours, "node-casbin", casbin);
    const args = [program("peers/cedar-who-can.js"), tables.members, tables.grants, PERMISSION];
    const { cedar } = race(1, { cedar: { args, verify: lists(holders) } });
    yield speedRow("the same", ours, "cedar-wasm", cedar);
    yield* againstEarlier(real, asking, 7);
  },

  *par({ hp }) {
    const given = rolePolicy(hp);
    const { matrix, policy } = given;
    const right = triples(matrix).join("\n");
    const job = cbaco(["relations", "PAR", "-p", policy, "--format", "csv"], (output) =>
      strictEqual(digest(output.trim().split(/\r?\n/).slice(1).sort().join("\n")), digest(right)),
    );
    const hasGringo = !spawnSync("gringo", ["--version"]).error;
    const { ours, theirs } = race(7, { ours: job, theirs: hasGringo ? gringoLists(given) : BARE_NODE });
    yield timeRow("its whole PAR, as CSV", ours, hasGringo ? "gringo" : "bare Node", theirs);
  },

  *check({ hp }) {
    const { policy, asking } = rolePolicy(hp);
    const { ours, asked } = race(5, { ours: check(policy), asked: asking });
    yield timeRow("`check` on it", ours, "`who-can`", asked);
  },

  *diff({ hp }) {
    const given = rolePolicy(hp);
    const { ours, asked } = race(5, { ours: diffOfEdit(given), asked: given.asking });
    yield timeRow("`diff` of two versions", ours, "`who-can`", asked);
  },

  *graph({ hp }) {
    const { policy, asking } = rolePolicy(hp);
    const drawing = cbaco(["graph", "-p", policy], (output) => match(output, /This overview/));
    const { ours, asked } = race(3, { ours: drawing, asked: asking });
    yield timeRow("`graph`, as SVG", ours, "`who-can`", asked);
  },

  decide: decisions,

  *"start-up"() {
    const job = check(program("../policies/hospital/policy.cbaco"));
    const { ours, node } = race(21, { ours: job, node: BARE_NODE });
    yield timeRow("`check` on a small policy", ours, "bare Node", node);
  },
};
