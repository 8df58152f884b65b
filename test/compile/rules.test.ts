import { describe, expect, it } from "vitest";
import { compiled, policyFrom } from "../support/policy.js";

const NAMES = `action lend, return
category member
calendar desk { open [sat, Sunday] "10:00" to "12:00"
  open sat "11:30" to "24:00"
  closed "1970-01-03" }
event lent($who, $book) = $who lend $book
event fined($who, $fee) = $who return _ where fee == $fee
`;
const policyWith = (text) => policyFrom(NAMES + text).policy;
const HOUR = 3_600e6;

describe("one mistake gives one finding", () => {
  it.each([
    ["never n: lent($w, _) where $x == 1", "unbound-variable", "nothing binds `$x`"],
    ["never n: lent($w, _) where earlier(lent($w, $b)) and $b != x", "unbound-variable", "nothing binds `$b`"],
    ["never n: lent(_, _) where earlier(lent($w, _) since fined($w, _))", "unbound-variable", "bound outside"],
    ["never n: lent($w, _) where sum($f of fined($w, _)) > 1", "unbound-variable", "`$f` takes no value from `fined`"],
    ["never n: lent($w, _) where earlier(fined($w, _) where fee > 1)", "syntax", "`fee` is an attribute"],
    ["never n: lent(_, _) where earlier(lent($w, _) where $w in member)", "syntax", "cannot test membership"],
    ["never n: lent($w, _) where earlier(lent($w, _) where earlier(lent(_, _)))", "syntax", "inside another"],
    ["never n: lent($w, _) where earlier(lnt($w, _))", "undeclared", "did you mean `lent`?"],
    ["never n: lent(_, _)\nnever n: fined(_, _)", "syntax", "another `never` rule named `n`"],
    ['never n: lent(_, _) where tag matches ["a${x}", "b"] and $x == 1', "unbound-variable", "nothing binds `$x`"],
    ["never n: lent(_, _) where not tag matches $x", "unbound-variable", "nothing binds `$x`"],
    ["category late when earlier(lent(_, _))", "syntax", "cannot look back"],
    ["event e = _ lend _ where count(e) > 1", "circular-scheme", "`e` depends on its own `count`"],
    ["event all\nevent e in all = _ lend _ where count(all) > 1", "circular-scheme", "`e` depends"],
    ["event e = _ lend _ where count(lent(_, _) since e) > 1", "circular-scheme", "`e` depends"],
    ["obligation o: anyone must return $b after lent($self, $b)", "unbound-variable", "on `anyone` has no `$self`"],
    ["obligation o: anyone must return $b after lent(_, $b) within 1h in dsk", "undeclared", "did you mean `desk`?"],
    ["obligation o: anyone must return $b after lent(_, $b) unless fined($w, _)", "unbound-variable", "`$w`"],
    ['obligation o: "anyone" must return $b after lent(_, $b)', "undeclared", "category `anyone`"],
    [
      "obligation o: anyone must return $b after lent(_, $b) paused from fined(_, _) until lent(_, _)",
      "syntax",
      "`paused` needs a deadline",
    ],
    ["on violated o { unassign $self from member }", "undeclared", "obligation `o` is not declared"],
    [
      "obligation o: any member must return $b after lent(_, $b)\non violated o { unassign $self from member }",
      "unbound-variable",
      "has no `$self`",
    ],
    ["never n: lent(_, _)\non violated n {}", "undeclared", "`n` is a `never` rule"],
    ['calendar c { zone "Tokio" }', "syntax", "there is no time zone `Tokio`"],
    ['calendar c { zone "BST" }', "syntax", "there is no time zone `BST`"],
    ['calendar c { open mon "22:00" to "06:00" }', "syntax", "for a night"],
    ['calendar c { open mon "9am" to "17:00" }', "syntax", "`9am` is not a time of day"],
    ['calendar c { open mon-fri "09:00" to "17:00" }', "syntax", "`mon-fri` is not a day"],
    ['calendar c { closed "2031-02-29" }', "syntax", "`2031-02-29` is not a date"],
    ["calendar desk {}", "syntax", "another calendar named `desk`"],
    ["test t { expect no n breached }", "undeclared", "rule `n` is not declared"],
  ])("%s", (text, code, words) => {
    const found = compiled(NAMES + text).diagnostics.map((each) => [each.code, `${each.message}; ${each.hint}`]);
    expect(found).toEqual([[code, expect.stringContaining(words)]]);
  });
});

