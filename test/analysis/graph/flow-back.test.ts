import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PolicyGraph } from "../../../src/analysis/graph/policy-graph.js";
import { endsOf } from "../../../src/analysis/graph/typing.js";
import { Relations } from "../../../src/analysis/relations.js";
import { rewrittenWorlds } from "../../support/model/rewrites.js";
import { simulated } from "../../support/simulation.js";

const ent = (node) => node.get("ent");

/** All that a graph says of the policy, each thing once. */
function said(graph): string[] {
  const entities = ["P", "C", "A", "R"].flatMap((type) => graph.index(type).nodes.toArray());
  const facts = graph.edges.toArray().flatMap((edge) => {
    const [from, to] = endsOf(edge, edge.type);
    const link = `${edge.type} ${ent(from)} ${ent(to)}`;
    if (edge.type === "CC") return ["auth", "obl"].flatMap((order) => (edge.get(order) ? `${link} ${order}` : []));
    if (edge.type !== "CPr") return ["PC", "CO", "AA", "RR"].includes(edge.type) ? link : [];
    return `${edge.get("auth")} ${ent(from)} ${ent(to.neighbours("PrA")[0])} ${ent(to.neighbours("PrR")[0])} ${ent(to)}`;
  });
  return [...new Set([...entities.map((node) => `${node.type} ${ent(node)}`), ...facts])].sort();
}

/** What each node stands for. */
const meanings = ({ graph, ids, requests }) =>
  graph.nodes.toArray().map((node) => [node.key, ent(node), ids.get(node), requests.get(node)]);

test("after users' rules, the graph and the evaluator's state say the same, and so does a saved graph", () => {
  let changes = 0;
  fc.assert(
    fc.property(rewrittenWorlds, ({ text, events, rules }) => {
      const { simulation } = simulated(text, events, { rules, tracker: "rewrite" });
      expect(said(simulation.engine.graph.graph)).toEqual(said(new PolicyGraph(simulation.state).graph));
      const view = simulation.engine.graph;
      const loaded = new PolicyGraph(simulation.state, JSON.parse(JSON.stringify(view.save())));
      expect(meanings(loaded)).toEqual(meanings(view));
      changes += Number(simulation.records.changes.some((change) => change.text.startsWith("run")));
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 80) },
  );
  expect(changes).toBeGreaterThan(15);
});

const WARD = `
use "rules.strat"
action read, sign, go
resource chart, form
category east, west
principal ann in east
principal bob in west
permit east to read chart
obligation o: east must sign form after moved
event moved = _ go _
on moved { run change }`;

function after(rule: string, tracker) {
  const events = [1, 2].map((time) => ({
    time,
    subject: "ann",
    action: time === 2 ? "go" : "read",
    resource: "chart",
  }));
  return simulated(WARD, events, { rules: `rule change { ${rule} }`, tracker });
}

describe.each(["monitor", "rewrite"])("with the %s engine", (tracker) => {
  test.each([
    ['match c: C { ent == "east" } add p: P { ent = "cy" }, p -- c { type = "PC" }', "ann read chart, cy read chart"],
    ['match p: P { ent == "ann" } delete p blackhole p', ""],
    ['match p: P { ent == "ann" } set p.ent = "anna"', "anna read chart"],
    ['match r: R { ent == "chart" } set r.ent = "file"', "ann read file"],
    ['match p: P { ent == "ann" }, q: P { ent == "bob" } delete p bridge p.Main -> q.Main', "bob read chart"],
    ['match c: C { ent == "east" }, d: C delete c bridge c.Main -> d.Main', "ann read chart, bob read chart"],
    ['match c: C, x: Pr, grant: c -- x set grant.auth = "F"', ""],
    ['match p: P { ent == "ann" } set p.ent = "b*", p.pattern = true', "b* read chart, bob read chart"],
  ])("PAR follows `%s`", (rule, expected) => {
    const { simulation, report } = after(rule, tracker);
    expect([...new Relations(simulation.state).rows("PAR")].map((row) => row.join(" ")).join(", ")).toBe(expected);
    expect(
      report.duties.map(({ holder }) => holder),
      "ann was a member before",
    ).toContain("ann");
  });

  test.each([
    ['match p: P, r: R add p -- r { type = "PC" }', "a `PC` edge joins P `ann` and R `chart`"],
    ["match p: P, c: C add p -- c", "has no type"],
    ["add n: Ward", "`Ward` is not a type of node"],
    ["add p: P", "has no `ent`"],
    ['match p: P { ent == "ann" } set p.ent = "bob"', "there are now two of P `bob`"],
    ['match c: C, x: Pr, grant: c -- x set grant.auth = "yes"', "needs an `auth`"],
    ['match r: R { ent == "chart" } delete r blackhole r', "needs one action and one resource"],
    ['match a: A { ent == "sign" } set a.ent = "seal"', "it changed the action or the resource of O `o`"],
    ["match o: O delete o blackhole o", "it deleted O `o`"],
    ["match o: O set o.within = 5", "it changed the `within` of O `o`"],
  ])("`%s` stops the run", (rule, fault) => {
    expect(() => after(rule, tracker)).toThrow("rule `change` left an ill-typed policy graph at event 2: ");
    expect(() => after(rule, tracker)).toThrow(fault);
  });
});
