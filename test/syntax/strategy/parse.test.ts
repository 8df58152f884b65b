import { expect, test } from "vitest";
import { checkScript } from "../../../src/rewrite/scripts.js";
import { Source, textOf } from "../../../src/source/source.js";
import { parseStrategyFile } from "../../../src/syntax/strategy/parse.js";
import { resultsOf, sketch } from "../../support/rewriting.js";

const parse = (text) => parseStrategyFile(new Source("main.strat", text));

test("keeps the spans of definitions, and the comments", () => {
  const file = parse('use "a" // why\r\nrule größe-1 { /* none */ }\nid;');
  expect(file.items.map(textOf)).toEqual(['use "a"', "rule größe-1 { /* none */ }", "id;"]);
  expect(file.comments.map(textOf)).toEqual(["// why", "/* none */"]);
});

test.each([
  ["one(a", "expected `)`, found the end of the file"],
  ["if(id)(id)", "expected `then`, found `(`"],
  ["one(a))", "expected `;` or a definition, found `)`"],
  ["rule r { mach p: P }", "expected a clause such as `match`, `where` or `add`, or `}`, found `mach`"],
  ["rule r { match p: P { n = 1 } }", "expected `}`, found `=`"],
  ["strategy s { }", "expected a strategy, a rule or a subgraph, found `}`"],
  ['use "a\\"', "this string is not closed on its line"],
  ["id /*/", "this comment is never closed"],
  ["repeat(id)(1e999)", "this number is too large"],
  ["from tulip import tlp\ndef main(graph):\n  pass", "this is a Python script, which cbaco does not run"],
  [`${"(".repeat(100_000)}id`, "brackets are nested more than 200 deep"],
])("syntax error %#", (text, message) => {
  expect(parse(text).diagnostics.map((diagnostic) => diagnostic.message)).toEqual([message]);
});

test("one run shows the mistakes of every clause and definition, and none that follows from them", () => {
  const text = [
    "rule a {",
    "  match p: P,, q: P",
    "  where p.n >> 1",
    "}",
    "strategy b { one(a) one(a) }",
    "rule c { match p: P delete q }",
    "a; b; c; d",
  ].join("\n");
  const source = new Source("main.strat", text);
  expect(checkScript(source).diagnostics.map(({ span }) => source.locate(span.start).line)).toEqual([2, 3, 5, 6, 7]);
});

test.each([
  `${"try(".repeat(200)}id${")".repeat(200)}`,
  `${"if(id)then(id; fail orelse ".repeat(200)}id${")".repeat(200)}`,
  `setPos(${"crtPos [cup] crtBan [cap] crtPos \\ ngb(".repeat(199)}crtPos${", node)".repeat(199)})`,
  `rule r { where ${"1 > 0 || 1 > 0 && 1 < 1 + 1 * -min(".repeat(199)}1${")".repeat(199)} } r`,
])("brackets may nest 200 deep (%#)", (text) => {
  expect(resultsOf(text, sketch("a:X"))[0].status).toBe("id");
});
