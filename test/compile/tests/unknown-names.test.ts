import { expect, test } from "vitest";
import { compiled } from "../../support/policy.js";

const POLICY = `action read, notify, hire
resource "record/*", ledger
category nurse, "carer-of/\${p}"
principal carla in nurse
forbid nurse to "*" ledger
event opened($who, $r) = $who read $r where reason == "urgent"
obligation tell: nurse must notify $r after opened($self, $r)
obligation review: any nurse must read ledger
`;
const HIRING = "event hired($who) = _ hire $who\non hired($who) { assign $who to nurse }\n";

const check = (lines: string, more = "") => compiled(`${POLICY}${more}test "t" {\n${lines}\n}`).diagnostics;

test.each([
  ["expect no tel", "obligation `tel`", "tell"],
  ["expect no tell for crala", "principal `crala`", "carla"],
  ["expect crala cannot read ledger", "principal `crala`", "carla"],
  ["expect mallory cannot read ledger", "principal `mallory`", undefined],
  ["expect carla cannot raed ledger", "action `raed`", "read"],
  ["expect carla cannot read legder", "resource `legder`", "ledger"],
  ['expect carla cannot read "recrod/7"', "resource `recrod/7`", '"record/7"'],
  ['expect nobody can read "recrod/*"', "resource `recrod/*`", '"record/*"'],
  ["expect at most 1 in nures", "category `nures`", "nurse"],
  ["at 0h crala read ledger", "principal `crala`", "carla"],
  ["at 0h carla raed ledger", "action `raed`", "read"],
  ['at 0h carla read "recrod/7"', "resource `recrod/7`", '"record/7"'],
  ["at 0h carla read ledger with Reason = urgent", "attribute `Reason`", "reason"],
])("%s is refused", (line, name, meant) => {
  const [only, ...others] = check(line);
  expect([only?.code, only?.fix?.edits[0]?.text, others]).toEqual(["undeclared", meant, []]);
  expect(only?.message).toContain(name);
});

test.each([
  ["a name under a pattern", 'expect carla cannot read "record/7"', ""],
  ["a wider pattern", 'expect nobody can "*" "rec*"', ""],
  ["a family's category", 'expect at most 1 in "carer-of/7"', ""],
  ["a stranger who acts", "at 0h mallory read ledger\nexpect no tell for mallory", ""],
  ["a declared stranger", "expect carlo cannot read ledger", "principal carlo\n"],
  ["an attribute that nothing reads", "at 0h carla read ledger with ip = x", ""],
  ["an attribute beside the one that it resembles", "at 0h carla read ledger with reason = x, season = y", ""],
  ["a very short attribute", "at 0h carla read ledger with y = 1", "event far = _ read _ where x > 1\n"],
  ["a stranger with another number", "at 0h user2 read ledger", "principal user1\n"],
  ["a principal that an event creates", "expect carlo cannot read ledger\nat 0h carla hire carlo", HIRING],
])("%s is allowed", (_, lines, more) => {
  expect(check(lines, more)).toEqual([]);
});

test("only the test's own events create principals", () => {
  const messages = check("at 0h carla hire newbie\nexpect newbi cannot read ledger", HIRING).map(
    (each) => each.message,
  );
  expect(messages).toEqual(["principal `newbi` is not declared"]);
});

test("a duty on any member has no holder to ask about", () => {
  expect(check("expect no review for carla")[0]?.message).toContain("has no holder");
});
