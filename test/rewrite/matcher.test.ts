import fc from "fast-check";
import { expect, test } from "vitest";
import { Region } from "../../src/portgraph/elements.js";
import { Budget } from "../../src/rewrite/budget.js";
import { FormulaCompiler } from "../../src/rewrite/formula.js";
import { Matcher } from "../../src/rewrite/matcher.js";
import { Session } from "../../src/rewrite/session.js";
import { graphOf, scriptOf } from "../support/rewriting.js";

const often = (usual, ...rare) => fc.constantFrom(usual, usual, usual, ...rare);
const port = often("Main", "B");
const link = { from: fc.nat(59), to: fc.nat(59), fromPort: port, toPort: port };
const subset = fc.array(fc.nat(59), { maxLength: 3 });

const graphs = fc.record({
  nodes: fc.array(fc.record({ type: often("X", "Y"), n: fc.constantFrom(0, 1, "1", 2, undefined) }), {
    minLength: 3,
    maxLength: 6,
  }),
  edges: fc.array(fc.record({ ...link, type: often("S", "T") }), { minLength: 6, maxLength: 26, size: "max" }),
  position: fc.record({ inverted: often(true, false, false), listed: subset }),
  banned: fc.array(fc.nat(59), { maxLength: 1 }),
});

const patterns = (least, most) =>
  fc.record({
    nodes: fc.array(
      fc.record({ type: often("X", "Y", "_"), test: often("", "one", "same", "next", "less"), other: fc.nat(59) }),
      {
        minLength: least,
        maxLength: most,
      },
    ),
    edges: fc.array(fc.record({ ...link, type: fc.constantFrom("S", "T", ""), directed: often(false, true) }), {
      maxLength: most,
    }),
  });

const rules = fc.record({
  match: patterns(1, 3),
  unless: fc.array(
    patterns(0, 2).filter(({ nodes, edges }) => nodes.length + edges.length > 0),
    { maxLength: 1 },
  ),
  deletes: often("", "strictly", "blackhole"),
  at: fc.option(subset, { freq: 2, nil: undefined }).chain((at) => often(undefined, at, at)),
});

const CONDITIONS = {
  one: [() => "n == 1", (n) => Number(n) === 1],
  same: [(other) => `n == ${other}.n`, (n, m) => Number(n) === Number(m)],
  next: [(other) => `${other}.n + 1 == n`, (n, m) => Number(n) === Number(m) + 1],
  less: [(other) => `n < ${other}.n`, (n, m) => Number(n) < Number(m)],
};

function patternText({ nodes, edges }, outer) {
  const name = (i) => `v${i % (outer + nodes.length)}`;
  return [
    ...nodes.map(
      ({ type, test, other }, i) => `v${outer + i}: ${type} { ${CONDITIONS[test]?.[0](name(other)) ?? ""} }`,
    ),
    ...edges.map(
      (e) =>
        `${name(e.from)}.${e.fromPort} ${e.directed ? "->" : "--"} ${name(e.to)}.${e.toPort} { ${e.type && `type == "${e.type}"`} }`,
    ),
  ].join(", ");
}

function ruleText({ match, unless, deletes, at }) {
  const size = match.nodes.length;
  return `rule r { match ${patternText(match, 0)}
    ${unless.map((pattern) => `unless ${patternText(pattern, size)}`).join("\n")}
    ${deletes && "delete v0"} ${deletes === "blackhole" ? "blackhole v0.Main" : ""}
    ${at ? `at ${at.map((i) => `v${i % size}`).join(", ") || "none"}` : ""} }`;
}

/** Every way to give each wanted thing a different item that fits it. */
function injections(wanted, items, fits) {
  return wanted.reduce(
    (partial, one) =>
      partial.flatMap((taken) =>
        items.filter((item) => !taken.includes(item) && fits(one, item)).map((item) => [...taken, item]),
      ),
    [[]],
  );
}

function morphisms(pattern, graph, outer) {
  return injections(
    pattern.nodes,
    graph.nodes.toArray(),
    ({ type }, node) => type === "_" || type === node.type,
  ).flatMap((nodes) => {
    const image = (i) => [...outer, ...nodes][i % (outer.length + nodes.length)];
    const holds = ({ test, other }, i) => !test || CONDITIONS[test][1](nodes[i].get("n"), image(other).get("n"));
    if (!pattern.nodes.every(holds)) return [];
    const runs = (e, from, to) =>
      from.node === image(e.from) && from.name === e.fromPort && to.node === image(e.to) && to.name === e.toPort;
    const fits = (e, edge) =>
      (!e.type || e.type === edge.type) &&
      (runs(e, edge.from, edge.to) || (!e.directed && runs(e, edge.to, edge.from)));
    return injections(pattern.edges, graph.edges.toArray(), fits).map((edges) => ({ nodes, edges }));
  });
}

