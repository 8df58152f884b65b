import { describe, expect, test } from "vitest";
import { textOf } from "../../src/source/source.js";
import { COUNTER_RULES, COUNTERS } from "../support/random-strategies.js";
import { resultsOf, sketch } from "../support/rewriting.js";

const counted = (text, options?) =>
  resultsOf(COUNTER_RULES + text, COUNTERS, options).map(({ status, graph }) =>
    status === "id" ? graph.nodes.map(({ attributes }) => attributes.n).join("") : "fail",
  );

describe("forms", () => {
  test.each([
    ["one(up || up)", ["120"]],
    ["all(up || drop)", ["10", "01"]],
    ["one(drop || drop)", ["fail"]],
    ["match(up || up || up)", ["010"]],
    ["one(ppick(up, drop, {0, 1}) || up)", ["10"]],
    ["ppick(fail, up; up, {0, 1})", ["210"]],
    ["setPos(ppick(crtGraph, [emptySet], {0, 1})); up", ["fail"]],
    ["strategy s { try(up; #s#) } #s#", ["222"]],
    ["while(up)do(up)(0)", ["010"]],
    ["rule add($by) { match x: X set x.n = x.n + $by } one(add(7))", ["710"]],
    ["fail orelse drop orelse up", ["00"]],
  ])("%s", (text, results) => {
    expect(counted(text)).toEqual(results);
  });

  test.each([
    ["strategy twice { up; up; } twice;", "210"],
    ["Repeat(One(up))Max(2)", "210"],
    ['repeat(up)("2")', "210"],
    ["ppick(fail, 0, up, 1)", "110"],
    ['SetPos(Property(CrtGraph, Node, "n" => "1")); up', "020"],
    ["setPos(property(all(crtGraph), node, true)); up", "110"],
    ["If(Not(IsEmpty(CrtPos)))Then(Id)Else(Fail)", "010"],
  ])("the looser spelling %s", (text, result) => {
    expect(counted(text)).toEqual([result]);
  });
});

describe("subgraphs", () => {
  const graph = sketch("a:X b:X c:Y d:Y a.Out-b.In:S b.Out-c.In:T d-b:T", { a: { p: 1, q: 2 }, b: { p: 2, q: 2 } });
  const B = 'property(crtGraph, node, ent == "b")';

  test.each([
    ["property(crtGraph, node, p < q)", "a"],
    ['property(crtGraph, node, type == "Y" && viewLabel != "c")', "d"],
    ["property(crtGraph, node, Arity == 3 && InArity == 2 && OutArity == 1)", "b"],
    ['property(crtGraph, port, viewLabel == "In")', "bc"],
    ['property(crtGraph, edge, type == "T")', "bcd"],
    ['property(crtGraph \\ property(crtGraph, node, ent == "d"), edge, type == "T")', "bc"],
    ["property(crtGraph, node)", "abcd"],
    [`ngb(${B}, node)`, "acd"],
    [`ngb(${B}, node, type == "Y")`, ""],
    [`ngb(${B}, port, name == "In")`, "a"],
    [`ngb(${B}, edge, type == "T")`, "cd"],
    [`ngbOut(${B}, edge)`, "c"],
    [`ngbIn(${B}, edge)`, "ad"],
    [`crtGraph \\ ${B} [cap] ${B} [cup] one(crtGraph)`, "a"],
    [`crtGraph \\ ${B} \\ one(crtGraph)`, "cd"],
  ])("%s", (subgraph, nodes) => {
    expect(resultsOf(`setPos(${subgraph})`, graph)[0].position.join("")).toBe(nodes);
  });
});

describe("chance", () => {
  const tally = (text) => {
    const counts = {};
    for (let seed = 0; seed < 600; seed++) {
      const [result] = counted(text, { seed });
      counts[result] = (counts[result] ?? 0) + 1;
    }
    return counts;
  };

  test.each(["one(up)", "setPos(one(crtGraph)); up"])("with a seed, %s picks uniformly", (text) => {
    const counts = tally(text);
    expect(Object.keys(counts).sort()).toEqual(["011", "020", "110"]);
    for (const count of Object.values(counts)) expect(Math.abs(count - 200)).toBeLessThan(45);
  });

  test("ppick follows its weights, and with no seed uses 0", () => {
    expect(Math.abs(tally("ppick(fail, id, {0.2, 0.8})").fail - 120)).toBeLessThan(40);
    const text = "rule r { match x: X set x.n = random(100) } all(r)";
    expect(counted(text)).toEqual(counted(text, { seed: 0 }));
    expect(counted(text)).not.toEqual(counted(text, { seed: 1 }));
  });
});

describe("limits", () => {
  const stop = (text, maxSteps) => {
    try {
      counted(text, { maxSteps });
    } catch (error) {
      return [error.message, textOf(error.span)];
    }
    return undefined;
  };
  const TOUCH = "rule touch { match x: X } ";

  test.each([
    ["repeat(id)", "repeat(id)"],
    ["id; while(id)do(repeat(id)(3))", "while(id)do(repeat(id)(3))"],
    ["repeat(repeat(id))(2)", "repeat(id)"],
    [`${TOUCH} repeat(all(touch))`, "repeat(all(touch))"],
    ["strategy s { id; s } #s#", "s"],
    ["strategy s { not(s) } #s#", "s"],
  ])("%s stops at %s", (text, place) => {
    expect(stop(text, 1000)).toEqual(["stopped here after 1,000 steps, the limit of --max-steps", place]);
  });

  test("a run may take exactly as many steps as the limit", () => {
    expect(stop("strategy s { while(up)do(up) } #s#", 5)).toBeUndefined();
    expect(stop("repeat(up)", 4)).toBeDefined();
  });

  test("recursion is stopped before it fills the memory", () => {
    expect(stop("strategy s { s; id } #s#", 1e9)[0]).toContain("nested more than 1,000,000 deep");
  });

  test("long sequences, loops and chains of calls do not grow the call stack", () => {
    const chain = Array.from({ length: 20_000 }, (_, i) => `strategy s${i} { s${i + 1}; id }`).join("\n");
    const long = `${"id;".repeat(30_000)} ${"fail orelse ".repeat(30_000)} repeat(touch)(200000)`;
    expect(counted(`${TOUCH} ${chain} strategy s20000 { ${long} } s0`)).toEqual(["010"]);
  });
});
