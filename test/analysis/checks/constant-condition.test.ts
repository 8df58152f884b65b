import fc from "fast-check";
import { expect, test } from "vitest";
import { textOf } from "../../../src/source/source.js";
import { findingsOf, messagesOf } from "../../support/findings.js";
import { simulated } from "../../support/simulation.js";

const policyWith = (condition: string) =>
  `category c\nevent past($w) = $w _ _\nevent e($w) = $w _ _ where ${condition}`;

test.each([
  ["n > 7 and n < 3", "never holds"],
  ["n >= 3 and n <= 3", undefined],
  ["n > 3 and n < 3.1", undefined],
  ["k == red and k == blue", "never holds"],
  ["k != red or k != blue", "whenever its attributes are there"],
  ["not k == red or not k == blue", "always holds"],
  ["n > 3 or n <= 3", "whenever its values can be compared"],
  ["n > 3 or n < 7", "whenever its values can be compared"],
  ["n < 3 or n > 7", undefined],
  ["n < 3 or m >= 3", undefined],
  ["$w in c and not $w in c", "never holds"],
  ["$w != $w", "never holds"],
  ["ok > true", "never holds"],
  ['at > "2031-05-01" and at < "2031-04-01"', "never holds"],
  ['at > "2031-04-01T10:00:00+09:00" and at < "2031-04-01T02:00:00Z"', undefined],
  ["count(past($w)) >= 0", "always holds"],
  ["count(past($w)) > 1 and count(past($w)) < 2", "never holds"],
  ['earlier(past($v) where $v == "a" and $v == "b")', "never holds"],
  ["n == $n and $n > 7 and n < 3", "never holds"],
  ["n == $n and $n > 3 and n < 7", undefined],
  ["n == $n and m > 7 and $n < 3", undefined],
  ["n == $n and n != $n", "never holds"],
  ["n == $n and m == $m and $n < $m and m < $n", "never holds"],
  ["n == $n and m == $m and $n < $m and m > $n", undefined],
  ["n == $n and m != $n and m <= $n and m >= $n", undefined],
  ["count(past($w)) == $c and $c < 0", "never holds"],
  ['time == $t and time > "2031-01-01" and $t == "soon"', undefined],
])("%s", (condition, words) => {
  expect(messagesOf("constant-condition", policyWith(condition))).toEqual(
    words ? [expect.stringContaining(words)] : [],
  );
});

test.each([
  ["where n > 7 unless n > 3", 1],
  ["where n == $n and $n > 7 unless n > 3", 1],
  ["where n > 3 unless n > 7", 0],
  ["where count(e) == 0", 1],
  ["unless count(e within 1h) > 0", 1],
  ["where count(e) == 1", 0],
  ["where count(e within 1h to 2h) == 0", 0],
  ["where n > 7 and n < 3 unless m > 3", 1],
  ["where n == $n unless m == $n", 0],
])("a `never` %s", (clauses, count) => {
  expect(messagesOf("constant-condition", `event e = _ _ _\nnever no: e ${clauses}`)).toHaveLength(count);
});

test("points at the part that is constant", () => {
  const found = findingsOf("constant-condition", policyWith("k == red or n > 2 and n == 1"));
  expect(found.map(({ span }) => textOf(span))).toEqual(["n > 2 and n == 1"]);
});

test("gives up on a condition that is too hard, and does not guess", () => {
  const pairs = Array.from({ length: 60 }, (_, i) => `(a${i} == 1 or b${i} == 1)`);
  expect(
    messagesOf("constant-condition", policyWith(`${pairs.join(" and ")} and not (not (z > 1 and z < 0))`)),
  ).toEqual([]);
});

test("no event contradicts a finding", () => {
  const values = [undefined, -1, 1, "1.0", 1.5, 2, "10", "a", "b", "TRUE"];
  const events = values.flatMap((x) => values.map((y) => ({ time: 0, subject: "s", action: "go", x, y })));
  const words = (...lists: string[][]) =>
    fc.tuple(...lists.map((list) => fc.constantFrom(...list))).map((all) => all.join(" "));
  const leaf = words(["", "not"], ["x", "x", "y"], ["==", "!=", "<", ">="], ["1", "2", '"1"', '"a"', "true"]);
  const conditions = fc.tuple(leaf, words(["and", "or"]), leaf, words(["and", "or"]), leaf).map((all) => all.join(" "));
  let judged = 0;
  const property = fc.property(conditions, (condition) => {
    for (const { span, message } of findingsOf("constant-condition", policyWith(condition))) {
      if (message.includes("whenever")) continue;
      const { ET } = simulated(`event e = _ _ _ where ${textOf(span)}`, events);
      expect(ET).toHaveLength(message.includes("never") ? 0 : events.length);
      judged++;
    }
  });
  fc.assert(property);
  expect(judged).toBeGreaterThan(20);
});

test("no event contradicts a finding that rests on variables", () => {
  const values = [-1, 1, "1.0", 2, "10", "a"];
  const events = values.flatMap((x) => values.map((y) => ({ time: 0, subject: "s", action: "go", x, y })));
  const parts = [
    ["", "not"],
    ["x", "y", "$x", "$y"],
    ["==", "!=", "<", ">="],
    ["1", '"a"', "$x", "$y"],
  ];
  const leaf = fc.tuple(...parts.map((list) => fc.constantFrom(...list))).map((all) => all.join(" "));
  const conditions = fc.tuple(leaf, fc.constantFrom("and", "or"), leaf).map((all) => all.join(" "));
  const policy = (condition: string) => `event e = _ _ _ where x == $x and y == $y and (${condition})`;
  let judged = 0;
  const property = fc.property(conditions, (condition) => {
    for (const { span, message } of findingsOf("constant-condition", policy(condition))) {
      if (message.includes("whenever")) continue;
      const { ET } = simulated(
        policy(textOf(span).startsWith("x == $x and y == $y and") ? condition : textOf(span)),
        events,
      );
      expect(ET).toHaveLength(message.includes("never") ? 0 : events.length);
      judged++;
    }
  });
  fc.assert(property);
  expect(judged).toBeGreaterThan(20);
});