function bruteForce({ match, unless, deletes, at }, graph, position, banned) {
  return morphisms(match, graph, []).filter(({ nodes, edges }) => {
    const dangles = (end) => end.node === nodes[0] && !(deletes === "blackhole" && end.name === "Main");
    if (deletes && graph.edges.toArray().some((edge) => !edges.includes(edge) && [edge.from, edge.to].some(dangles)))
      return false;
    if (unless.some((pattern) => morphisms(pattern, graph, nodes).length > 0)) return false;
    if (nodes.some((node) => banned.includes(node))) return false;
    if (!at) return nodes.some((node) => position.includes(node));
    return nodes.every((node, i) => position.includes(node) === at.some((j) => j % nodes.length === i));
  });
}

test("finds exactly the matches that brute force finds", () => {
  let matched = 0;
  fc.assert(
    fc.property(graphs, rules, (drawn, spec) => {
      const end = (i, name) => ({ node: i % drawn.nodes.length, port: name });
      const graph = graphOf({
        nodes: drawn.nodes.map((node, id) => ({ ...node, id })),
        edges: drawn.edges.map((e) => ({ type: e.type, from: end(e.from, e.fromPort), to: end(e.to, e.toPort) })),
      });
      const nodes = graph.nodes.toArray();
      const [listed, banned] = [drawn.position.listed, drawn.banned].map((list) =>
        list.map((i) => nodes[i % nodes.length]),
      );
      graph.locate("position", new Region(drawn.position.inverted, Region.of(listed).listed));
      graph.locate("banned", Region.of(banned));
      const position = nodes.filter((node) => listed.includes(node) !== drawn.position.inverted);
      const matcher = new Matcher(
        scriptOf(ruleText(spec)).rule("r"),
        graph,
        new FormulaCompiler(Math.random),
        new Budget(1e6),
      );
      const key = (slots) =>
        slots
          .slice(0, spec.match.nodes.length + spec.match.edges.length)
          .map(({ id }) => id)
          .join();
      const found = [];
      matcher.some([], ({ slots }) => found.push(key(slots)) < 0);
      const first = matcher.first([], 0);
      expect(first && key(first.slots)).toBe(found[0]);
      expect(found.sort()).toEqual(
        bruteForce(spec, graph, position, banned)
          .map((m) => key([...m.nodes, ...m.edges]))
          .sort(),
      );
      if (found.length > 0) matched++;
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 4000) },
  );
  expect(matched).toBeGreaterThan(300);
});

test("a search that goes on from the last match still finds those before it", () => {
  const nodes = Array.from({ length: 2000 }, (_, id) => ({ id, type: "X", n: id, lit: id === 1500 ? 1 : 0 }));
  const graph = graphOf({ nodes, edges: nodes.slice(1).map(({ id }) => ({ from: id, to: id - 1 })) });
  const spread = "rule r { match a: X { lit > 0 }, b: X { lit < 1 }, a -- b set b.lit = 1 } repeat(r)";
  expect(new Session(graph).run(scriptOf(spread).main)).toBe(true);
  expect(graph.find("X", "lit", 1)).toHaveLength(2000);
});

test("goes round a hub, and looks equal attributes up", () => {
  const leaves = Array.from({ length: 3000 }, (_, n) => ({ id: n, type: "Leaf", n }));
  const graph = graphOf({
    nodes: [...leaves, { id: "hub", type: "Hub", wanted: 2998 }],
    edges: leaves.map(({ id }) => ({ from: "hub", to: id })),
  });
  const rule = scriptOf("rule r { match h: Hub { wanted == $n }, l: Leaf { n == $n + 1 }, h -- l }").rule("r");
  const match = new Matcher(rule, graph, new FormulaCompiler(Math.random), new Budget(1e6)).first([], 0);
  expect([match.slots[1].key, match.tries]).toEqual([2999, 3]);
});

test("the largest rules, side by side, fit on the call stack", () => {
  const slots = Array.from({ length: 299 }, (_, i) => i);
  const nodes = [...slots, ...slots].map((n, id) => ({ id, type: "X", n, side: id < 299 ? 0 : 1 }));
  const parts = slots.map((i) => `v${i}: X { n == ${i}, side == $side }`);
  const script = scriptOf(`rule r($side) { match ${parts.join(", ")} } one(r(0) || r(1))`);
  expect(new Session(graphOf({ nodes })).run(script.main)).toBe(true);
});
