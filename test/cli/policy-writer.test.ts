import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import { graphFindings } from "../../src/analysis/graph/well-formed.js";
import { Relations, STATE_RELATIONS } from "../../src/analysis/relations.js";
import { policyText } from "../../src/cli/policy-writer.js";
import { tell } from "../../src/cli/streams.js";
import { CbacoError, loadPolicy } from "../../src/index.js";
import { graphJson } from "../../src/portgraph/graph-json.js";
import { Session } from "../../src/rewrite/session.js";
import { ROOT } from "../support/cli.js";
import { rewrittenWorlds } from "../support/model/rewrites.js";
import { ruleWorlds } from "../support/model/rule-worlds.js";
import { worlds } from "../support/model/worlds.js";
import { HOSTILE_POLICY, policyGraphOf } from "../support/pictures.js";
import { policyFrom } from "../support/policy.js";
import { graphOf, scriptOf } from "../support/rewriting.js";
import { inOrder, simulated } from "../support/simulation.js";

vi.mock("../../src/cli/streams.js", () => ({ tell: vi.fn() }));
beforeEach(() => void tell.mockClear());

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 40);
const warnings = () => tell.mock.calls.flatMap(([{ severity, message }]) => (severity === "warning" ? message : []));
const relationsOf = (state) => STATE_RELATIONS.map((name) => [name, inOrder(new Relations(state).rows(name))]);
const saved = (graph) => graphOf(graphJson(graph));

test("a policy that is written from its graph treats a history as the original does", () => {
  fc.assert(
    fc.property(fc.oneof(worlds, ruleWorlds), ({ text, events, now, zone }) => {
      const { graph, state } = policyGraphOf(text);
      const outcome = (policy) => {
        const { simulation, report } = simulated(policy, events, { now, zone, tracker: "monitor" });
        return {
          duties: inOrder(report.duties),
          accesses: report.accesses,
          breaches: report.breaches,
          relations: relationsOf(simulation.state),
        };
      };
      expect(outcome(policyText(graph, state.policy, undefined))).toEqual(outcome(text));
      expect(warnings()).toEqual([]);
    }),
    { numRuns },
  );
});

test("after users' rules and a history, the graph alone is well typed, and has the state's relations", () => {
  let compared = 0;
  fc.assert(
    fc.property(rewrittenWorlds, ({ text, events, rules }) => {
      tell.mockClear();
      const { simulation } = simulated(text, events, { rules, keepsHistory: true });
      const graph = saved(simulation.engine.graph.graph);
      expect(graphFindings(graph).filter(({ code }) => code === "ill-typed")).toEqual([]);
      const written = policyText(graph, undefined, undefined);
      // A scheme may name what a rule has deleted. That is an error, or for a pattern brings it back.
      if (warnings().some((warning) => !warning.includes("binds no category"))) return;
      const { state } = policyFrom(written);
      const kinds = ["principal", "action", "resource"];
      if (kinds.some((kind) => [...state.names(kind).ids()].length > [...simulation.state.names(kind).ids()].length))
        return;
      expect(relationsOf(state)).toEqual(relationsOf(simulation.state));
      compared++;
    }),
    { numRuns },
  );
  expect(compared).toBeGreaterThan(numRuns / 3);
});

const LAB = `action book, clean, log, free, halt, restart

calendar weekdays {
  open [mon, tue] "08:00" to "12:00"
}

event booked($who, $bench) = $who book $bench
event freed($bench) = _ free $bench
event halted = _ halt _
event restarted = _ restart _

obligation tidy: anyone except $who must clean $bench
  where result == ok
  after booked($who, $bench)
  unless freed($bench)
  within 2 days in weekdays
  paused from halted until restarted

never hoarding: booked($who, _)
  where count(booked($who, _) since restarted) > 3
  unless earlier(halted within 1h)
`;

test("the graph alone holds every clause of an obligation and of a `never`", () => {
  const graph = saved(policyGraphOf(LAB).graph);
  expect(policyText(graph, undefined, undefined)).toBe(LAB);
  const roles = (type) =>
    graph
      .index(type)
      .nodes.first()
      .edges(`${type}G`)
      .map((edge) => edge.get("ge"));
  expect([roles("O"), roles("N")]).toEqual([
    ["i", "cancel", "pause", "resume"],
    ["i", "past", "past", "past"],
  ]);
});

test("every name reads back as itself", () => {
  const text = `${HOSTILE_POLICY}resource "a\\*", "a*"\nprincipal any with type = "12", n = 1e21, "x y" = true`;
  const { graph } = policyGraphOf(text);
  const { graph: again } = policyGraphOf(policyText(saved(graph), undefined, undefined));
  expect(graphJson(again).nodes).toEqual(graphJson(graph).nodes);
});

