import { expect, test } from "vitest";
import { linesOf } from "../../support/findings.js";

const HEAD = `action read
resource "r/*"
category top, other
category low in top
event e($x, $y) = $x _ $y`;

test.each([
  [
    "a permit under a forbid, members or none",
    `
    forbid top to read "r/*"
    permit low to read "r/1" // !`,
  ],
  [
    "not a permit that a forbid only narrows",
    `
    principal ann in low
    forbid top to read "r/1"
    permit low to read "r/*"`,
  ],
  [
    "a permit whose every member is forbidden",
    `
    principal ann in low, other
    forbid other to read "r/*"
    permit top to read "r/1" // !`,
  ],
  [
    "not a permit with one free member",
    `
    principal ann in top, other
    principal bob in low
    forbid other to read "r/*"
    permit top to read "r/1"`,
  ],
  [
    "not where someone may join",
    `
    principal ann in top, other
    forbid other to read "r/*"
    permit top to read "r/1"
    on e($x, _) { assign $x to low }`,
  ],
  [
    "not where a member may be let off",
    `
    principal ann in top, other
    forbid other to read "r/*"
    permit top to read "r/1"
    on e($x, _) { unassign $x from other }`,
  ],
  [
    "not where the forbid may be revoked",
    `
    forbid top to read "r/*"
    permit low to read "r/1"
    on e(_, _) { revoke forbid top to read "r/*" }`,
  ],
  [
    "a family's permit",
    `
    category "f/\${p}" in top
    forbid top to read "r/*"
    permit "f/\${p}" to read "r/\${p}" // !`,
  ],
  [
    "not a family's permit with one exception",
    `
    category "f/\${p}" in top
    principal ann in "f/1"
    forbid top to read "r/1"
    permit "f/\${p}" to read "r/\${p}"`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("shadowed", HEAD + text);
  expect(found).toEqual(marked);
});
