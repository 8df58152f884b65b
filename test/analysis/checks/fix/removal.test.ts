import { expect, test } from "vitest";
import { fixed } from "../../../support/findings.js";

const HEAD = `action read, write
resource rec, log
category top, other, any
category low in top
permit top to read rec
`;

test.each([
  ["a whole line", "permit low to read rec\nprincipal x\n", "principal x\n"],
  ["the last line", "permit low to read rec", ""],
  ["a line with a comment", "  permit low to read rec // why\n", "  // why\n"],
  ["a statement with comments inside", "permit /* a */ low to [ // b\nread] rec // c\n", "/* a */\n// b\n // c\n"],
  ["the first of a list", "principal ann in top, low, other", "principal ann in low, other"],
  ["the last of a list", "principal ann in low, top // why", "principal ann in low // why"],
  ["items with comments between", "principal ann in low, // a\n  top // b", "// a\nprincipal ann in low // b"],
  ["brackets that are left with one item", "permit [low, other] to read rec", "permit other to read rec"],
  ["but not those that part two words", "permit[low,other]to read rec", "permit[other]to read rec"],
  ["nor those around `any`", "obligation o: [any, any] must read rec", "obligation o: [any] must read rec"],
  [
    "one combination of three lists",
    "permit [low, other] to [read, write] [rec, log] // why\n",
    "permit other to [read, write] [rec, log] // why\npermit low to write [rec, log]\npermit low to read log\n",
  ],
  [
    "one combination of a declaration",
    "principal ann in low\nprincipal ann, bob in top, other with n = 1",
    "principal ann in low\nprincipal bob in top, other with n = 1\nprincipal ann in other with n = 1",
  ],
  [
    "the parents, where there is a `when`",
    "category c in low\ncategory c in top /* a */ for permissions when n > 1",
    "category c in low\n/* a */\ncategory c when n > 1",
  ],
  [
    "the parents, where nothing else declares the name",
    'principal "bot/*" in low\nprincipal "bot/1" in top',
    'principal "bot/*" in low\nprincipal "bot/1"',
  ],
  [
    "a scheme's parent, but not its pattern",
    "event a($x)\nevent b($x) in a($x)\nevent c($x) in b($x)\nevent c($x) in a($x) = $x _ _",
    "event a($x)\nevent b($x) in a($x)\nevent c($x) in b($x)\nevent c($x) = $x _ _",
  ],
])("removes %s", (_, before, after) => {
  expect(fixed(HEAD + before)).toBe(HEAD + after);
  const windows = (text: string) => (HEAD + text).replaceAll("\n", "\r\n");
  expect(fixed(windows(before))).toBe(windows(after));
});

test("leaves an edge that is silenced", () => {
  const text = `${HEAD}permit low to read rec // cbaco-ignore redundant`;
  expect(fixed(text)).toBe(text);
});
