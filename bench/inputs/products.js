// Policies in which two things grow together, so that work for every pair of them would show as a square.
import { cached } from "./cache.js";
import { times } from "./seeded.js";

const HEAD = ["action read, write, sign", 'resource "file/*"', "category staff", 'permit staff to read "file/*"'];

/** @param {number} n @returns {string} */
const writer = (n) =>
  `category team${n} in staff\nprincipal user${n} in team${n}\npermit team${n} to write "file/${n}"`;

/** @param {number} n @returns {string} */
const reader = (n) => `principal user${n} in staff`;

/** @param {number} n @returns {string} */
const mustSign = (n) => `obligation sign${n}: staff must sign "file/${n}" after read${n}($self)`;

/** The statements for each of the numbers. `user7` is always the one who works on `file/7`. */
const STATEMENTS = {
  /** @param {number} n @returns {string[]} */
  whens: (n) => [
    `principal user${n} with site = site${n}, grade = ${n}`,
    `category team${n} in staff when ${n % 2 === 0 ? `site == site${n}` : `grade >= ${n} and grade < ${n + 1}`}`,
    `permit team${n} to write "file/${n}"`,
  ],
  /** @param {number} n @returns {string[]} */
  assertions: (n) => [
    writer(n),
    `assert ${[`only team${n} can write`, "nobody can sign", "only staff can read"][n % 3]} "file/${n}"`,
  ],
  /** @param {number} n @returns {string[]} */
  tests: (n) => [
    writer(n),
    `test t${n} {`,
    `at 1s user${n} read "file/${n}"`,
    `expect user${n} can write "file/${n}"`,
    "}",
  ],
  /** @param {number} n @returns {string[]} */
  numbers: (n) => [reader(n), `event read${n}($who) = $who read _ where time == ${n * 2}`, mustSign(n)],
  /** @param {number} n @returns {string[]} */
  endings: (n) => [reader(n), `event read${n}($who) = $who read "\${folder}/${n}"`, mustSign(n)],
};

/** @param {keyof typeof STATEMENTS} shape @param {number} count @returns {string} Its path. */
export function productPolicy(shape, count) {
  const signing = shape === "numbers" || shape === "endings" ? ['permit staff to sign "file/*"'] : [];
  return cached(`${shape}-${count}.cbaco`, [...HEAD, ...signing, ...[...times(count, STATEMENTS[shape])].flat()]);
}

/** Each user reads their file, and then signs it. @type {import("./history.js").Story} */
export const READ_AND_SIGN = {
  name: "read-and-sign",
  eventAt: (time) => ({
    time,
    subject: `user${time >> 1}`,
    action: time % 2 === 0 ? "read" : "sign",
    resource: `file/${time >> 1}`,
  }),
};
