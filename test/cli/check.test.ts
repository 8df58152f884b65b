import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const NAMES = "action read\nresource rec\ncategory top\ncategory low in top\n";
const TIDY = `${NAMES}principal ann in low\npermit top to read rec\n`;
const UNTIDY = `${TIDY}permit low to read rec\n`;

function places(args: string, files: Record<string, string>) {
  const { diagnostics } = cbaco(`${args} --format json`, folderWith(files)).json();
  return diagnostics.map(({ code, file, line }) => `${code} ${file}:${line}`);
}

test("exits with 1 on an error, and on a warning only with --strict", () => {
  const folder = folderWith({ "policy.cbaco": UNTIDY, "note.cbaco": "category idle", "bad.cbaco": "permit" });
  const runs = ["check", "check --strict", "check note.cbaco --strict", "check -p bad.cbaco", "check none.cbaco"];
  expect(runs.map((args) => cbaco(args, folder).status)).toEqual([0, 1, 0, 1, 2]);
});

test("shows a conflict with both paths", () => {
  const policy = `${NAMES}principal ann in top\npermit top to read rec\nban low to read rec\n`;
  expect(cbaco("check", folderWith({ "policy.cbaco": policy })).stdout).toMatchInlineSnapshot(`
    "note[unused]: nobody is granted anything on resource \`rec\`
     --> policy.cbaco:2:10
      |
    2 | resource rec
      |          ^^^
      = help: permit something on it to a category with members, or remove it

    note[unused]: category \`low\` has no members
     --> policy.cbaco:4:10
      |
    4 | category low in top
      |          ^^^
      = help: assign a principal to it, or remove it

    error[conflict]: \`ann\` is both permitted and banned to \`read\` \`rec\`
     --> policy.cbaco:7:1
      |
    7 | ban low to read rec
      | ^^^^^^^^^^^^^^^^^^^
    5 | principal ann in top
      | -------------------- \`ann\` is in \`top\`
    4 | category low in top
      | ------------------- \`low\` is in \`top\`, and a ban passes up
    7 | ban low to read rec
      | ------------------- \`low\` is banned from \`read\` \`rec\`
    6 | permit top to read rec
      | ---------------------- \`top\` is permitted to \`read\` \`rec\`
      = help: remove one of the two; to override the permit for a category and those in it, write \`forbid\` for \`ban\`

    checked policy.cbaco: 1 error and 2 notes
    "
  `);
});

test("a policy that does not compile gets no other finding", () => {
  expect(places("check", { "policy.cbaco": `${UNTIDY}permit lo to read rec\nban ]` })).toEqual([
    "undeclared policy.cbaco:8",
    "syntax policy.cbaco:9",
  ]);
});

test("text counts what it leaves out of many findings, and JSON has them all", () => {
  const folder = folderWith({ "policy.cbaco": TIDY + "permit top to read rec\n".repeat(1500) });
  const shown = (args: string) => cbaco(args, folder).stdout.split("is already stated").length - 1;
  expect(cbaco("check", folder).stdout).toContain("warning[duplicate]: 1,480 more not shown, of 1,500 in all");
  expect(["check", "check --all", "check --format json"].map(shown)).toEqual([20, 1500, 1500]);
});

test("a name cannot break out of a GitHub annotation", () => {
  const folder = folderWith({ "a,b.cbaco": 'principal "x%0A\\n::error::y"' });
  expect(cbaco("check . --format github", folder).stdout).toBe(
    "::notice file=a%2Cb.cbaco,line=1,endLine=1,col=11,endColumn=29,title=cbaco unused::" +
      "principal `x%250A\\n::error::y` is in no category%0Ahelp: add `in CATEGORY`, or remove it\n",
  );
});

test("finds the only policy in a folder, and never writes its report over it", () => {
  const folder = folderWith({ "ward.cbaco": TIDY });
  expect(cbaco("check", folder).stdout).toBe("checked ward.cbaco: no findings\n");
  expect(cbaco("check -o ./ward.cbaco", folder).status).toBe(2);
  expect(readFileSync(join(folder, "ward.cbaco"), "utf8")).toBe(TIDY);
});