test.each([
  [
    'match p: P, c: C { ent == "senior" }, link: p -- c delete link',
    "gives back what the graph lacks: `principal ann in senior`",
  ],
  ['match c: C { ent == "staff" } set c.ent = "crew"', "does not compile: category `staff` is not declared"],
  ['match c: C { ent == "desk/1" }, o: O, link: c -- o delete link', "what the graph lacks: `obligation p: desk/1`"],
  ['match c: C { ent == "desk/1" } set c.ent = "booth"', "no family gives what the graph has: `obligation p: booth`"],
  ['match c: C { ent == "staff" }, o: O, link: c -- o delete link', "O `o` binds no category, and so is left out"],
])("it warns where the policy cannot say what the graph does: %s", (rule, warning) => {
  const { graph, state } = policyGraphOf(`action a
    resource r
    category staff
    category senior when years > 9
    principal ann in staff with years = 10
    obligation o: staff must a r
    category "desk/\${n}"
    principal bo in "desk/1"
    event e($n) = _ a $n
    obligation p: "desk/\${n}" must a r after e($n)
    assert at most 3 in staff`);
  new Session(graph).run(scriptOf(`rule r { ${rule} } one(r)`).main);
  policyText(graph, state.policy, undefined);
  expect(warnings()).toEqual([expect.stringContaining(warning)]);
});

test("a `when` that takes in a pattern still leaves out a name under it", () => {
  const text = 'category known when not guest == true\nprincipal "*"\nprincipal visitor with guest = true';
  const { state } = policyFrom(policyText(saved(policyGraphOf(text).graph), undefined, undefined));
  expect([[...new Relations(state).rows("PCA")], warnings()]).toEqual([[["*", "known"]], []]);
});

test("a cluster's graph stays a policy about that cluster", () => {
  const text = `names kubernetes
    action get, "@web"
    resource secrets
    category ops
    principal kim in ops
    permit ops to get secrets
    forbid ops to "get@web" "secrets:root"`;
  const written = policyText(saved(policyGraphOf(text).graph), undefined, undefined);
  const ask = (resource) => loadPolicy({ text: written }).decide("kim", "get@web", resource);
  expect([ask("secrets:other"), ask("secrets:root"), warnings()]).toEqual(["grant", "deny", []]);
  expect(written).not.toContain(" in secrets");
});

test("an attribute cannot bring in a statement that the graph does not show", () => {
  for (const fields of [{ form: "_ _ _\nprincipal eve" }, { calendars: '["principal eve"]' }]) {
    const graph = graphOf({ nodes: [{ id: 1, type: "G", ent: "g", ...fields }] });
    expect(() => policyText(graph, undefined, undefined)).toThrow("G `g` holds a statement of its own");
  }
});

test("a graph from release 0.1.0 makes a policy, with a warning for each guess", () => {
  const json = readFileSync(join(ROOT, "test/released/fixtures/0.1.0/written/graph.json"), "utf8");
  expect(policyFrom(policyText(graphOf(JSON.parse(json)), undefined, undefined)).policy.obligations).not.toEqual([]);
  expect(new Set(warnings().map((warning) => warning.includes("no `arguments`")))).toEqual(new Set([true]));
});

test("a damaged policy graph is refused in plain words, or makes a policy", () => {
  const text = `${LAB}category crew\ncategory lead in crew when rank > 2\nprincipal zoe in crew\npermit crew to book "bench/*"`;
  const json = JSON.stringify(graphJson(policyGraphOf(text).graph));
  const names = [
    "type",
    "ent",
    "ge",
    "auth",
    "arguments",
    "within",
    "holders",
    "template",
    "when",
    "families",
    "pattern",
  ];
  const values = fc.constantFrom(null, true, 7, "", "i", "O", "Pr", "OG", '"', "[1]", "$x", "a*");
  const damage = fc.tuple(fc.constantFrom("nodes", "edges"), fc.nat(99), fc.constantFrom(...names, "drop"), values);
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) => {
      const graph = JSON.parse(json);
      for (const [list, at, name, value] of damages) {
        const element = graph[list][at % graph[list].length];
        if (name === "drop") graph.edges.splice(at % graph.edges.length, 1);
        else if (name in element) element[name] = value;
        else element.attributes = { ...element.attributes, [name]: value };
      }
      try {
        outcomes.add(typeof policyText(graphOf(graph), undefined, undefined));
      } catch (error) {
        expect(error).toBeInstanceOf(CbacoError);
        outcomes.add("refused");
      }
    }),
    { numRuns: 3 * numRuns },
  );
  expect(outcomes).toEqual(new Set(["string", "refused"]));
});
