import { expect, test } from "vitest";
import { linesOf } from "../../support/findings.js";

const HEAD = `action read, write
resource rec, "r/*"
category a, b`;

test.each([
  [
    "an assignment",
    `
    principal ann in a, b
    principal ann in b // !`,
  ],
  [
    "a group",
    `
    action skim in read
    action skim in read // !`,
  ],
  [
    "a grant of the same kind",
    `
    forbid a to [read, write] rec
    permit a to read rec
    forbid "a" to read rec // !`,
  ],
  [
    "an inclusion in one order, even before the one in both",
    `
    category a in b for obligations // !
    category a in b`,
  ],
  [
    "not one inclusion for each order",
    `
    category a in b for obligations
    category a in b for permissions`,
  ],
  [
    "an obligation's category",
    `
    obligation o: a must read rec
    obligation o: [b, a] must read rec // !
    obligation p: a must read rec`,
  ],
  [
    "a scheme's parent with the same arguments",
    `
    event g($x)
    event e($x) in g($x), g(one) = $x _ _
    event e($y) in g($y) // !`,
  ],
  [
    "a family's parent and grant",
    `
    category "f/\${p}" in a
    category "f/\${q}" in a // !
    permit "f/\${p}" to read "r/\${p}"
    permit "f/\${q}" to read "r/\${q}" // !`,
  ],
  [
    "not a name that is declared again",
    `
    category a
    action read`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("duplicate", HEAD + text);
  expect(found).toEqual(marked);
});
