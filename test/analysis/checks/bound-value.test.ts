import { expect, test } from "vitest";
import { messagesOf } from "../../support/findings.js";

test.each([
  [
    "tipped($n) where sum($n of tipped($n)) > 9",
    ["`$n` is bound outside, so `sum` sees only the events with that same value"],
  ],
  ["tipped(_) where size == $n and last($n of tipped($n)) > 9", [expect.stringContaining("so `last` sees")]],
  ["tipped($n) where sum($each of tipped($each)) > $n", []],
  ["tipped($n) where count(tipped($n)) > 1", []],
])("never r: %s", (rule, expected) => {
  expect(
    messagesOf("bound-value", `action tip\nevent tipped($n) = _ tip _ where size == $n\nnever r: ${rule}`),
  ).toEqual(expected);
});
