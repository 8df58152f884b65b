import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Source, textOf } from "../../../src/source/source.js";
import { formatSource } from "../../../src/syntax/format/format.js";
import { policyText } from "../../support/policy-text.js";
import { parseText, statementsOf } from "../../support/syntax-tree.js";

function expectFormat(path: string, text: string, tidy: string) {
  expect(formatSource(new Source(path, text))).toBe(tidy);
  expect(formatSource(new Source(path, tidy))).toBe(tidy);
}

describe("policies", () => {
  test.each([
    ["an empty file", " \n\n", ""],
    ["spaces", '  permit\ta to[ b ,c ]"d"  ', 'permit a to [b, c] "d"\n'],
    ["blank lines", "\n\naction a\n\n\n\naction b\n\n", "action a\n\naction b\n"],
    ["a long list", "permit a to [b,\nc] [d,\n      e]", "permit a to [b,\n  c] [d,\n  e]\n"],
    ["a tall list", "permit a to b [\n\nc\n// d\n\n  ]", "permit a to b [\n  c\n  // d\n]\n"],
    ["a long declaration", "action a,\nb in c", "action a,\n  b in c\n"],
    [
      "clauses",
      "obligation o : c must a r\n// why\nafter e ( $x,\n$y )\n      within 1h",
      "obligation o: c must a r\n  // why\n  after e($x,\n    $y)\n  within 1h\n",
    ],
    [
      "conditions",
      "event not ($a)=_ b _ where not(a==1)\nand(( b<2))",
      "event not($a) = _ b _ where not (a == 1)\n  and ((b < 2))\n",
    ],
    [
      "look-backs",
      "never n :e ($a)\nunless(earlier (unless ($a)within 2  days)or 3<count (f))",
      "never n: e($a)\n  unless (earlier(unless($a) within 2 days) or 3 < count(f))\n",
    ],
    [
      "a duty's condition and its pause",
      "obligation o: anyone must a r where(n>1)\nunless e ($a)\npaused from f until g",
      "obligation o: anyone must a r where (n > 1)\n  unless e($a)\n  paused from f until g\n",
    ],
    [
      "a calendar",
      'calendar c{open[mon,tue]"9:00"to"10:00"\n}',
      'calendar c {\n  open [mon, tue] "9:00" to "10:00"\n}\n',
    ],
    ["a log", 'log"*"{\naction=a . b.0\nor"c"as text}', 'log "*" {\n  action = a.b.0\n    or "c" as text\n}\n'],
    ["short blocks", "on e{set $a . b=1}\non f{ }", "on e { set $a.b = 1 }\non f {}\n"],
    ["a tall block", "on e { run a\nrun b }", "on e {\n  run a\n  run b\n}\n"],
    [
      "comments",
      " // a  \non e {   // b\n run/*c*/r\n/* d\n  e */\n}",
      "// a\non e {   // b\n  run /*c*/ r\n  /* d\n  e */\n}\n",
    ],
    ["CRLF", "action  a\r\n\r\n\r\naction b", "action a\r\n\r\naction b\r\n"],
    ["CR", "action a,\rb", "action a,\r  b\r"],
  ])("%s", (_, text, tidy) => expectFormat("p.cbaco", text, tidy));

  test("formatting is idempotent, and keeps the statements, the comments and the line ends", () => {
    const comments = (text: string) => parseText(text).file.comments.map(textOf);
    const lineEnds = (text: string) => new Set(text.match(/\r\n?|\n/g) ?? ["\n"]);
    fc.assert(
      fc.property(policyText, ({ text }) => {
        const tidy = formatSource(new Source("p.cbaco", text));
        expectFormat("p.cbaco", text, tidy);
        expect(statementsOf(tidy)).toEqual(statementsOf(text));
        expect(comments(tidy)).toEqual(comments(text));
        expect(lineEnds(tidy)).toEqual(lineEnds(text));
      }),
      { numRuns: 500 },
    );
  });
});

describe("strategies", () => {
  test.each([
    [
      "a rule",
      "rule r ( $k ){ match p : P,\nc.Out -- d.In{auth==true}\n\n\nwhere(p.n>-1)\nand !p.b\nset p.n=min( p.n - 1,2*3 ) }",
      "rule r($k) {\n  match p: P,\n    c.Out -- d.In { auth == true }\n\n  where (p.n > -1)\n    and !p.b\n  set p.n = min(p.n - 1, 2 * 3)\n}\n",
    ],
    [
      "control",
      "strategy s{if (a) then (\n# b # ; // c\nrepeat (d) (3)\n) else (e) orelse (id)}",
      "strategy s {\n  if(a)then(\n    #b#; // c\n    repeat(d)(3)\n  )else(e)orelse(id)\n}\n",
    ],
    [
      "subgraphs, weights and calls",
      'setPos(crtGraph\\crtBan[ cup ](crtPos));ppick(a,b,{ 0.3,0.7 });update("f" { k : 1 })',
      'setPos(crtGraph \\ crtBan [cup] (crtPos)); ppick(a, b, {0.3, 0.7}); update("f"{k: 1})\n',
    ],
    ["a node type", "node T{In,Out}\r\n", "node T { In, Out }\r\n"],
  ])("%s", (_, text, tidy) => expectFormat("s.strat", text, tidy));
});

test.each(["p.cbaco", "s.strat"])("%s is refused with its syntax errors", (path) => {
  expect(() => formatSource(new Source(path, "action ("))).toThrow(
    expect.objectContaining({
      message: `cannot format ${path}: it has 1 syntax error`,
      diagnostics: [expect.objectContaining({ code: "syntax" })],
    }),
  );
});
