import { expect, test } from "vitest";
import { linesOf } from "../../support/findings.js";

const HEAD = `action read
resource "r/*"
category top
category low in top`;

test.each([
  [
    "a narrower member granted some of it",
    `
    principal ann in low
    permit low to read "r/1"
    ban top to read "r/*" // !`,
  ],
  [
    "a member who is not the nearest, beside one who is forbidden",
    `
    category lower, lowest in low
    category crew
    principal ann in low
    principal bob in lower, crew
    principal cy in lowest, crew
    permit crew to read ["r/1", "r/2"]
    forbid lower to read "r/*"
    forbid lowest to read "r/2"
    ban top to read "r/1" // !
    ban top to read "r/2"`,
  ],
  [
    "not one whom the ban reaches",
    `
    principal ann in low, top
    permit low to read "r/1"
    ban top to read "r/*"`,
  ],
  [
    "not one who is forbidden or has no permit",
    `
    principal ann in low
    permit low to read ["r/1", "r/2"]
    forbid low to read "r/1"
    ban top to read ["r/1", "r/3"]`,
  ],
  [
    "not by the order for obligations",
    `
    category aide in top for obligations
    principal ann in aide
    permit aide to read "r/1"
    ban top to read "r/1"`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("ban-not-inherited", HEAD + text);
  expect(found).toEqual(marked);
});
