import { describe, expect, test } from "vitest";
import { verdictOf } from "../../src/simulate/summary.js";
import { isMisspelling } from "../../src/source/suggest.js";
import { cbaco, folderWith } from "../support/cli.js";
import { simulated } from "../support/simulation.js";

const LAB = `action take, log, spill, wipe
  resource "vial/*", "*"
  category tech, lead
  principal ola in tech
  permit tech to [take, log, spill] "vial/*"
  permit lead to wipe "vial/*"
`;
const DUTY = "obligation note: tech must log $v after taken($v)";
const taken = (where) => `${LAB}event taken($v) = _ take $v${where && ` where ${where}`}\n${DUTY}`;
const event = (action, more) => ({ time: 1, subject: "ola", action, resource: "vial/1", ...more });
const reportOf = (text, ...events) => simulated(text, events).report;

describe("unreadable", () => {
  test.each([
    ["ml > 5", { ml: "9 ml" }, 1],
    ["ml > 5", {}, 1],
    ["ml != 5", { ml: "n/a" }, 1],
    ["ml == 5", {}, 0],
    ['kind == "acid" and ml > 5', { kind: "base" }, 0],
    ['ml > 5 and kind == "acid"', { kind: "base" }, 0],
    ['ml > 5 or kind == "acid"', { kind: "acid" }, 0],
    ['not (ml > 5 or kind == "acid")', { kind: "base" }, 1],
    ["ml matches _ and ml > 5", {}, 0],
  ])("`%s` on %j: %i", (where, attributes, unreadable) => {
    expect(reportOf(taken(where), event("take", attributes)).summary.unreadable).toBe(unreadable);
  });
});

describe("an attempt", () => {
  const attempt = (skipped = false) => ({ attempt: { marks: ["stage"], skipped }, stage: "planned" });

  test("opens a duty and is counted, but fulfils none", () => {
    const { summary } = reportOf(taken(""), event("take", attempt()), event("log", attempt()));
    expect(summary).toMatchObject({ pending: 1, fulfilled: 0, attempts: 1 });
  });

  test("does nothing when skipped", () => {
    expect(reportOf(taken(""), event("take", attempt(true))).summary).toMatchObject({ duties: 0, attempts: 0 });
  });

  test("is an ordinary event to a rule that tests its mark", () => {
    const text = `${LAB}event taken($v) = _ take $v where stage == "planned"
      obligation note: tech must log $v where stage matches _ after taken($v)`;
    const { summary } = reportOf(text, event("take", attempt(true)), event("log", attempt(true)));
    expect(summary).toMatchObject({ fulfilled: 1, attempts: 0 });
  });

  test("that nothing permits is no doubt", () => {
    expect(reportOf(LAB, event("wipe", attempt()))).toMatchObject({ verdict: "clean", summary: { undetermined: 1 } });
  });
});

test("a log's groups count for that event alone, and its recorded answer only for drift", () => {
  const report = reportOf(
    LAB,
    event("wipe", { groups: ["lead", "other"], allowed: true }),
    event("wipe", { allowed: true }),
  );
  expect(report).toMatchObject({ accesses: [{ event: 2 }], drift: [{ event: 2 }], summary: { drift: 1 } });
});

test("an event with no resource is denied only by a forbid on every resource", () => {
  const blank = (action) => event(action, { resource: undefined });
  const text = `${LAB}forbid tech to wipe "*"\nforbid tech to spill "vial/*"`;
  expect(reportOf(text, blank("wipe"), blank("spill")).summary).toMatchObject({ denied: 1, undecided: 1 });
});

test("the warning counts the events that lacked only a subject to fulfil a duty", () => {
  const blank = (resource) => event("log", { subject: undefined, resource });
  const { warnings } = reportOf(taken(""), event("take"), blank("vial/1"), blank("vial/2"));
  expect(warnings[0].message).toContain("2 events have no subject or no resource");
  expect(warnings[0].message).toContain("1 event with no subject would otherwise have fulfilled");
});

