// The right values for duties, look-backs and changes by the clock, each worked out by reading docs/model.md.
import { describe, expect, test } from "vitest";
import { simulated } from "../support/simulation.js";

const SCHEMES = `action "*"
  event lent($book) = _ lend $book
  event lost($book) = _ lose $book
  event held($book) = _ hold $book
  event freed($book) = _ free $book
  event fined($who, $sum) = $who fine _ where sum == $sum
  event cleared($who) = $who clear _
  event borrowed($who, $book) = $who lend $book
`;

/** From lines of "time subject action resource attribute=value…", with `_` for a blank. */
function events(text) {
  return text.split(";").map((line) => {
    const [time, subject, action, resource, ...more] = line.trim().split(" ");
    const named = (name) => (name === "_" ? undefined : name);
    const attributes = Object.fromEntries(more.map((pair) => pair.split("=")));
    return { time: Number(time), subject: named(subject), action, resource: named(resource), ...attributes };
  });
}

const run = (rules, history, now) => simulated(SCHEMES + rules, events(history), { now }).report;
const breachesOf = (rules, history) => run(rules, history).breaches.map(({ event }) => event);

describe("duties", () => {
  const RETURN = `obligation back: anyone must return $book after lent($book) unless lost($book) within 10s
    paused from held($book) until freed($book)`;

  test.each([
    ["done with no subject", "0 al lend a; 4 _ return a", { state: "fulfilled", settledBy: 2, permitted: null }],
    ["cancelled", "0 al lend a; 4 al lose a; 5 al return a", { state: "cancelled", settledBy: 2 }],
    ["late once", "0 al lend a; 12.5 al return a; 14 al return a", { state: "violated", lateEvent: 2, lateBy: 2.5 }],
    ["overdue, and so not cancelled", "0 al lend a; 11 al lose a", { state: "violated", lateEvent: null }],
    ["paused", "0 al lend a; 3 al hold a; 99 al sit a", { state: "pending", deadline: null }],
    ["paused twice over", "0 al lend a; 3 al hold a; 5 al hold a; 8 al free a; 9 al free a", { deadline: 15 }],
    ["done while paused", "0 al lend a; 3 al hold a; 50 al return a", { state: "fulfilled" }],
  ])("%s", (_, history, expected) => {
    expect(run(RETURN, history).duties).toMatchObject([expected]);
  });

  test("`where` sees the variables of `after`, and `except` needs a subject", () => {
    const rule = "obligation o: anyone except $who must check $book where shelf == $book after borrowed($who, $book)";
    const history =
      "0 al lend a; 1 _ check a shelf=a; 2 al check a shelf=a; 3 bo check a shelf=b; 4 bo check a shelf=a";
    expect(run(rule, history).duties).toMatchObject([{ settledBy: 5 }]);
  });
});

describe("look-backs", () => {
  test.each([
    [
      "count sees this event",
      "lent($b) where count(lent($b) within 5s) > 1",
      "0 al lend a; 5 al lend a; 11 al lend a",
      [2],
    ],
    ["earlier does not", "lent($b) where earlier(lent($b))", "0 al lend a; 0 al lend b; 0 al lend a", [3]],
    [
      "a range",
      "lost($b) where earlier(lent($b) within 2s to 4s)",
      "0 al lend a; 1 al lose a; 2 al lose a; 4 al lose a; 5 al lose a",
      [3, 4],
    ],
    [
      "distinct",
      "borrowed($w, _) where distinct($b of borrowed($w, $b)) > 1",
      "0 al lend a; 1 al lend a; 2 bo lend b; 3 al lend b",
      [4],
    ],
    [
      "last",
      'lost($b) where last($w of borrowed($w, $b)) == "bo"',
      "0 bo lend a; 1 x lose a; 2 al lend a; 3 x lose a",
      [2],
    ],
    [
      "since, with no window",
      "fined($w, _) where sum($s of fined($w, $s) since cleared($w)) > 0.6",
      "0 al fine a sum=.2; 1 al fine a sum=0.4; 2 al clear a; 3 al fine a sum=6e-1; 4 al fine a sum=0.01",
      [5],
    ],
    [
      "since with other variables than the scheme's",
      "borrowed($w, $b) where count(lent($b) since cleared($w)) > 1",
      "0 x lend a; 1 al clear a; 2 al lend a; 3 bo lend a; 4 al lend a",
      [4, 5],
    ],
    [
      "an inner where on an outer variable",
      "borrowed($w, $b) where count(borrowed($other, $b) where $other != $w) > 1",
      "0 al lend a; 1 al lend a; 2 al lend a; 3 bo lend a; 4 al lend a",
      [4],
    ],
  ])("%s", (_, rule, history, expected) => {
    expect(breachesOf(`never n: ${rule}`, history)).toEqual(expected);
  });

  test("a breach says what was found", () => {
    const rule = "never n: fined($w, _) where sum($s of fined($w, $s) within 7d) > 2000 unless earlier(cleared($w))";
    expect(run(rule, "0 al fine a sum=900; 1 bo fine a sum=5; 2 al fine a sum=1250.5").breaches).toEqual([
      {
        rule: "n",
        event: 3,
        values: { w: "al" },
        reasons: ["al fined 2,150.5 in 7 days, in events 1 and 3", "there was no earlier cleared(al)"],
      },
    ]);
  });

  test("memory follows the window, or with none the different keys", () => {
    const history = Array.from({ length: 500 }, (_, time) => ({
      time,
      subject: "al",
      action: "lend",
      resource: `b${time % 3}`,
    }));
    const rows = (past) =>
      simulated(`${SCHEMES}never n: lent($b) where count(${past}) > 999`, history).simulation.store.past.size;
    expect([rows("lent($b) within 9s"), rows("lent($b)")]).toEqual([10, 3]);
  });
});

