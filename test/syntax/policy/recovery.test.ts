import { expect, test } from "vitest";
import { placeOf } from "../../../src/source/source.js";
import { parseText } from "../../support/syntax-tree.js";

test.each([
  ["one mistake a statement", "permit a b c\naction a\nban a to ] ] r", [1, 3], [2]],
  ["a continued statement", "obligation o c must a r\n  after e\n  within 1h\naction a", [1], [4]],
  ["an open list", "permit a to b [c,\n  d\naction a\nforbd a to b c", [1, 4], [3]],
  ["an open list before a misspelt keyword", "permit a to b [c\nforbd a to b c\naction a", [1, 2], [3]],
  ["an open bracket", "event e($a = _ b _\n  action a\naction", [1, 3], [2]],
  ["a comma too many", "action a,\npermit a to b c", [1], [2]],
  ["an open string", 'action "a\naction b\naction', [1, 3], [2]],
  ["open comments", "action a\n/* b\naction c\n/* d\naction", [2, 4, 5], [1, 3]],
  ["lines of a block", "on e {\n  assign a b\n  run r\n  sett a\n}\naction a", [2, 4], [6]],
  ["a heading and its block", "on e( {\n  assign a b\n}\naction a", [1, 2], [4]],
  ["an open list in a block", "on e {\n  permit a to b [c\n  run a b\n}\naction a", [2, 3], [5]],
  ["an open block", "test t {\n  at 1h\naction a\naction", [1, 4], [3]],
  ["the block of an unknown statement", "tset t {\n  at 1h\n}\naction a", [1], [4]],
])("goes on after %s", (_, text, mistakes, kept) => {
  const { file, diagnostics } = parseText(text);
  expect(diagnostics.map(({ span }) => placeOf(span).line)).toEqual(mistakes);
  expect(file.statements.map((statement) => placeOf(statement).line)).toEqual(kept);
});

test.each([
  ["(", ")"],
  ["not ", ""],
])("`%s` nests 200 deep and no deeper", (open, close) => {
  const messages = (depth: number) =>
    parseText(`category c when ${open.repeat(depth)}a == 1${close.repeat(depth)}`).diagnostics.map((d) => d.message);
  expect(messages(200)).toEqual([]);
  for (const depth of [201, 100_000])
    expect(messages(depth)).toEqual(["brackets and `not` are nested more than 200 deep"]);
});

test("gives up on a file that is all mistakes, and says so", () => {
  const { diagnostics } = parseText("#\n".repeat(150_000));
  expect(diagnostics).toHaveLength(100_001);
  expect(diagnostics.at(-1)?.message).toBe("the rest of the file was not read, after 100,000 syntax errors");
});
