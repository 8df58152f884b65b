import { expect, test } from "vitest";
import { findingsOf, linesOf } from "../../support/findings.js";

const HEAD = `action read, write
resource rec, "r/*"
category top
category mid in top
category low in mid
event e($x, $y) = $x _ $y`;

test.each([
  [
    "an assignment that a narrower one implies",
    `
    principal ann in low
    principal ann in top // !`,
  ],
  [
    "an assignment that a pattern's implies",
    `
    principal "bot/*" in low
    principal "bot/1" in top // !
    principal "bot/2" in low`,
  ],
  [
    "not an assignment that one order alone implies",
    `
    category aide in top for permissions
    principal ann in aide, top`,
  ],
  [
    "not an assignment that alone carries a ban",
    `
    principal ann in low, top
    ban mid to read rec`,
  ],
  [
    "an assignment whose ban comes another way too",
    `
    principal ann in mid
    principal ann in top // !
    ban low to read rec`,
  ],
  [
    "only one of two assignments that carry the same ban",
    `
    principal ann in low
    principal ann in mid
    principal ann in top // !
    ban mid to read rec`,
  ],
  [
    "not an assignment that would carry a reaction's ban",
    `
    principal ann in low, top
    on e(_, _) { ban top to read rec }`,
  ],
  [
    "not an assignment that would carry a family's ban",
    `
    category "f/\${p}" in top
    ban "f/\${p}" to read "r/\${p}"
    principal ann in low, top`,
  ],
  [
    "not an assignment whose path an effect removes",
    `
    principal ann in low, top
    on e($x, _) { unassign $x from low }`,
  ],
  [
    "not an assignment that an effect removes",
    `
    principal ann in low, top
    on e(_, _) { unassign ann from top }`,
  ],
  [
    "an assignment that effects on others leave alone",
    `
    principal bob
    principal ann in low, top // !
    on e(_, _) { unassign bob from _ }`,
  ],
  [
    "not an assignment whose path is a `when`",
    `
    category old in top when years > 9
    principal ann in top with years = 12`,
  ],
  [
    "an inclusion in both orders",
    `
    category low in top // !`,
  ],
  [
    "not an inclusion that one order alone implies",
    `
    category aide in mid for permissions
    category aide in top`,
  ],
  [
    "an inclusion in the one order that it gives",
    `
    category aide in mid for permissions
    category aide in top for permissions // !`,
  ],
  [
    "one of two inclusions into a cycle",
    `
    category x in y
    category y in x
    category z in x
    category z in y // !`,
  ],
  [
    "a chord of a cycle",
    `
    category x in y
    category y in z
    category z in x
    category x in z // !`,
  ],
  [
    "not an inclusion whose other path runs back through itself",
    `
    category x in y
    category y in x
    category x in top`,
  ],
  [
    "a permit that a broader category has",
    `
    permit top to read rec
    permit low to read rec // !`,
  ],
  [
    "a ban that a narrower category has",
    `
    ban top to read rec // !
    ban low to read rec`,
  ],
  [
    "neither a forbid nor a permit under a pattern",
    `
    forbid [top, low] to read rec
    permit top to write ["r/*", "r/1"]`,
  ],
  [
    "not a permit whose path is revoked",
    `
    permit [top, low] to read "r/1"
    on e(_, $y) { revoke permit top to read "r/\${y}" }`,
  ],
  [
    "not the permit that keeps a family's category in use",
    `
    category "f/\${p}" in top
    permit [top, "f/1"] to read rec`,
  ],
  [
    "an obligation by the order for obligations",
    `
    category aide in top for permissions
    obligation o: [top, aide] must read rec
    obligation o: low must read rec // !`,
  ],
  [
    "a scheme with the same arguments",
    `
    event a($x, $y)
    event b($x, $y) in a($y, $x)
    event e($x, $y) in b($x, $y)
    event e($x, $y) in a($y, $x) // !`,
  ],
  [
    "not a scheme with other arguments",
    `
    event a($x, $y)
    event b($x, $y) in a($y, $x)
    event e($x, $y) in b($x, $y), a($x, $y)`,
  ],
  [
    "nothing where a rule may run",
    `
    principal ann in low, top
    on e(_, _) { run auxPC }`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("redundant", HEAD + text);
  expect(found).toEqual(marked);
});

test("shows the path that implies the edge, and of a long one the ends", () => {
  const chain = Array.from({ length: 20_000 }, (_, level) => `category c${level + 1} in c${level}`).join("\n");
  const [finding, ...others] = findingsOf("redundant", `category c0\n${chain}\ncategory c20000 in c0`);
  const steps = finding?.related?.map(({ message }) => message);
  expect(others).toEqual([]);
  expect(steps).toHaveLength(12);
  expect(steps?.[0]).toBe("`c20000` is in `c19999`");
  expect(steps?.[5]).toContain("and so on for 19,988 steps");
  expect(steps?.at(-1)).toBe("`c1` is in `c0`");
});
