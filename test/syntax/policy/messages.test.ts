import { Chalk } from "chalk";
import { expect, test } from "vitest";
import { diagnosticText } from "../../../src/report/snippet.js";
import { parseText } from "../../support/syntax-tree.js";

const MISTAKES = [
  "permit doctor read rec",
  "permit doctor too read rec",
  "permit doctor to read",
  "permit doctor, nurse to read rec",
  "permit doctor to read _",
  "permit doctor to read rec when a == 1",
  "permit doctor to [] rec",
  "permit doctor to [read, ] rec",
  "permit doctor to [read write] rec",
  "permit doctor to read [rec",
  "permit doctor to read record/7",
  "permit doctor to read record/*",
  "permit doctor to read record/*\nforbid intern to read record /* why */",
  "permit doctor to read *",
  "forbd doctor to read rec",
  "Permit doctor to read rec",
  "allow doctor to read rec",
  "hello",
  "# a note",
  "}",
  "in staff",
  "assign a to b",
  "action read;",
  "action read,",
  "action [read, write]",
  "action 2fa",
  "resource 42",
  "principal Ann Lee",
  "principal ann@example.org",
  "principal j.doe",
  "principal “ann”",
  "principal 'ann'",
  "principal a\u200bnn",
  'principal "ann',
  'principal "${x}"',
  "principal ann with ward == icu",
  'resource "*.txt"',
  'resource "C:\\data"',
  'resource "\\u12"',
  'category "a*"',
  'category "a/${p"',
  'category "a/${1}"',
  "category a in b for permission",
  "category a when years = 3",
  "category a when a == 1 && b == 2",
  'category a when path == "admin/*"',
  "category a when (a == 1",
  "action a /* never closed",
  "event e(x) = _ read _",
  "event e = [a, $b] read _",
  "obligation o staff must a r",
  "obligation o: staff must a r within 1h after e",
  "obligation o: staff must a r after e within 24 hours",
  "obligation o: staff must a r after e within -1h",
  "obligation o: staff must a r aftr e",
  "on e\n{ run r }",
  "on e { run r",
  "on e { run r run s }",
  "on e { asign a to b }",
  "on e { action a }",
  "assert onyl doctor can a r",
  "assert at most 1.5 in admin",
  "test t { at 2026-03-01 }",
  "test t { expect o pendng }",
];

test("what a user sees for each mistake", async () => {
  const shown = MISTAKES.map((text) => {
    const { file, diagnostics } = parseText(text);
    expect([text, file.statements.length, diagnostics.length]).toEqual([text, 0, 1]);
    return diagnostics.map((one) => diagnosticText(one, new Chalk({ level: 0 }))).join("");
  });
  await expect(shown.join("\n")).toMatchFileSnapshot("__snapshots__/messages.txt");
});
