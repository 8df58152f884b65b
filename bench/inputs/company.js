// A company whose roles are given and taken by rules, for `verify`.
//
// Roles have levels. Everyone starts at level 0, and a rule gives a role only to someone who has one of the level
// below, so the top takes at least 16 steps. One ladder of rules makes 16 enough. The other rules are random, and most
// of them lead upward too, so slicing cannot leave them out.
import { cached } from "./cache.js";
import { pick, times } from "./seeded.js";

export const STEPS = 16;
const [ROLES, PEOPLE, REACTIONS] = [300, 300, 900];
/** Beside these, there are `top`, `maker` and `checker`. */
const LEVELLED = ROLES - 3;
const PER_LEVEL = Math.floor(LEVELLED / STEPS);

/** @typedef {{ by: string, needs: string[], effect: string }} Rule */

/** @param {number} level @param {number} seed @returns {string} */
function roleAt(level, seed) {
  return `r${level + STEPS * pick(seed, PER_LEVEL)}`;
}

/** @param {number} index @returns {Rule} */
function randomRule(index) {
  const seed = 16 * index;
  const level = 1 + pick(seed, STEPS - 1);
  const [by, role] = [roleAt(pick(seed + 1, level), seed + 2), roleAt(level, seed + 3)];
  if (pick(seed + 4, 4) === 0) return { by, needs: [], effect: `unassign $who from ${role}` };
  const other = roleAt(pick(seed + 5, level), seed + 6);
  const more = [[], [`$who in ${other}`], [`not $who in ${other}`]][pick(seed + 7, 3)] ?? [];
  return { by, needs: [`$who in ${roleAt(level - 1, seed + 8)}`, ...more], effect: `assign $who to ${role}` };
}

/** @param {boolean} isSafe @returns {Generator<string>} */
function* lines(isSafe) {
  const people = [...times(PEOPLE, (i) => `p${i}`)];
  yield `category top, maker, checker, ${[...times(LEVELLED, (i) => `r${i}`)].join(", ")}`;
  yield `resource staff\nresource ${people.join(", ")} in staff`;
  yield* times(
    PEOPLE,
    (i) => `principal p${i} in ${i === 0 ? "r0, maker" : `${roleAt(0, -2 * i)}, ${roleAt(0, 1 - 2 * i)}`}`,
  );
  const last = [`$who in r${STEPS - 1}`, "$who in maker", ...(isSafe ? ["$who in checker"] : [])];
  /** @type {Rule[]} */
  const planned = [
    ...times(STEPS - 1, (i) => ({ by: "r0", needs: [`$who in r${i}`], effect: `assign $who to r${i + 1}` })),
    { by: "r0", needs: last, effect: "assign $who to top" },
    { by: "r1", needs: ["not $who in checker"], effect: "assign $who to maker" },
    { by: "r2", needs: ["not $who in maker"], effect: "assign $who to checker" },
    { by: "r3", needs: [], effect: "unassign $who from maker" },
    { by: "r4", needs: [], effect: "unassign $who from checker" },
  ];
  for (const [i, { by, needs, effect }] of [...times(REACTIONS - planned.length, randomRule), ...planned].entries()) {
    yield `action act${i}\npermit ${by} to act${i} staff`;
    yield `event did${i}($who) = _ act${i} $who${needs.length > 0 ? ` where ${needs.join(" and ")}` : ""}`;
    yield `on granted did${i}($who) { ${effect} }`;
  }
  yield "assert nobody in top";
}

/** @param {boolean} isSafe The top then also takes two roles that exclude each other. @returns {string} Its path. */
export function companyPolicy(isSafe) {
  return cached(`company-${isSafe ? "safe" : "unsafe"}.cbaco`, lines(isSafe));
}
