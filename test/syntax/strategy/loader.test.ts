import { describe, expect, test } from "vitest";
import { checkScript } from "../../../src/rewrite/scripts.js";
import { CbacoError } from "../../../src/source/error.js";
import { Source, textOf } from "../../../src/source/source.js";

function load(text, files = {}, reads = []) {
  return checkScript(new Source("main.strat", text), (path) => {
    const name = path.replaceAll("\\", "/");
    reads.push(name);
    if (!(name in files)) throw new CbacoError(`cannot read ${name}`);
    return new Source(name, files[name]);
  });
}

const faults = (text, files?) =>
  load(text, files).diagnostics.map((d) => [d.code, textOf(d.span), `${d.message} (${d.hint})`]);

describe("a rule is checked when it is read", () => {
  test.each([
    ["match p: P add p -- q", "unbound-variable", "q", "has no node or edge `q`"],
    ["match p: P, c: C, p--c", "unbound-variable", "p--c", "need spaces around them"],
    ["match p: P set p.n = $n", "unbound-variable", "$n", "nothing binds `$n`"],
    ["match p: P unless q: P { n == $n } set p.n = $n", "unbound-variable", "$n", "nothing binds"],
    ["match p: P unless q: P where q.n > 1", "unbound-variable", "q", "only in that clause"],
    ["match p: P where n > 1", "unbound-variable", "n", "write `node.attribute`"],
    ["match p: P, c: C, p.Out -- c", "undeclared", "Out", "type `P` has no port `Out`"],
    ["match p: P where mn(1, 2) > 0", "undeclared", "mn", "did you mean `min`?"],
    ["match p: P where floor(1, 2) > 0", "arity", "floor(1, 2)", "at most 1 value"],
    ["match p: P, p: P", "syntax", "p", "already has a `p`"],
    ["match p: P, q: P delete p add p -- q", "syntax", "p", "is deleted"],
    ["match p: P, q: P delete p bridge q -> p", "syntax", "p", "is deleted"],
    ["match p: P add q: P bridge q -> p", "syntax", "q", "is new"],
    ["match p: P add q: P at q", "syntax", "q", "is new"],
    ["match p: P add q: P { n = q.n }", "syntax", "q", "is new"],
    ["match c: C wire c.In -- c.Out blackhole c.In", "syntax", "c.In", "already mentions"],
    ["match c: C wire c.In -- c.In", "syntax", "c.In", "already mentions"],
    ["match c: C, e: c.In -- c.Out focus e", "syntax", "e", "is an edge"],
    ["match p: P set p.Arity = 1", "syntax", "p.Arity", "built in"],
    ['match p: P { ent =~ "(a" }', "syntax", '"(a"', "missing closing )"],
    ["match p: P { 1 < n < 3 }", "syntax", "<", "cannot be chained"],
  ])("%s", (body, code, place, words) => {
    expect(faults(`rule r { ${body} } one(r)`)).toEqual([[code, place, expect.stringContaining(words)]]);
  });
});

describe("a strategy is checked when it is read", () => {
  test.each([
    ["one(auxPc)", "undeclared", "auxPc", "did you mean `auxPC`?"],
    ["#nowhere#", "undeclared", "nowhere", "no rule or strategy"],
    ["one(auxPC(1))", "arity", "auxPC(1)", "takes 0 values, not 1"],
    ["one(closeAll)", "syntax", "closeAll", "is a strategy"],
    ["one(crtGraph)", "syntax", "crtGraph", "expected a rule, found a subgraph"],
    ["crtPos \\ crtBan", "syntax", "crtPos \\ crtBan", "expected a strategy"],
    ["setPos(crtGrph)", "syntax", "crtGrph", "did you mean `crtGraph`?"],
    ["setPos(ngb(crtPos, vertex))", "syntax", "vertex", "expected `node`, `port` or `edge`"],
    ["ppick(id, fail, {0.5, 0.6})", "syntax", "ppick(id, fail, {0.5, 0.6})", "sum to 1.1"],
    ["ppick(id, fail, {1})", "syntax", "ppick(id, fail, {1})", "2 choices and 1 weight"],
    ["repeat(id)(1.5)", "syntax", "1.5", "whole number"],
    ['ppick(auxPC, auxPC, "odds.py")', "syntax", '"odds.py"', "through the library"],
    ['update("layout.py")', "syntax", '"layout.py"', "Python script"],
    ["id fail", "syntax", "fail", "at most one main strategy"],
    ["rule a {} strategy a { id }", "syntax", "a", "defined twice"],
    ["rule Fail {}", "syntax", "Fail", "built in"],
  ])("%s", (text, code, place, words) => {
    expect(faults(text)).toEqual([[code, place, expect.stringContaining(words)]]);
  });
});

describe("use", () => {
  test("reads each file once, relative to the file that names it, even in a cycle", () => {
    const reads = [];
    const files = {
      "lib/a.strat": 'use "b.strat" use "../main.strat" fail',
      "lib/b.strat": 'use "a.strat" rule deep {}',
    };
    expect(load('use "lib/a.strat" use "./lib/b.strat" one(deep)', files, reads).diagnostics).toEqual([]);
    expect(reads).toEqual(["lib/a.strat", "lib/b.strat"]);
  });

  test("a missing file is one error, whatever it would have defined", () => {
    expect(faults('use "gone.strat" one(lost)')).toEqual([
      ["undeclared", '"gone.strat"', expect.stringContaining("cannot read")],
    ]);
  });

  test("a name that two used files define is an error where it is used", () => {
    const files = { "a.strat": "rule r {}", "b.strat": "rule r {}" };
    expect(faults('use "a.strat" use "b.strat" r', files)[0][2]).toContain("both at a.strat:1 and at b.strat:1");
  });

  test("a file's own definition wins there, and leaves the standard strategies as they are", () => {
    const { script, diagnostics } = load("node P { Own } rule auxMember { match p: P, p.Own -- p } auxMember");
    expect(diagnostics).toEqual([]);
    expect(script.main.transformation.rule.span.source.path).toBe("main.strat");
    expect(script.strategy("closeMembers").body.transformation.rule.span.source.path).toBe("std/auxiliary.strat");
  });

  test("no word is reserved", () => {
    const text =
      "rule add { match match: rule, set: node, match -- set delete set } rule update {} rule __proto__ {} add; update; __proto__";
    expect(faults(text)).toEqual([]);
  });
});
