// A role-based policy as two tables: HP Labs' americas_large, or a generated one of the same shape.
import { join } from "node:path";
import { cbaco, run } from "../race.js";
import { cached, digest } from "./cache.js";
import { pick } from "./seeded.js";

/**
 * @typedef {{ members: string, grants: string }} Tables Paths of `user,role` and `role,action,resource` files.
 * @typedef {{ users: number, roles: number, permissions: number, grants: number }} Shape
 */

/** @type {Shape} */
export const AMERICAS_LARGE = { users: 3485, roles: 398, permissions: 10127, grants: 91184 };

/** @param {string | undefined} folder Holds the real tables. @returns {Tables} */
export function americasLarge(folder) {
  if (folder === undefined) return generatedTables(AMERICAS_LARGE);
  return { members: join(folder, "americas_large-members.csv"), grants: join(folder, "americas_large-grants.csv") };
}

/** @param {Shape} shape @returns {Tables} */
export function generatedTables(shape) {
  const name = Object.values(shape).join("-");
  return {
    members: cached(`members-${name}.csv`, memberLines(shape)),
    grants: cached(`grants-${name}.csv`, grantLines(shape)),
  };
}

/**
 * As in the real data, most users share one small role, and a tenth have two.
 * @param {Shape} shape
 * @returns {Generator<string>}
 */
function* memberLines({ users, roles }) {
  yield "user,role";
  for (let user = 0; user < users; user++) {
    const role = user % 5 === 0 ? (user / 5) % roles : 0;
    yield `user${user},role${role}`;
    if (user % 10 === 0) yield `user${user},role${(role + 1 + pick(user, roles >> 3)) % roles}`;
  }
}

/**
 * Roles grow in size from the first to the last, and a few permissions are in many.
 * @param {Shape} shape
 * @returns {Generator<string>}
 */
function* grantLines({ roles, permissions, grants }) {
  yield "role,action,resource";
  /** @param {number} role @returns {number} */
  const grantsBefore = (role) => 20 * role + Math.round((grants - 20 * roles) * (role / roles) ** 3);
  let draws = 0;
  let fresh = 0;
  for (let role = 0; role < roles; role++) {
    const own = new Set();
    const size = grantsBefore(role + 1) - grantsBefore(role);
    while (own.size < size) {
      const isFresh = fresh < permissions && draws % 8 === 0;
      own.add(isFresh ? fresh++ : Math.floor(permissions * (pick(draws, 1e6) / 1e6) ** 4));
      draws++;
    }
    for (const permission of own) yield `role${role},use,perm${permission}`;
  }
}

/**
 * What `cbaco import csv` makes of the tables.
 * @param {Tables} tables
 * @returns {string} Its path.
 */
export function importedPolicy({ members, grants }) {
  const { output } = run(cbaco(["import", "csv", "--members", members, "--grants", grants], () => {}));
  return cached(`roles-${digest(output)}.cbaco`, [output.trimEnd()]);
}
