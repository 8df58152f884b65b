import { describe, expect, test } from "vitest";
import { rewrite } from "../../src/library/rewrite.js";
import { resultsOf, sketch } from "../support/rewriting.js";

const once = (rule, graph, attributes?) => resultsOf(`rule r { ${rule} } one(r)`, sketch(graph, attributes))[0];

describe("the arrow node", () => {
  test("a kept node keeps its edges and its other attributes", () => {
    const result = once("match a: X set a.n = a.n + 1 unset a.old", "a:X b:Y a-b", {
      a: { n: 1, old: 1, colour: "red" },
    });
    expect(result.edges).toEqual(["a-b"]);
    expect(result.graph.nodes[0].attributes).toEqual({ n: 2, colour: "red" });
  });

  test("a node with an edge outside the match cannot be deleted", () => {
    expect(once("match a: X delete a", "a:X b:Y a-b").status).toBe("fail");
    expect(once("match a: X delete a blackhole a.Main", "a:X b:Y a.Side-b").status).toBe("fail");
    expect(once("match a: X, b: Y, a -- b delete a", "a:X b:Y a-b")).toMatchObject({ nodes: ["b"], edges: [] });
  });

  test("a blackhole erases the edges of a port, or of a node's other ports", () => {
    expect(once("match a: X blackhole a.Side", "a:X b:Y a-b a.Side-b").edges).toEqual(["a-b"]);
    expect(once("match a: X delete a add z: Z blackhole a bridge a.Side -> z", "a:X b:Y a-b a.Side-b").edges).toEqual([
      "Z-b",
    ]);
  });

  test("a bridge copies each edge to every target, with its direction and attributes", () => {
    const result = once("match a: X delete a add l: L, r: Rt bridge a -> l, r.P", "a:X b:Y b-a:T", {
      "b-a:T": { w: 2 },
    });
    expect(result.edges).toEqual(["b-L:T", "b-Rt.P:T"]);
    expect(result.graph.edges.map((edge) => edge.attributes)).toEqual([{ w: 2 }, { w: 2 }]);
  });

  test("bridges act at once, and move both ends of an edge", () => {
    expect(once("match a: X bridge a.L -> a.R bridge a.R -> a.L", "a:X b:Y a.L-b a.L-a.R").edges).toEqual([
      "a.R-b",
      "a.R-a.L",
    ]);
  });

  test("a wire joins every neighbour of one port to every neighbour of the other", () => {
    const result = once("match w: W delete w wire w.L -- w.R", "w:W a:X b:X c:X a-w.L b-w.L w.R-c");
    expect(result.edges).toEqual(["a-c", "b-c"]);
  });

  test("an edge between two wires, or a wire and a bridge, is followed through", () => {
    expect(
      once("match w: W delete w wire w.A -- w.B wire w.C -- w.D", "w:W a:X b:X a-w.A w.B-w.C w.D-b").edges,
    ).toEqual(["a-b"]);
    expect(once("match w: W delete w add z: Z wire w.A -- w.B bridge w.C -> z", "w:W a:X a-w.A w.B-w.C").edges).toEqual(
      ["a-Z"],
    );
    expect(once("match w: W delete w wire w.A -- w.B", "w:W w.A-w.B")).toMatchObject({ status: "id", edges: [] });
  });
});

describe("position and banned set", () => {
  test("the position loses the match and gains M, and the banned set gains N", () => {
    const result = once("match a: X add n: New, o: Other focus n ban o, a", "a:X b:Y");
    expect(result).toMatchObject({ position: ["b", "New"], banned: ["a", "Other"] });
    expect(once("match a: X focus none", "a:X b:Y").position).toEqual(["b"]);
  });

  test("a rule with no left side applies anywhere", () => {
    const [result] = resultsOf("rule r { unless x: X add x: X } setPos([emptySet]); repeat(r)", sketch("b:Y"));
    expect(result).toMatchObject({ steps: 1, position: ["X"] });
  });
});

describe("values", () => {
  const attributes = { a: { n: 7, text: "12", word: "ab", "org:group": "G" } };
  const computed = (formula) =>
    once(`match a: X set a.out = ${formula}`, "a:X b:Y a-b b.P-a.Q", attributes).graph.nodes[0].attributes.out;

  test.each([
    ["1 + 2 * 3 - 4 / 2", 5],
    ["10 - 3 - 2", 5],
    ["(1 + 2) * -a.n % 4", -1],
    ["a.text + 1", 13],
    ['a.word + "/" + a.text', "ab/12"],
    ["concat(a.text, 1)", "121"],
    ["min(a.n, 3, 9) + max(a.n, 8)", 11],
    ["floor(a.n / 2)", 3],
    ['a."org:group"', "G"],
    ["a.missing + 1", undefined],
    ["a.missing != 1", false],
    ["!has(a.missing) && not(a.n < 7) and a.n => 7", true],
    ['a.n == "7" || false', true],
    ['a.text < "9"', false],
    ['a.word < "b" && startsWith(a.word, "a")', true],
    ['a.text =~ "^\\d+$"', true],
    ["a.Arity * 100 + a.Main.OutArity * 10 + a.Q.InArity + a.Nowhere.Arity", 211],
    ["a.viewLabel + a.Q.viewLabel", "aQ"],
    ["random(5) < 5 && random() >= 0", true],
  ])("%s is %j", (formula, value) => {
    expect(computed(formula)).toBe(value);
  });

  test("impossible arithmetic stops the run in a value, and is false in a condition", () => {
    expect(() => computed("a.n / 0")).toThrow("cannot compute `7 / 0`");
    expect(() => computed("a.word + 2")).toThrow('cannot compute `"ab" + 2`');
    expect(once("match a: X where a.n / 0 > 0", "a:X", attributes).status).toBe("fail");
  });

  test("all values are computed before any is set", () => {
    const { graph } = once("match a: X { p == $p } set a.p = a.q, a.q = $p, a.Main.__proto__ = $p", "a:X a-a", {
      a: { p: 1, q: 2 },
    });
    expect(JSON.stringify(graph.nodes[0])).toContain(
      '{"p":2,"q":1},"ports":[{"name":"Main","attributes":{"__proto__":1}}]',
    );
  });

  test.each([
    ["main.strat", "b|ab", ["ab", "abc", "b"]],
    ["main.sty", "b|ab", ["ab", "b"]],
    ["MAIN.STY", "a.*", ["ab", "abc"]],
  ])("in %s, `=~ %j` holds of %j", (path, pattern, expected) => {
    const script = `setPos(all(property(crtGraph, node, viewLabel =~ "${pattern}")))`;
    expect(rewrite(script, sketch("ab:X abc:X b:X"), { path })[0].graph.position).toEqual(expected);
  });

  test("a regular expression cannot hang", () => {
    expect(once('match a: X { text =~ "^(a+)+$" }', "a:X", { a: { text: `${"a".repeat(5000)}!` } }).status).toBe(
      "fail",
    );
  });

  test("text cannot grow without end", () => {
    const doubling = "rule r { match a: X set a.ent = a.ent + a.ent } repeat(r)";
    expect(() => resultsOf(doubling, sketch("a:X"))).toThrow("past the limit");
  });
});
