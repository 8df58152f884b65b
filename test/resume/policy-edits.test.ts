import { describe, expect, test } from "vitest";
import { refusal } from "../support/histories.js";
import { auditOf, csv, HEADER, HOUR, LOANS } from "../support/state.js";

const FIRST = csv("1 08:00 ida lend 1", "1 08:30 ida collect 1", "1 09:00 joe lend 2");
const NEXT = { "2.csv": csv("1 10:00 ida lend 2") };

async function edited(policy: string) {
  const audit = auditOf();
  await audit.run({ "1.csv": FIRST });
  audit.write({ "policy.cbaco": policy });
  return audit;
}

test.each([
  ["a principal and a grant", `principal kim in clerk\npermit clerk to shred "file/0"\n${LOANS}`],
  ["a rule", `action burn\nevent burnt = _ burn _\nnever fire: burnt\n${LOANS}`],
  [
    "comments and layout",
    LOANS.replace(" after lent", " // soon\n  after /* each */  lent").replace("must collect", 'must "collect"'),
  ],
  [
    "a variable's name in an obligation",
    LOANS.replace("collect $file after lent($self, $file)", "collect $f after lent($self, $f)"),
  ],
])("an edit to %s keeps the state", async (_, policy) => {
  const report = await (await edited(policy)).run(NEXT);
  expect(report.summary).toMatchObject({ duties: 3, pending: 2, breaches: 1, newLookBacks: 0 });
});

test("a lost grant shows in the duties that were pending, and a broken assertion is this run's finding", async () => {
  const audit = await edited(`${LOANS.replace("[lend, collect]", "lend")}assert at most 1 in clerk\n`);
  const report = await audit.run(["1.csv"]);
  expect(report).toMatchObject({
    verdict: "breached",
    thisRun: { assertions: 1 },
    duties: [{ permitted: "sometimes" }],
  });
  expect((await audit.run(["1.csv"])).verdict).toBe("clean");
});

test.each([
  ["a new look-back", `${LOANS}never eager: lent($who, _) where count(lent($who, _) within 12h) > 9\n`],
  ["a scheme that joins a look-back's", `${LOANS}event copied($who, $file) in lent($who, $file) = $who shred $file\n`],
])("%s is a doubt until the window has filled", async (_, policy) => {
  const audit = await edited(policy);
  expect((await audit.run({ "2.csv": csv("1 20:00 ida lend 3") })).summary.newLookBacks).toBe(1);
  expect((await audit.run({ "3.csv": csv("1 21:30 ida lend 4") })).summary.newLookBacks).toBe(0);
});

describe("an edit that makes a part meaningless", () => {
  test.each([
    ["within 1d", "within 2d", "`get-back` or a scheme that it names has been edited"],
    ["must collect", "must shred", "`get-back` or a scheme that it names has been edited"],
    ["get-back", "return", "`get-back` is no longer in the policy"],
    ["$self lend $file", "$self [lend, shred] $file", "the edit also affects `twice`"],
  ])("is refused: %s to %s", async (from, to, message) => {
    const audit = await edited(LOANS.replace(from, to));
    const error = await refusal(audit.run(NEXT));
    expect(error).toContain(message);
    expect(error).toContain("--drop get-back");
    audit.write({ "policy.cbaco": LOANS });
    expect((await audit.run(NEXT)).summary.duties).toBe(3);
  });

  test("loses just that part to --drop, and only once", async () => {
    const audit = await edited(LOANS.replace("within 1d", "within 2d"));
    const summary = { events: 4, duties: 2, fulfilled: 1, pending: 1, breaches: 1 };
    expect(await audit.run(NEXT, { drop: ["get-back"] })).toMatchObject({ summary, duties: [{ openedBy: 4 }] });
    const again = await audit.run(NEXT, { drop: ["get-back"] });
    expect(again).toMatchObject({ summary, told: expect.stringContaining("nothing was dropped") });
  });

  test("needs each of its rules dropped, and a look-back then starts anew", async () => {
    const audit = await edited(LOANS.replace("$self lend $file", "$self [lend, shred] $file"));
    expect(await refusal(audit.run(NEXT, { drop: ["get-back"] }))).toContain("`twice` looks back on `lent`");
    const report = await audit.run(NEXT, { drop: ["get-back", "twice"] });
    expect(report).toMatchObject({ verdict: "inconclusive", summary: { breaches: 0, newLookBacks: 1 } });
  });
});

