// Reads the two tables of a role-based policy, for the peers and for the right answers.
import { readFileSync } from "node:fs";
import { pick, times } from "./seeded.js";

/** @param {string} path A CSV file with a header and no quotes. @returns {string[][]} */
export function tableRows(path) {
  const lines = readFileSync(path, "utf8").trim().split(/\r?\n/);
  return lines.slice(1).map((line) => line.split(","));
}

/**
 * @param {string[][]} rows
 * @param {number} key
 * @param {number} value
 * @returns {Map<string, string[]>}
 */
function grouped(rows, key, value) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(row[key])) groups.set(row[key], []);
    groups.get(row[key]).push(row[value]);
  }
  return groups;
}

/** Who has which permission. The only action is `use`. */
export class Matrix {
  /** @param {import("./roles.js").Tables} tables */
  constructor({ members, grants }) {
    const granted = tableRows(grants);
    this.rolesOf = grouped(tableRows(members), 0, 1);
    this.permissionsOf = grouped(granted, 0, 2);
    this.rolesWith = grouped(granted, 2, 0);
  }

  /** @param {string} user @param {string} permission @returns {boolean} */
  grants(user, permission) {
    return (this.rolesOf.get(user) ?? []).some((role) => this.rolesWith.get(permission)?.includes(role));
  }

  /** @param {string} permission @returns {string[]} */
  whoCan(permission) {
    return [...this.rolesOf.keys()].filter((user) => this.grants(user, permission));
  }

  /** @param {string} user @returns {string[]} */
  whatCan(user) {
    return [...new Set(this.rolesOf.get(user)?.flatMap((role) => this.permissionsOf.get(role) ?? []))];
  }

  /**
   * Every second request is for something that the user has.
   * @param {number} count
   * @returns {[string, string][]}
   */
  requests(count) {
    const [users, all] = [[...this.rolesOf.keys()], [...this.rolesWith.keys()]];
    return Array.from(
      times(count, (index) => {
        const user = String(users[pick(index, users.length)]);
        const among = index % 2 === 0 ? this.whatCan(user) : all;
        return [user, String(among[pick(~index, among.length)])];
      }),
    );
  }
}
