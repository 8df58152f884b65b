import { expect, test } from "vitest";
import { simulated } from "../support/simulation.js";

const POLICY = `action destroy
resource "vault1/*", ledger, "vaults/*"
category crew
principal eve in crew
permit crew to "*" "*"
forbid crew to destroy ["vault1/*", ledger]
event opened($n) = _ _ "locker/\${n}"
on opened(_) { assign eve to crew }`;

test.each([
  ["destory", "shed", "destroy"],
  ["Destroy", "shed", "destroy"],
  ["destroy2", "shed", undefined],
  ["destroy", "valut1/9", "vault1/*"],
  ["destroy", "vault2/9", undefined],
  ["destroy", "vaults/9", undefined],
  ["destroy", "ledgers", "ledger"],
  ["look", "lockers/9", "locker/*"],
  ["look", "locker/9", undefined],
  ["look", "lockerroom", undefined],
])("%s %s", (action, resource, meant) => {
  const { warnings } = simulated(POLICY, [{ time: 0, subject: "eve", action, resource }]).report;
  const near = warnings.map(({ message }) => /nearly `(.*?)`/.exec(message)?.[1]).filter(Boolean);
  expect(near).toEqual(meant ? [meant] : []);
});

test("a run repeats the findings that show a rule to be off, unless they are silenced", () => {
  const text = 'category green when yaers < 1\nprincipal eve in green with years = 0\npermit green to "*" "*"';
  const messages = (policy: string) =>
    simulated(policy, [{ time: 0, subject: "eve", action: "go", resource: "r" }]).report.warnings.map(
      ({ message }) => message,
    );
  expect(messages(text)).toEqual(["no principal has `yaers`, and no effect sets it"]);
  expect(messages(`// cbaco-ignore unknown-attribute\n${text}`)).toEqual([]);
});

const warningsOf = (policy: string, ...events: object[]) =>
  simulated(
    policy,
    events.map((event, time) => ({ time, subject: "eve", action: "go", resource: "r", ...event })),
  ).report.warnings.map(({ message }) => message);

test("an action that nearly does a duty is named, though the duty is only pending", () => {
  const policy = 'action go, "sign off"\nevent went = _ go _\nobligation o: anyone must "sign off" "*" after went';
  expect(warningsOf(policy, {}, { action: "Sign Off" }, { action: "sign up" })).toEqual([
    "the log has the action `Sign Off`, which is nearly `sign off` and so fulfils no duty (once, at event 2)",
  ]);
  expect(warningsOf(`${policy}\naction "Sign Off"`, {}, { action: "Sign Off" })).toEqual([]);
});

test.each([
  ["tier == gold", "Gold", 1],
  ["tier != gold", "gold ", 1],
  ['tier matches [gold, "tin*"]', "GOLD", 1],
  ["tier == gold or tier == Gold", "Gold", 0],
  ["tier == gold", "bold", 0],
  ["tier == true", "Yes", 1],
  ["tier == true", 1, 1],
  ["tier == true", "TRUE", 0],
  ["tier == true", "no", 0],
])("`%s` warns of the value %j %d times", (condition, tier, count) => {
  expect(warningsOf(`event any = _ _ _\nnever n: any where ${condition}`, { tier })).toHaveLength(count);
});

test("a `never` that tests an attribute which only other events have is named", () => {
  const policy = "action go, join\nevent went = _ go _\nnever n: went where tier == gold";
  expect(warningsOf(policy, { action: "join", tier: "gold" }, {})).toEqual([
    "`n` tests `tier`, which the log has, but on no event of `went`",
  ]);
  expect(warningsOf(policy, {}, { tier: "tin" })).toEqual([]);
});
