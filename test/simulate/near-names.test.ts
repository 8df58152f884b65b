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
