import fc from "fast-check";
import { expect, test } from "vitest";
import { historyRows } from "../../../src/analysis/graph/history-rows.js";
import { graphFindings } from "../../../src/analysis/graph/well-formed.js";
import { dutyRows } from "../../../src/analysis/relations.js";
import { dutyCells } from "../../../src/simulate/history-relations.js";
import { worlds } from "../../support/model/worlds.js";
import { graphOf, sketch } from "../../support/rewriting.js";
import { inOrder, simulated } from "../../support/simulation.js";

const REQUEST = "a:A r:R x:Pr x-a:PrA x-r:PrR";

test.each([
  ["n:Thing", {}, "ill-typed: `Thing` is not a type of node"],
  ["p:P q:P", { q: { ent: "p" } }, "ill-typed: there are two of P `p`"],
  ["p:P a:A p-a:PC", {}, "ill-typed: a `PC` edge joins P `p` and A `a`"],
  ["c:C d:C c.Out-d.In:CC", {}, "needs `auth` or `obl` to be true"],
  [`${REQUEST} c:C c-x:CPr`, {}, "needs an `auth`"],
  ["a:A x:Pr x-a:PrA", {}, "Pr `x` has `PrR` edges to 0 R nodes, and needs exactly one"],
  ["o:O", {}, "O `o` has `OPr` edges to 0 Pr nodes"],
  [`${REQUEST} o:O g:G o-x:OPr o-g:OG`, {}, "needs one of i, f, cancel, pause, resume, past as its `ge`"],
  [
    `${REQUEST} o:O g:G h:G o-x:OPr o-g:OG o-h:OG`,
    { "o-g:OG": { ge: "i" }, "o-h:OG": { ge: "i" } },
    'with the role "i" to 2 G nodes, and may have at most one',
  ],
  ["d:D", {}, "D `d` has `DPr` edges to 0 Pr nodes"],
  [`${REQUEST} d:D d-x:DPr`, { d: { state: "Violated" } }, "as its `state`, and has `Violated`"],
  [`${REQUEST} o:O o-x:OPr`, { o: { holders: "all" } }, "needs one of each, self, any, anyone as its `holders`"],
  [
    "c:C d:C c.Out-d.In:CC",
    { "c.Out-d.In:CC": { auth: true, target: "c" } },
    "runs to C `d`, but its `target` is the other end",
  ],
  ["e:E f:E", { e: { now: true }, f: { now: true } }, "only one event may be `now`"],
  ["e:E f:E e.Out-f.In:EE f.Out-e.In:EE", {}, "comes after itself"],
  ["e:E f:E g:E e.Out-g.In:EE f.Out-g.In:EE", {}, "E `g` follows two events"],
  ["p:P c:C p-c:PC c-p:PC", {}, "duplicate: the `PC` edge between P `p` and C `c` is there twice"],
  [`${REQUEST} y:Pr y-a:PrA y-r:PrR`, {}, "duplicate: Pr `y` has the action and the resource of another"],
  ["e:E g:G h:G e-g:EG e-h:EG g.Out-h.In:GG", {}, "redundant: the `EG` edge between E `e` and G `h` is implied"],
])("%s", (text, attributes, finding) => {
  const found = graphFindings(graphOf(sketch(text, attributes))).map(({ code, message }) => `${code}: ${message}`);
  expect(found).toEqual([expect.stringContaining(finding)]);
});

test("an auxiliary edge is free, and a permit and a ban may join the same nodes", () => {
  const attributes = { "c-x:CPr": { auth: "A" }, "x-c:CPr": { auth: "B" }, "a-c:Note": { aux: true } };
  expect(graphFindings(graphOf(sketch(`${REQUEST} c:C c-x:CPr x-c:CPr a-c:Note`, attributes)))).toEqual([]);
});

test("the paths in the graph after a history give that history's relations", () => {
  fc.assert(
    fc.property(worlds, ({ text, events, now }) => {
      const { simulation, ET } = simulated(text, events, { now, keepsHistory: true });
      const { graph } = simulation.engine.graph;
      const count = graph.index("E").nodes.size;
      expect([...historyRows(graph, "ET")]).toEqual(ET);
      expect([...historyRows(graph, "EI")]).toHaveLength(Math.abs(count * (count - 1)) / 2);
      for (const name of ["DA", "FULFILLED", "PENDING", "VIOLATED", "CANCELLED", "LATE"]) {
        expect(inOrder(historyRows(graph, name))).toEqual(inOrder(dutyRows(name, dutyCells(simulation.ledger))));
      }
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 30) },
  );
});