it("joins a calendar's hours, day by day", () => {
  const [desk] = policyWith("").calendars;
  expect(desk.week).toEqual([[], [], [], [], [], [[10 * HOUR, 24 * HOUR]], [[10 * HOUR, 12 * HOUR]]]);
  expect([...desk.closed]).toEqual([2]);
});

it("takes a duty's clauses in any order, over several lines", () => {
  const [duty] = policyWith(`obligation o: anyone except $w must return $b where state == $s and $s != torn
    paused from fined($w, _) until lent($w, _)
    within 1h30m in desk
    unless lent(_, $b) after lent($w, $b)`).obligations;
  expect(duty).toMatchObject({
    holders: "anyone",
    variables: ["self", "w", "b"],
    within: { microseconds: 1.5 * HOUR, calendar: { name: "desk" } },
    paused: { from: { scheme: 1 }, until: { scheme: 0 } },
    unless: { scheme: 0 },
    where: { binders: [{ right: { slots: [3] } }] },
  });
});

it("gives each look-back its own locals, and selects by what is bound anywhere outside", () => {
  const { lookBacks, nevers } = policyWith(
    "never n: lent($w, _) where 2 < distinct($x of lent($w, $x)) and earlier(fined($o, $x) within 1h to 2h where $o != $w) and owner == $o",
  );
  expect(nevers[0].variables).toEqual(["w"]);
  expect(nevers[0].where.tests[0].test).toMatchObject({ left: { of: "look-back" }, comparator: ">", right: 2 });
  expect(lookBacks).toMatchObject([
    { kind: "distinct", outer: [0], locals: [2], value: 2 },
    { kind: "earlier", outer: [1, 0], locals: [3], window: { from: HOUR, to: 2 * HOUR } },
  ]);
});

it("matches what a scheme counts before that scheme, but lets it look at its own past", () => {
  const { schemes } = policyWith(`event spree = _ lend _ where count(busy) > 1
    event busy = _ lend _ where count(lent(_, _)) > 9
    event again = _ lend _ where earlier(again)`);
  expect(schemes.map(({ stage }) => stage)).toEqual([0, 0, 2, 1, 0]);
});

it.each([
  ["never n: lent($w, _) where sum($f of fined($w, $f)) == x", { name: "fee", numeric: true }],
  ["never n: fined(_, $f) where $f > 1", { name: "fee", numeric: true }],
  ["never n: lent(_, _) where last($f of fined(_, $f)) > 1", { name: "fee", numeric: true }],
  ["never n: lent(_, _) where distinct($f of fined(_, $f)) > 1", { name: "fee", numeric: false }],
  ['never n: lent(_, _) where not fee matches "1*"', { name: "fee", list: true }],
])("tells the readers how an attribute is used: %s", (text, wanted) => {
  expect(policyWith(text).eventAttributes).toMatchObject([wanted]);
});

it("reserves none of its words", () => {
  const { policy } = policyFrom(`action calendar
    category anyone
    event violated = _ calendar _ where last == count and matches matches sum and not earlier > 1
    obligation paused: anyone must calendar "*" after violated
    on violated { assign "x*" to anyone }`);
  expect(policy.obligations[0].holders).toBe("each");
  expect([policy.reactions.length, policy.sanctions.length, policy.lookBacks.length]).toEqual([1, 0, 0]);
});
