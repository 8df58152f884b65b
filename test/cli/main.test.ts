import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it } from "vitest";
import { BIN, cbaco, ROOT } from "../support/cli.js";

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
