import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it } from "vitest";
import { BIN, cbaco, folderWith, ROOT } from "../support/cli.js";

it.each(["report --help", "relations UNDET -p policies/hospital"])(
  "ends `%s` quietly when nobody reads it",
  async (args) => {
    const child = spawn(process.execPath, [BIN, ...args.split(" ")], { cwd: ROOT });
    child.stdout.destroy();
    let stderr = "";
    child.stderr.on("data", (part) => (stderr += part));
    const [status] = await once(child, "close");
    expect([status, stderr]).toEqual([0, ""]);
  },
);

it.each([
  ["chek", "Did you mean check?"],
  ["simulate", "add --help"],
  ["check --strcit", "Did you mean --strict?"],
])("refuses `%s` with exit code 2", (args, words) => {
  expect(cbaco(args, ROOT)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
});

it("lists each command under its job", () => {
  const { stdout } = cbaco("--help", ROOT);
  const headingOf = (name: string) => stdout.split("\n\n").find((part) => part.includes(`\n  ${name} `));
  expect(headingOf("diff")).toMatch(/^Check a policy:/);
  expect(headingOf("report")).toMatch(/^Audit logs:/);
  expect(stdout).not.toContain("Commands:");
});

it.each([
  ["init policies/hospital/history.json", "put --from before it"],
  ["simulate policies/hospital/policy.cbaco policies/hospital/history.json -p policies/hospital", "put -p before it"],
  ["graph policies/hospital/policy.cbaco", "-p names a policy"],
  ["run policies/hospital/policy.cbaco", "is a policy, not a script"],
])("says where the file of `%s` belongs", (args, words) => {
  expect(cbaco(args, ROOT)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
});

it("says that `check` took a log for a policy", () => {
  const { status, stderr } = cbaco("check policies/kubernetes/tickets.csv", ROOT);
  expect([status, stderr]).toEqual([1, expect.stringContaining("tickets.csv was read as a policy")]);
});

it.each([
  ["relations PAR -o a.csv", "note: a.csv was written as text, whatever its ending\nhelp: add `--format csv`\n"],
  ["relations PAR -o a.xlsx", "note: a.xlsx was written as text, whatever its ending\nhelp: add `--format json|csv`\n"],
  ["relations PAR -o a.SVG", expect.stringContaining("note: a.SVG was written as text, whatever its ending\n")],
  ["relations PAR -o a.csv --format text", ""],
  ["relations PAR -o a.txt", ""],
  ["report h.csv -o a.pdf", expect.stringContaining("note: a.pdf was written as html, whatever its ending\n")],
])("notes a misleading ending, if any, in `%s`", (args, stderr) => {
  const folder = folderWith({
    "policy.cbaco": "category cook\nprincipal uma in cook\n",
    "h.csv": "time,subject,action,resource\n1,uma,stir,pot\n",
  });
  expect(cbaco(args, folder)).toMatchObject({ status: 0, stderr });
});
