import { expect, test } from "vitest";
import { linesOf } from "../../support/findings.js";

const HEAD = `action read
resource rec
category staff
principal sam in staff
permit staff to read rec`;

test.each([
  [
    "a category with no members",
    `
    category idle in staff // !`,
  ],
  [
    "a category with no use",
    `
    category club // !
    principal sam in club`,
  ],
  [
    "not a category that a claim or a condition tests",
    `
    category club, team
    principal sam in club, team
    assert at most 1 in club
    event e($x) = $x _ _ where $x in team
    obligation o: staff must read rec after e($self)`,
  ],
  [
    "not what a reaction fills and permits",
    `
    resource "r/*"
    principal newcomer
    category carers
    category "f/\${p}" in carers
    permit carers to read rec
    permit "f/\${p}" to read "r/\${p}"
    event e($x, $y) = $x _ $y
    on e($x, $y) { assign $x to "f/\${y}" }`,
  ],
  [
    "not what a `when` fills",
    `
    resource vault
    category senior when years > 9
    permit senior to read vault`,
  ],
  [
    "a family that nothing fills",
    `
    category "f/\${p}" // !`,
  ],
  [
    "a principal with no category",
    `
    principal zed // !
    principal "bot/*"
    principal "bot/1" in staff`,
  ],
  [
    "a resource that is forbidden or not permitted",
    `
    resource vault // !
    resource attic // !
    permit staff to read vault
    forbid staff to read vault`,
  ],
  [
    "not a group with something granted under it",
    `
    resource files
    resource rec in files`,
  ],
  [
    "a scheme, unless it is in one that is used",
    `
    event any-act
    event a in any-act = _ _ _
    event b = _ _ _ // !
    obligation o: staff must read rec after any-act`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("unused", HEAD + text);
  expect(found).toEqual(marked);
});
