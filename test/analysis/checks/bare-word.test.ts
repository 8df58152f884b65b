import { expect, test } from "vitest";
import { findingsOf } from "../../support/findings.js";

test.each([
  ["spent > budget", "`budget == $b and spent > $b`"],
  ["owner == $o and editor != owner", "`owner == $o and editor != $o`"],
  ["editor != who", "did you mean `$who`?"],
  ['spent > "budget"', undefined],
  ["state == open", undefined],
  ["kind == who", undefined],
  ["urgent == true", undefined],
])("%s", (condition, hint) => {
  const hints = findingsOf("bare-word", `event e($who) = $who _ _ where ${condition}`).map((each) => each.hint);
  expect(hints).toEqual(hint ? [expect.stringContaining(hint)] : []);
});
