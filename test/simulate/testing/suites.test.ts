import { describe, expect, test } from "vitest";
import { Coverage } from "../../../src/simulate/testing/coverage.js";
import { runSuites } from "../../../src/simulate/testing/suites.js";
import { placeOf, textOf } from "../../../src/source/source.js";
import { policyFrom } from "../../support/policy.js";

const POLICY = `action read, label, hire, order
resource "folio/*"
category keeper
category senior when years >= 10
principal noemi in keeper with years = 12
permit keeper to [read, label] "folio/*"
permit senior to order "folio/*"
forbid keeper to read "folio/rare"
event opened($who, $r) = $who read $r
event ordered($due) = _ order _ where due == $due
event hired($who) = _ hire $who
obligation tell: keeper must label $r after opened($self, $r) within 24h
obligation fill: any keeper must label "folio/1" after ordered($due) by $due
on hired($who) { assign $who to keeper }
assert at most 2 in keeper
`;

async function run(...tests: string[]) {
  const text = POLICY + tests.map((lines) => `test "t" {\n${lines.replaceAll("; ", "\n")}\n}\n`).join("");
  const coverage = new Coverage();
  const results = await runSuites([{ policy: policyFrom(text).policy, strategies: new Map() }], coverage);
  const missed = coverage.missed().map((statement) => placeOf(statement).line);
  return {
    failures: results.flatMap((each) => each.failures),
    warnings: results.flatMap((each) => each.warnings),
    missed,
  };
}

const OPEN = 'noemi read "folio/7"';

test.each([
  `at 0h ${OPEN}; at 24h; expect tell pending; at 86400001ms; expect tell violated for noemi`,
  `at 0h ${OPEN}; at 24h noemi label "folio/7"; expect tell fulfilled; expect no tell pending`,
  `at "2026-03-01T09:00:00+01:00" ${OPEN}; at 1d; expect tell pending; at "2026-03-02 08:00:01"; expect tell violated`,
  'at 1h _ order _ with due = "2h"; at 2h; expect fill pending; at 3h; expect fill violated',
  "at 0s _ order _ with due = 90; at 91s; expect fill violated",
  'at "2026-03-01" _ order _ with due = "2026-03-03"; at 2d23h; expect fill pending; at 3d; expect fill violated',
  'expect nina cannot read "folio/7"; at 0h _ hire nina; expect nina can read "folio/7"',
  'at 0h _ hire nina; expect nina can read "folio/1"',
])("passes: %s", async (lines) => {
  expect(await run(lines)).toMatchObject({ failures: [], warnings: [] });
});

test.each([
  ["expect tell pending", "none was issued", "no event so far is an instance of `opened`"],
  [`at 0h ${OPEN}; expect tell violated`, "but it is pending", "due at 24h"],
  [`at 0h ${OPEN}; at 2d; expect no tell`, "there is one, and it is violated", "this deadline passed"],
  ['at 0h mallory read "folio/7"; expect tell pending', "none was issued", "`$self` must be a member"],
  ['expect noemi can read "folio/*"', "cannot `read` `folio/rare`: it is denied", "is forbidden to"],
  ["at 2h; at 1h; expect no tell", "time goes back", ""],
  ['at 0h; at "2026-03-01"; expect no tell', "starts with a duration", ""],
  ['at "03/04/2026"; expect no tell', "cannot read `03/04/2026` as a date", ""],
  ['at 2h _ order _ with due = "1h"; expect no fill', "`by` time cannot be read or is past", "the deadline"],
  ["at 0h _ hire nina; at 1h _ hire omar; expect at most 2 in keeper", "more than 2", "assigned by event 2"],
  ['at 0h _ hire nina; at 1h nnia read "folio/7"; expect no tell', "`nnia` is not declared", ""],
  ["at 1h", "expects nothing", ""],
])("fails: %s", async (lines, message, why) => {
  const { failures } = await run(lines);
  expect(failures.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
  expect((failures[0]?.related ?? []).map((each) => each.message).join()).toContain(why);
});

test("each test starts afresh", async () => {
  const first = `at 5h ${OPEN}; at 6h _ hire nina; expect tell pending`;
  expect((await run(first, "at 0h; expect no tell; expect at most 1 in keeper")).failures).toEqual([]);
});

test("an event may break one of the policy's assertions, with a warning", async () => {
  const { failures, warnings } = await run("at 0h _ hire nina; at 1h _ hire omar; expect no tell");
  expect([failures, warnings.map(({ message }) => message)]).toEqual([
    [],
    [expect.stringContaining("fails at event 2")],
  ]);
});

test("a stranger may act, with a warning", async () => {
  const { failures, warnings } = await run('at 0h mallory read "folio/7"; expect no tell');
  expect([failures, warnings.map(({ span }) => span && textOf(span))]).toEqual([[], ["mallory"]]);
});

describe("coverage", () => {
  const ALL = [4, 6, 7, 8, 9, 10, 11, 12, 13, 14];
  test.each([
    ["expect no tell", []],
    ['expect noemi can order "folio/1"', [4, 7]],
    ['expect noemi cannot read "folio/rare"', [4, 8]],
    ['at 0h noemi read "folio/rare"', [4, 8, 9]],
    [`at 0h ${OPEN}; expect tell pending`, [4, 6, 9, 12]],
    ["at 0h _ hire nina", [11, 14]],
  ])("%s exercises the lines %j", async (lines, exercised) => {
    expect((await run(lines)).missed).toEqual(ALL.filter((line) => !(exercised as number[]).includes(line)));
  });
});
