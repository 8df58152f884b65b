import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { modelText } from "../support/casbin.js";
import { cbaco, folderWith } from "../support/cli.js";

const PATHS = {
  "model.conf": modelText({ m: "g(r.sub, p.sub) && keyMatch2(r.obj, p.obj) && r.act == p.act" }),
  "rules.csv": "p, staff, /docs/:id, GET\np, staff, /logs/*, GET\np, staff, /\u001b[2J/:id, GET\n",
  "users.csv": "g, ann, staff\n",
  "old.cbaco": "// mine\n",
};

test("import csv reads tables as a spreadsheet saves them", () => {
  const folder = folderWith({
    "members.csv": Buffer.from("\ufeffUser;Role\r\nJos\u00e9;staff\r\n", "utf16le"),
    "grants.csv": "Role,Action,Resource\n\nstaff, read ,doc\n",
  });
  const { status, stdout, stderr } = cbaco("import csv --members members.csv --grants grants.csv", folder);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("principal Jos\u00e9 in staff\n\npermit staff to read doc\n");
});

test("import csv says when it guesses an encoding, and takes a named one", () => {
  const folder = folderWith({ "grants.csv": Buffer.from("user,permission\n\xdf\xed,p1\n", "latin1") });
  expect(cbaco("import csv --grants grants.csv", folder).stderr).toContain("read as Windows-1252");
  const { stdout, stderr } = cbaco("import csv --grants grants.csv --encoding windows-1251", folder);
  expect([stdout, stderr]).toEqual([expect.stringContaining("principal \u042f\u043d"), ""]);
});

test("import casbin lists each inexact line, fails, and leaves the output file alone", () => {
  const folder = folderWith(PATHS);
  const { status, stderr } = cbaco("import casbin model.conf rules.csv users.csv -o old.cbaco", folder);
  expect(status).toBe(2);
  expect(stderr).toMatchInlineSnapshot(`
    "rules.csv:1: wider: \`/docs/:id\` is taken for anything that starts with \`/docs/\`
    rules.csv:3: wider: \`/\\u001b[2J/:id\` is taken for anything that starts with \`/\\u001b\`
    error: 2 lines cannot be carried over exactly
    help: --approximate goes on, and marks each in the output
    "
  `);
  expect(readFileSync(join(folder, "old.cbaco"), "utf8")).toBe(PATHS["old.cbaco"]);
});

test("with --approximate it goes on, and says so", () => {
  const { status, stdout, stderr } = cbaco(
    "import casbin model.conf rules.csv users.csv --approximate",
    folderWith(PATHS),
  );
  expect(status).toBe(0);
  expect(stderr).toContain("warning: 2 lines cannot be carried over exactly");
  expect(stdout).toContain("principal ann in staff");
  expect(stdout).toContain("// rules.csv:3: wider");
  expect(stdout).not.toContain("\u001b");
});

test("import casbin says when it guesses an encoding", () => {
  const folder = folderWith({
    "model.conf": modelText(),
    "policy.csv": Buffer.from("p, Jos\xe9, doc, read", "latin1"),
  });
  const { stdout, stderr } = cbaco("import casbin model.conf policy.csv", folder);
  expect(stderr).toContain("policy.csv is not UTF-8");
  expect(stdout).toContain("principal Jos\u00e9");
});

test("what is imported is tidy and passes the check", () => {
  const folder = folderWith(PATHS);
  cbaco("import casbin model.conf rules.csv users.csv --approximate -o new.cbaco", folder);
  expect([cbaco("fmt --check new.cbaco", folder).status, cbaco("check new.cbaco", folder).status]).toEqual([0, 0]);
});

test("a policy of roles alone gets a hint", () => {
  const folder = folderWith({ "model.conf": modelText(), "policy.csv": "p, staff, doc, read\ng, staff, staff\n" });
  expect(cbaco("import casbin model.conf policy.csv", folder).stderr).toContain("--roles-as-principals");
  expect(cbaco("import casbin model.conf policy.csv --roles-as-principals", folder).stdout).toContain(
    "principal staff in staff",
  );
});

test("an import never writes over one of its inputs", () => {
  const folder = folderWith(PATHS);
  const { status, stderr } = cbaco("import casbin model.conf rules.csv --approximate -o ./rules.csv", folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining("is also an input")]);
  expect(readFileSync(join(folder, "rules.csv"), "utf8")).toBe(PATHS["rules.csv"]);
});

test("rows above a table's header are not left out in silence", () => {
  const folder = folderWith({ "grants.csv": "ann,pay\nuser,permission\nbob,view\n" });
  expect(cbaco("import csv --grants grants.csv", folder).stderr).toContain("left out 1 row above the header on line 2");
});
