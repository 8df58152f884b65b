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

test("schemes and calendars have a use in every kind of rule, and a policy may have no category", () => {
  const schemes = ["a", "b", "c", "d", "e", "f", "g"].map((name) => `event ${name}($k) = _ go $k`).join("\n");
  const text = `action go
resource gate
principal eve
${schemes}
event spare = _ go _ // !
calendar days { zone "UTC" }
calendar spare { zone "UTC" } // !
obligation o: anyone must go $k after a($k) unless b($k) within 2 days in days paused from c($k) until d($k)
obligation endless: anyone must go $k after a($k)
never n: e($k) unless earlier(f($k) since g($k))
on violated endless { set eve.late = true } // !`;
  const { found, marked } = linesOf("unused", text);
  expect(found).toEqual(marked);
});

test.each([
  ["a log's groups", 'log "*.csv" { groups = Teams }'],
  ["a sanction", "obligation o: anyone must go gate after e($w) within 1h\non violated o { assign $w to porter }"],
])("a category that %s can fill has members", (_, more) => {
  const text =
    "action go\nresource gate\ncategory porter\npermit porter to go gate\nevent e($w) = $w go _\nnever n: e(_)\n";
  expect([linesOf("unused", text).found, linesOf("unused", text + more).found]).toEqual([[2, 3], []]);
});
