import { expect, test } from "vitest";
import { neverSentences, obligationSentences } from "../../../src/report/audit/words/rules.js";
import { policyFrom } from "../../support/policy.js";

const LIBRARY = `action lend, return, renew, lose, hold, free, fine, audit
resource "*"
category reader, clerk, barred
calendar desk {
  zone "Europe/Oslo"
  open [mon, tue, wed] "10:00" to "16:30"
  open sat "10:00" to "13:00"
  closed "2027-05-17"
}
event lent($who, $b) = $who lend $b
event due($b, $date) = _ lend $b where until == $date
event lost($b) = _ lose $b
event held($b) = _ hold $b
event freed($b) = _ free $b
event fined($who, $sum) = _ fine $who where amount == $sum
`;

function words(rule: string) {
  const { policy } = policyFrom(LIBRARY + rule);
  const [[obligation], [never]] = [policy.obligations, policy.nevers];
  return (obligation ? obligationSentences(policy, obligation) : neverSentences(policy, never)).join(" ");
}

test.each([
  [
    "reader must return $b after lent($self, $b) within 3 weeks unless lost($b)",
    "After each “lend” on [case] by [holder], that [holder], if a member of “reader”, must do “return” on [case] within 3 weeks. The duty is cancelled by any “lose” on [case] that comes while it is pending.",
  ],
  [
    "any [clerk, reader] except $who must audit $b after lent($who, $b) before lost($b) within 1h30m",
    "After each “lend” on [case] by [who], some member of “clerk” or “reader” other than [who] must do “audit” on [case] within 1 hour 30 minutes, and before the next “lose” on [case].",
  ],
  [
    "anyone must return $b where damage <= 2 after due($b, $date) by $date",
    "After each “lend” on [case] (where the until is [date]), someone must do “return” on [case] by the time given as [date]. It counts as done only if the damage is at most 2.",
  ],
  [
    "anyone must renew $b after lent(_, $b) within 30h in desk paused from held($b) until freed($b)",
    "After each “lend” on [case], someone must do “renew” on [case] within 30 hours of open time of the calendar “desk”. The clock stops at any “hold” on [case], and starts again at the next “free” on [case]. “desk” is open Monday to Wednesday, 10:00 to 16:30; Saturday, 10:00 to 13:00 (Europe/Oslo), except on 1 closed date.",
  ],
  [
    'clerk must audit "shelf/*"',
    "Once, each member of “clerk” must do “audit” on anything that starts with “shelf/”, with no deadline.",
  ],
])("an obligation in words: %s", (rule, expected) => {
  expect(words(`obligation o: ${rule}`)).toBe(expected);
});

test.each([
  ["90 days", "90 calendar days"],
  ["90d", "90 days"],
  ["5 days in desk", "5 open days of the calendar “desk”"],
  ["1 month in desk", "1 month, to the closing time of the calendar “desk”"],
])("the period %s is %s", (period, expected) => {
  expect(words(`obligation o: anyone must return $b after lost($b) within ${period}`)).toContain(`within ${expected}.`);
});

test("a sanction is a part of its obligation", () => {
  const rule = `obligation o: reader must return $b after lent($self, $b) within 9d
    on violated o { unassign $self from reader\n assign $self to barred for 2 weeks }`;
  expect(words(rule)).toContain(
    "If the duty is violated, [holder] is taken out of “reader” and [holder] is put in “barred” for 2 weeks.",
  );
});

test.each([
  [
    "unless earlier(lent($other, $b) where $other != $who)",
    ", unless there was an earlier “lend” on [case] by [other] (where [other] is not [who])",
  ],
  ["unless $who in clerk", ", unless [who] is in “clerk”"],
  [
    'where not title matches ["rare/*", atlas]',
    " if the title does not match “atlas” or anything that starts with “rare/”",
  ],
  [
    "where isbn matches _ and (age < 12 or age > 99)",
    " if the isbn is recorded and (the age is less than 12 or the age is more than 99)",
  ],
  [
    "where earlier(lost($b) within 2d to 20d since freed($b))",
    " if there was an earlier “lose” on [case] from 2 days to 20 days before since the last “free” on [case]",
  ],
  ["where not earlier(held($b) within 0 days)", " if there was no earlier “hold” on [case] on the same date"],
  [
    "where count(lent($who, _) within 10m) >= 5",
    " if the count of “lend” by [who] in the preceding 10 minutes, up to and including this event, is at least 5",
  ],
  [
    "where sum($sum of fined($who, $sum)) > 25000",
    " if the total of [sum] over each “fine” on [who] (where the amount is [sum]), up to and including this event, is more than 25,000",
  ],
  [
    "where distinct($c of lent($who, $c)) > 9",
    " if the number of different values of [case 2] in each “lend” on [case 2] by [who], up to and including this event, is more than 9",
  ],
  [
    "where last($other of lent($other, $b)) == $who",
    " if [other] in the latest earlier “lend” on [case] by [other] is [who]",
  ],
])("a never in words: %s", (condition, expected) => {
  expect(words(`never n: lent($who, $b) ${condition}`)).toBe(`There must be no “lend” on [case] by [who]${expected}.`);
});

test("a general scheme is each of its kinds that fits, and one that looks back at itself ends", () => {
  const kinds = `event gone($b, $how)
    event binned($b) in gone($b, bin) = _ free $b
    event stolen($b) in gone($b, theft) = _ lose $b\n`;
  expect(words(`${kinds}never n: gone(_, _)`)).toBe("There must be no (“free”, or “lose”).");
  expect(words(`${kinds}never n: gone(atlas, theft)`)).toBe("There must be no “lose” on “atlas”.");
  expect(words("event again($book) = _ renew $book where earlier(again($book))\nnever n: again($book)")).toBe(
    "There must be no “renew” on [book] (where there was an earlier event of the kind “again” for [book]).",
  );
});

test.each([
  ['event e($b) = _ "re*" $b', "action that starts with “re” on [case]"],
  ['event e($b) = _ "*" $b', "action on [case]"],
  ['event e($b) = _ ["re*", lose] $b', "“lose” or anything that starts with “re” on [case]"],
  ["event e($b) = _ fine _ where amount == $b", "“fine” (where the amount is [amount])"],
  ["event e($b) = _ fine $b where amount == $any", "“fine” on [case] (where the amount is recorded)"],
])("a scheme in words: %s", (scheme, expected) => {
  expect(words(`action "*"\n${scheme}\nnever n: e($b)`)).toBe(`There must be no ${expected}.`);
});
