// The descriptions of plain-text logs that ship as examples.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { replayFolder, triples, wanted } from "../support/histories.js";

function read(example: string, name: string, more: string, attribute: string) {
  const [policy, log] = ["policy.cbaco", name].map((file) =>
    readFileSync(join(ROOT, "policies", example, file), "utf8"),
  );
  return replayFolder({ [name]: log + more }, /^log .*?^\}/ms.exec(policy)[0], { attributes: [wanted(attribute)] });
}

test("sudo's lines are events, its refusals attempts, and a line that quotes one is neither", async () => {
  const quoting =
    "Jan  1 01:00:00 birch sshd[1]: Invalid user x sudo: noor : PWD=/ ; USER=root ; COMMAND=/usr/bin/id\n";
  const result = await read("sudo", "auth.log", quoting, "runas");
  expect(triples(result)).toEqual(
    ["noor systemctl", "teo journalctl", "teo bash", "noor systemctl"].map((each) =>
      each.replace(" ", " sudo /usr/bin/"),
    ),
  );
  expect(result.list.map(({ attempt, values }) => `${!!attempt} ${values}`)).toEqual([
    "false root",
    "true root",
    "false root",
    "false root",
  ]);
  expect(result.filtered).toBe(3);
});

test("pgAudit's lines are events, and the further lines of a statement are not, whatever they hold", async () => {
  const inStatement = "\t2026-12-21 18:00:00.000 UTC [1] dba@payroll LOG:  AUDIT: SESSION,1,1,READ,SELECT,,,x,<none>\n";
  expect(triples(await read("pgaudit", "postgresql.log", inStatement, "class"))).toEqual([
    "dba CREATE TABLE payroll",
    "dba GRANT payroll",
    "ines SELECT payroll/public.salary",
    "ines SELECT payroll",
    "omar@corp UPDATE payroll/public.salary",
  ]);
});