test("an obligation with no open duty may be edited", async () => {
  const audit = auditOf();
  await audit.run({ "1.csv": csv("1 08:00 ida lend 1", "1 08:30 ida collect 1") });
  audit.write({ "policy.cbaco": LOANS.replace("within 1d", "within 2d") });
  expect((await audit.run(NEXT)).summary).toMatchObject({ fulfilled: 1, pending: 1 });
});

test("held events keep their attributes when others are added, and are in doubt for lack of those", async () => {
  const rule = (name, test) => `event ${name} = _ lend _ where ${test}\nnever no-${name}: ${name}\n`;
  const audit = auditOf(LOANS + rule("thick", "pages > 99"));
  await audit.run({ "1.csv": `${HEADER},pages,colour\n2026-06-01,ida,lend,file/1,100,red\n` }, { lateness: HOUR });
  audit.write({ "policy.cbaco": rule("red", "colour == red") + LOANS + rule("thick", "pages > 99") });
  const report = await audit.run(["1.csv"]);
  expect(report).toMatchObject({ breaches: [{ rule: "no-thick" }], summary: { unreadable: 1 } });
  expect(report.told).toContain("1 held event was read before the policy tested `colour`");
});

describe("the graph of a policy with `run` effects", () => {
  const policy = `use "rules.strat"\ncategory spare\n${LOANS}event shredded = _ shred _\non shredded { run mark }\n`;
  const afterEdit = async (rules: string, edit: string) => {
    const audit = auditOf(policy, { "rules.strat": rules });
    await audit.run({ "1.csv": csv("1 08:00 ida shred 1") });
    audit.write({ "policy.cbaco": policy + edit });
    return audit;
  };
  const MARKS = 'rule mark { match c: C { ent == "spare" } set c.seen = true }\n';

  test("is built again after an edit, if the state has all of it", async () => {
    const audit = await afterEdit(
      'rule mark { match p: P { ent == "ida" }, c: C { ent == "spare" } add c -- p { type = "PC" } }\n',
      "principal kim in clerk\n",
    );
    expect((await audit.run({ "2.csv": csv("1 09:00 kim lend 1") })).verdict).toBe("clean");
  });

  test("is kept through a comment, and must be dropped for any other edit if rules have marked it", async () => {
    const audit = await afterEdit(MARKS, "// nothing\n");
    await audit.run(NEXT);
    audit.write({ "policy.cbaco": `${policy}principal kim in clerk\n` });
    expect(await refusal(audit.run(NEXT))).toContain("`mark` has rewritten the graph");
    expect((await audit.run(NEXT, { drop: ["mark"] })).summary.events).toBe(2);
  });
});

test("a new look-back is a doubt for a run that used it too soon, though its window filled by the run's end", async () => {
  const audit = auditOf(LOANS.replace(/never.*/, ""));
  await audit.run({ "1.csv": csv("1 09:00 ida lend 1", "1 09:30 ida collect 1") });
  audit.write({ "policy.cbaco": LOANS });
  const second = await audit.run({ "2.csv": csv("1 10:00 ida lend 1", "1 23:00 ida collect 1") });
  expect(second).toMatchObject({ verdict: "inconclusive", summary: { breaches: 0, newLookBacks: 1 } });
  expect((await audit.run({ "3.csv": csv("2 09:00 ida lend 2") })).verdict).toBe("clean");
});