test("a `run` effect must name a rule, unless a syntax error may hide its file", () => {
  const policy = "event e = _ _ _\non e { run nope }\n";
  expect(places("check", { "policy.cbaco": policy })).toEqual(["undeclared policy.cbaco:2"]);
  expect(places("check", { "policy.cbaco": `${policy}use "own.strat" too` })).toEqual(["syntax policy.cbaco:3"]);
});

describe("several files", () => {
  test("a fragment is checked only within its policy, whichever comes first", () => {
    const fragment = "permit low to read rec";
    const files = {
      "a.cbaco": fragment,
      "m.cbaco": `${TIDY}include "a.cbaco"\ninclude "z.cbaco"`,
      "z.cbaco": "action x in x",
    };
    expect(places("check .", files)).toEqual(["redundant a.cbaco:1", "cycle z.cbaco:1"]);
  });

  test("files that include each other are checked once", () => {
    const files = { "a.cbaco": `${UNTIDY}include "b.cbaco"`, "b.cbaco": 'include "a.cbaco"' };
    expect(places("check .", files)).toEqual(["redundant a.cbaco:7"]);
  });

  test("a policy that tests include is reported once, and as it is without them", () => {
    const files = {
      "policy.cbaco": `${UNTIDY}ban low to read rec`,
      "a.test.cbaco": 'include "policy.cbaco"\nforbid low to read rec',
      "b.test.cbaco": 'include "policy.cbaco"\nforbid top to read rec',
    };
    expect(places("check .", files)).toEqual([
      "unused policy.cbaco:2",
      "redundant policy.cbaco:7",
      "conflict policy.cbaco:8",
      "conflict policy.cbaco:8",
    ]);
  });

  test("an edge of a shared file is redundant only if it is so in every policy", () => {
    const files = {
      "common.cbaco": `${NAMES}principal ann in low\npermit low to read rec`,
      "a.cbaco": 'include "common.cbaco"\npermit top to read rec',
      "b.cbaco": 'include "common.cbaco"',
    };
    expect(places("check a.cbaco", files)).toEqual(["redundant common.cbaco:6"]);
    expect(places("check .", files)).toEqual([]);
  });

  test("strategy files are checked, once, and also through `use`", () => {
    const files = { "policy.cbaco": `${TIDY}use "own.strat"`, "own.strat": "one(nope)", "old.sty": "repeat(" };
    expect(places("check", files)).toEqual(["undeclared own.strat:1"]);
    expect(places("check .", files)).toEqual(["syntax old.sty:1", "undeclared own.strat:1"]);
  });
});

describe("--fix", () => {
  test("keeps the encoding and the line ends, and reports what is left", () => {
    const saved = (text: string) => Buffer.from(`\ufeff${text}category ré\n`.replaceAll("\n", "\r\n"), "utf16le");
    const folder = folderWith({ "policy.cbaco": saved(UNTIDY) });
    const { stderr, json } = cbaco("check --fix --format json", folder);
    expect(readFileSync(join(folder, "policy.cbaco"))).toEqual(saved(TIDY));
    expect(stderr).toBe("note: removed 1 edge from policy.cbaco\n");
    expect(json()).toMatchObject({ wellFormed: true, diagnostics: [{ code: "unused", line: 7 }] });
  });

  test("touches no file of a policy that does not compile", () => {
    const files = {
      "common.cbaco": UNTIDY,
      "a.cbaco": 'include "common.cbaco"',
      "b.cbaco": 'include "common.cbaco"\nprincipal x in lo',
    };
    const folder = folderWith(files);
    expect(cbaco("check . --fix", folder)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("b.cbaco does not compile"),
    });
    for (const [name, text] of Object.entries(files)) expect(readFileSync(join(folder, name), "utf8")).toBe(text);
  });
});

test("says once that it guessed a policy's encoding", () => {
  const folder = folderWith({ "policy.cbaco": Buffer.from("action \xe9dit, \xe9dit", "latin1") });
  expect(cbaco("check --fix", folder).stderr.match(/policy.cbaco is not UTF-8/g)).toHaveLength(1);
});