describe("the clock", () => {
  const MEMBERS = `resource "*"
    category reader, guest, barred
    principal al in reader
    permit guest to enter "*"
    permit reader to [lend, return, hold, free] "*"
  `;
  const refused = (rules, history) => run(MEMBERS + rules, history).accesses.map(({ event }) => event);

  test("repeating an assignment can prolong it or make it permanent, but never shortens it", () => {
    const rules = `on lent(_) { assign al to guest for 10s }
      on held(_) { assign al to guest for 1s }
      on freed(_) { assign al to guest }`;
    expect(refused(rules, "0 al lend a; 2 al hold a; 10 al enter x; 11 al enter x")).toEqual([4]);
    expect(refused(rules, "0 al lend a; 2 al free a; 3 al hold a; 99 al enter x")).toEqual([]);
  });

  test("a sanction runs at the deadline, and an assertion that it breaks has that time", () => {
    const rules = `obligation back: reader must return $book after borrowed($self, $book) within 5s
      on violated back { assign $self to barred for 3s }
      forbid barred to lend "*"
      assert nobody in reader and barred`;
    const report = run(MEMBERS + rules, "0 al lend a; 9 al hold a");
    expect(report.assertions).toMatchObject([{ event: null, time: 5 }]);
    expect(report.changes.map(({ time, text }) => [time, text])).toEqual([
      [5, "assign al to barred for 3s"],
      [8, "end the assignment of al to barred"],
    ]);
    expect(refused(rules, "0 al lend a; 8 al lend b")).toEqual([2]);
  });
});

test("among many obligations on one scheme, an event opens and cancels just those of its subject's categories", () => {
  const teams = Array.from({ length: 20 }, (_, team) => team);
  const rules = teams.map(
    (team) =>
      `category t${team}\nobligation o${team}: t${team} must return $b after borrowed($self, $b) unless lost($b)`,
  );
  const members = "category lead in t3, t4\nprincipal al in lead, t7\nprincipal bo\non held(_) { assign bo to t9 }";
  const { duties } = run(
    [...rules, members].join("\n"),
    "0 al lend a; 1 bo lend b; 2 bo hold b; 3 bo lend c; 4 bo lose a",
  );
  expect(duties.map(({ obligation, state }) => `${obligation} ${state}`)).toEqual([
    "o3 cancelled",
    "o4 cancelled",
    "o7 cancelled",
    "o9 pending",
  ]);
});

test.each([
  ["sum($n of sent($n)) > 1", 1],
  ["sum($n of sent($n)) == 1", 1],
  ["most < sum($n of sent($n))", 1],
])("`%s` heeds digits that a double would lose", (where, breaches) => {
  const policy = `event sent($n) = _ _ _ where coins == $n\nnever over: sent(_) where ${where}`;
  const events = ["1", "0.000000000000000001"].map((coins) => ({ time: 0, action: "send", coins, most: 1 }));
  expect(simulated(policy, events).report.summary.breaches).toBe(breaches);
});
