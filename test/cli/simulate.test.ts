import { describe, expect, it } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const POLICY = `action open, close, join, leave
resource "case/*", "team/*"
category staff
category lead in staff
principal ann in staff
principal bob in lead
permit staff to [open, close] "case/*"
event opened($who, $case, $due) = $who open $case where due == $due
obligation finish: staff must close $case after opened($self, $case, $due) by $due
`;
const CLEAN = "1,ann,open,case/1,5\n2,ann,close,case/1,\n";

function simulate(rows: string, flags = "", more = "") {
  const folder = folderWith({ "policy.cbaco": POLICY + more, "h.csv": `time,subject,action,resource,due\n${rows}` });
  return cbaco(`simulate h.csv ${flags}`.trim(), folder);
}

describe("the verdict", () => {
  it("is clean only when every count is zero", () => {
    expect(simulate(CLEAN, "--fail-on all")).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("Verdict: clean"),
    });
  });

  it("is not clean when a column is empty in every row", () => {
    const folder = folderWith({
      "policy.cbaco": "principal ann",
      "h.csv": "time,subject,action,resource\n1,ann,read,\n",
    });
    expect(cbaco("simulate h.csv --fail-on all", folder)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("no event got a decision"),
    });
  });

  it.each([
    ["undetermined", `${CLEAN}3,ann,join,team/x,\n`, 0],
    ["undecided", `${CLEAN}3,ann,join,,\n`, 0],
    ["strangers", `${CLEAN}3,eve,join,,\n`, 0, " --accept undecided"],
    ["incomplete", `${CLEAN}3,ann,open,case/2,\n`, 0],
    ["neverOpened", "2,ann,close,case/1,7\n", 0],
    ["skipped", `${CLEAN}later,ann,open,case/2,\n`, 0],
    ["invalid", `${CLEAN}3,ann,open,case/2,2\n`, 1],
  ])("names %s as a doubt", (count, rows, status, flags = "") => {
    const result = simulate(rows, `--skip-bad-rows${flags}`);
    expect(result.status).toBe(status);
    expect(result.stdout).toMatch(new RegExp(`Verdict: inconclusive.*\\n  ${count}: 1 [^\\n]*\\n$`));
    expect(simulate(rows, `--skip-bad-rows --fail-on ${count}`).status).toBe(1);
  });

  it.each([
    ["", "", "has no event"],
    ["1,Ann,open,case/1,5\n", "", "knows none of the history's subjects: `Ann`"],
    [CLEAN, "--now 2026-01-01", "is not a time of this history"],
    [CLEAN, "--fail-on violatd", "Did you mean violated?"],
    [CLEAN, "-o h.csv", "h.csv is also an input"],
    [CLEAN, "-o ./policy.cbaco", "is also an input"],
    [CLEAN, "--engine monitor --strategy s.strat", "the monitor has no strategy"],
  ])("is withheld: %j %s", (rows, flags, words) => {
    expect(simulate(rows, flags)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  });
});

it("judges deadlines at --now, and leaves out what comes later", () => {
  expect(
    simulate("1,ann,open,case/1,5\n9,ann,close,case/1,\n", "--now 5 --summary --format json").json(),
  ).toMatchObject({
    summary: { events: 1, pending: 1 },
  });
  expect(simulate("1,ann,open,case/1,5\n", "--now 6 --format csv").stdout).toContain(
    "finish,ann,close,case/1,violated,1,,5,always,,,\n",
  );
});

it("warns of an attribute that no event has", () => {
  expect(simulate(CLEAN, "", "event big = _ open _ where amout > 5").stderr).toContain("`amout`, and no event has it");
});

describe("reactions", () => {
  const REACTIONS = `event joined($who, $team) = $who join "team/\${team}"
event left($who, $team) = $who leave "team/\${team}"
on joined($member, $to) { assign $member to $to }
on left($member, $from) { unassign $member from $from }
`;

  it("warn once for each cause, with a count, and go on", () => {
    const { stderr, status } = simulate(
      "1,ann,join,team/x,\n2,bob,join,team/y,\n3,bob,leave,team/staff,\n4,ann,open,case/1,9\n",
      "",
      REACTIONS,
    );
    expect(stderr).toContain(
      "`x` is neither declared nor in a family, so this did nothing (2 times, first at event 1)",
    );
    expect(stderr).toContain("`bob` stays a member of `staff`: `bob` is in `lead` (policy.cbaco:6) (once, at event 3)");
    expect(status).toBe(0);
  });

  it("are flagged when their event was not granted", () => {
    const { stdout } = simulate("1,ann,join,team/lead,\n", "", REACTIONS);
    expect(stdout).toMatch(
      /Changes made by events that were not granted \(1\)\n.*\n +1 +undetermined +assign ann to lead/,
    );
  });

  it("name the event that took a permission away, before or after the duty opened", () => {
    const more = `${REACTIONS}category frozen\nforbid frozen to close "case/*"`;
    const rows = "1,ann,open,case/1,5\n2,ann,join,team/frozen,\n3,ann,open,case/2,5\n";
    expect(simulate(rows, "--now 9 --format json", more).json().duties).toMatchObject([
      { permitted: "sometimes", permissionLostBy: 2 },
      { permitted: "never", permissionLostBy: 2 },
    ]);
  });

  it("report a conflict at the event that makes it, apart from the assertions", () => {
    const more = `${REACTIONS}category temp\nban temp to close "case/7"`;
    const report = simulate(`${CLEAN}3,ann,join,team/temp,\n`, "--format json", more).json();
    expect(report).toMatchObject({ verdict: "breached", assertions: [], conflicts: [{ event: 3, line: 15 }] });
  });
});

describe("a name that is no attribute of the history", () => {
  const run = (attribute: string, command = "simulate") => {
    const policy = `event any = _ _ _\nnever n: any where ${attribute} == 1`;
    const log = "time,action,weight,box:colour,remark\n1,go,5,red,\n";
    return cbaco(`${command} h.csv`, folderWith({ "policy.cbaco": policy, "h.csv": log })).stderr;
  };

  it.each([
    ["wieght", "did you mean `weight`?"],
    ["colour", 'did you mean `"box:colour"`?'],
    ["color", 'did you mean `"box:colour"`?'],
    ["remark", "it is empty in every event"],
  ])("gets a suggestion in a condition: %s", (attribute, hint) => {
    expect(run(attribute)).toContain(hint);
  });

  it("gets one in --by", () => {
    expect(run("weight", "report --by wieght")).toContain("did you mean `weight`?");
  });
});

it("does not say that a duty which a sanction brought about was open from the start", () => {
  const more =
    'category tardy\nobligation explain: tardy must leave "team/*"\non violated finish { assign $self to tardy }';
  expect(simulate("1,ann,open,case/1,5\n", "--now 9", more).stdout).toContain("since a missed deadline");
});

it("warns that without a history no duty can be violated", () => {
  const folder = folderWith({ "policy.cbaco": POLICY });
  expect(cbaco("relations VIOLATED PENDING", folder).stderr).toContain("no history was given, so VIOLATED can have no");
  expect(cbaco("relations PENDING", folder).stderr).toBe("");
});
