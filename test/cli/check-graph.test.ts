import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readManual } from "../../src/cli/explain.js";
import { cbaco, folderWith } from "../support/cli.js";

const POLICY = `action read
resource ledger
category clerk, auditor
category senior in clerk for permissions
principal ada in senior
principal ben in auditor
permit clerk to read ledger
ban auditor to read ledger
assert at most 1 in clerk
`;
const HIRE = 'rule hire { match p: P { ent == "ben" }, c: C { ent == "clerk" } add p -- c { type = "PC" } }\none(hire)';

test("the graph that `run` gives can be checked, asked and written as a policy", () => {
  const folder = folderWith({ "policy.cbaco": POLICY, "hire.strat": HIRE });
  cbaco("run hire.strat --format json -o out.json", folder);
  const lines = readFileSync(join(folder, "out.json"), "utf8").split("\n");
  const alone = cbaco("check out.json --format json", folder);
  const errors = (run) => run.json().diagnostics.filter(({ severity }) => severity === "error");
  expect([alone.status, alone.json().wellFormed]).toEqual([1, false]);
  expect(errors(alone)).toMatchObject([{ code: "conflict", file: "out.json" }]);
  expect(lines[errors(alone)[0].line - 1]).toContain('"auth":"B"');
  expect(errors(cbaco("check --graph out.json -p policy.cbaco --format json", folder))).toMatchObject([
    { code: "conflict" },
    { code: "assertion-failed", file: "policy.cbaco", line: 9 },
  ]);

  const { because } = cbaco("query can ada read ledger --graph out.json --format json", folder).json();
  expect(because.map(({ text }) => /"type":"(\w+)"/.exec(text)[1])).toEqual(["PC", "CC", "CPr"]);
  expect(cbaco("relations SUB OSUB --graph out.json --format json", folder).json()).toEqual({
    SUB: [["senior", "clerk"]],
    OSUB: [],
  });
  expect(cbaco("run hire.strat --format cbaco", folder).stdout).toMatch(/ben in auditor, clerk\n.*assert at most 1/s);
});

test("an ill-typed graph is a finding, answers no question, and is written as no policy", () => {
  const { markdown } = readManual().find(({ code }) => code === "ill-typed");
  const [bad, good] = [...markdown.matchAll(/```json\n(.*?)```/gs)].map(([, text]) => text);
  const folder = folderWith({ "bad.json": bad, "good.json": good, "fail.strat": "fail" });
  expect(cbaco("check bad.json --format json", folder).json()).toMatchObject({
    wellFormed: false,
    diagnostics: [{ code: "ill-typed", line: 1, column: 13 }],
  });
  expect(cbaco("check good.json --strict", folder).status).toBe(0);
  expect(cbaco("relations --graph bad.json", folder)).toMatchObject({ status: 2, stdout: "" });
  expect(cbaco("graph --graph bad.json --format cbaco", folder)).toMatchObject({ status: 2, stdout: "" });
  expect(cbaco("run fail.strat --graph good.json --format cbaco", folder)).toMatchObject({ status: 1, stdout: "" });
});

test("`relations` lists cancelled and late duties and breaches, unasked only if there are some", () => {
  const policy = `action lend, lose, bring
event lent($book) = _ lend $book
event lost($book) = _ lose $book
obligation back: anyone must bring $book after lent($book) unless lost($book) within 5s
never careless: lost(_)`;
  const history = "time,subject,action,resource\n1,x,lend,a\n2,x,lend,b\n3,x,lose,b\n9,x,bring,a\n";
  const folder = folderWith({ "policy.cbaco": policy, "log.csv": history });
  expect(cbaco("relations --history log.csv --format json", folder).json()).toMatchObject({
    CANCELLED: [["back", null, "bring", "b", 2, 3]],
    LATE: [["back", null, "bring", "a", 1, 4]],
    BREACHES: [["careless", 3]],
  });
  expect(cbaco("relations --history log.csv --now 2 --format json", folder).json()).not.toHaveProperty("LATE");
});