describe("a policy with no category", () => {
  const RULES = 'action "*"\nevent spilt($who) = $who spill _\nevent seen = _ take _\nnever mess: spilt($who)';

  test.each([
    ["is clean when a scheme matched", [event("take", { subject: undefined })], "clean", {}],
    ["is not when none did", [event("log")], "inconclusive", { unmatched: 1 }],
    [
      "doubts a blank that a scheme needs",
      [event("take"), event("spill", { subject: undefined })],
      "inconclusive",
      { incomplete: 1 },
    ],
    ["doubts a misspelt action", [event("take"), event("Spill")], "inconclusive", { misspelt: 1 }],
  ])("%s", (_, events, verdict, counts) => {
    expect(reportOf(RULES, ...events)).toMatchObject({ verdict, summary: { undecided: 0, strangers: 0, ...counts } });
  });
});

test.each([
  ["Send Fine", "send_fine", true],
  ["aprove", "approve", true],
  ["submitted", "submit", true],
  ["s3:PutObject", "s3:GetObject", false],
  ["uninstall", "install", false],
  ["step2", "step1", false],
])("%s is a misspelling of %s: %s", (text, meant, expected) => {
  expect(isMisspelling(text, meant)).toBe(expected);
});

test("an accepted count is no doubt, unless nothing at all was decided", () => {
  const blank = event("take", { subject: undefined });
  const verdict = (...events) => verdictOf({ summary: reportOf(LAB, ...events).summary, accepted: ["undecided"] });
  expect([verdict(event("take"), blank), verdict(blank)]).toEqual(["clean", "inconclusive"]);
});

test("--fail-on inconclusive fails on a doubt until --accept names it", () => {
  const history = "time,subject,action,resource\n1,ola,take,vial/1\n2,,take,vial/2\n";
  const folder = folderWith({ "policy.cbaco": LAB, "h.csv": history });
  const run = (flags) => cbaco(`simulate h.csv ${flags}`.trim(), folder);
  expect([run("").status, run("--fail-on inconclusive").status]).toEqual([0, 1]);
  expect(run("--fail-on inconclusive --accept undecided")).toMatchObject({ status: 0, stderr: "" });
  expect(run("--accept violated")).toMatchObject({ status: 2, stderr: expect.stringContaining("undetermined") });
});

describe("a list", () => {
  const crowd = Array.from({ length: 40 }, (_, n) => `event other${n} = _ take _ where tags == "t${n}"\n`).join("");

  test.each(['tags == "cold"', 'tags != "cold"', "tags > 1"])("cannot be compared by `%s`", (where) => {
    const { summary, warnings } = reportOf(crowd + taken(where), event("take", { tags: ["cold"] }));
    expect(summary).toMatchObject({ unreadable: 1, duties: 0, unseenAttributes: 0 });
    expect(warnings[0]).toMatchObject({
      message: expect.stringContaining("`tags` is a list"),
      hint: expect.stringContaining("`tags matches"),
    });
  });

  test.each(['tags matches "shelf/${n}"', "tags matches _", 'tags == "cold"'])("with no item fails `%s`", (where) => {
    const { summary } = reportOf(taken(where), event("take", { tags: [] }));
    expect(summary).toMatchObject({ incomplete: 0, unreadable: 0, unseenAttributes: 0, duties: 0 });
  });
});

test("a run warns of a sum over a variable that is bound outside", () => {
  const text = `${LAB}event taken($n) = _ take _ where ml == $n\nnever much: taken($n) where sum($n of taken($n)) > 9`;
  const { warnings } = reportOf(text, event("take", { ml: 6 }), event("take", { ml: 7 }));
  expect(warnings).toMatchObject([{ message: expect.stringContaining("`$n` is bound outside") }]);
});

describe("a warning names the values", () => {
  const warningsOf = (where, attributes) =>
    reportOf(taken(where), event("take", attributes)).warnings.map(({ message }) => message);

  test("on both sides of a comparison, since either may be at fault", () => {
    expect(warningsOf("most == $m and ml > $m", { ml: 9, most: "none" })).toEqual([
      "`taken` could not be judged: `ml` is `9`, which cannot be compared with `none` (once, at event 1)",
    ]);
  });

  test("that are missing where they are bound", () => {
    expect(warningsOf("ml == $m and lot == $l", { ml: 9 })).toContain(
      "an event fits `taken` but lacks `lot`, so that rule passed over it (once, at event 1)",
    );
  });
});
