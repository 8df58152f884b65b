import fc from "fast-check";
import { expect, test } from "vitest";
import { PolicyGraph } from "../../src/analysis/graph/policy-graph.js";
import { obligedCategories } from "../../src/analysis/listing.js";
import { Session } from "../../src/rewrite/session.js";
import { policyFrom } from "../support/policy.js";
import { scriptOf } from "../support/rewriting.js";
import { NAMES, smallPolicies, standIn } from "../support/small-policies.js";

const { P, A, R } = NAMES;

function after(script: string, text: string) {
  const compiled = policyFrom(text);
  const { graph } = new PolicyGraph(compiled.state);
  expect(new Session(graph).run(scriptOf(script).main)).toBe(true);
  const named = (attribute, value, type?) =>
    graph.nodes
      .toArray()
      .filter((node) => node.get(attribute) === value && (type === undefined || node.type === type))
      .map((node) => node.get("ent"))
      .sort();
  return { ...compiled, graph, named };
}

const distinct = (names) => [...new Set(names)].sort();
const perhaps = (names) => fc.option(fc.constantFrom(...names), { nil: undefined, freq: 2 });
const asking = (asked) =>
  Object.entries(asked).flatMap(([type, name]) => (name ? `one(ask("${type}", "${name}")); ` : []));

test.each([
  ["whoIsGranted", "grant"],
  ["whoIsDenied", "deny"],
])("%s marks the evaluator's answer, and paths of stated edges that alone give it", (query, decision) => {
  let answered = 0;
  const questions = fc.record({ P: perhaps(P), A: perhaps(A), R: perhaps(R) });
  fc.assert(
    fc.property(smallPolicies, questions, (text, asked) => {
      const { decide, named, graph } = after(`${asking(asked).join("")}#${query}#`, text);
      const [ps, as, rs] = (["P", "A", "R"] as const).map((type) => (asked[type] ? [asked[type]] : NAMES[type]));
      const triples = ps
        .flatMap((p) => as.flatMap((a) => rs.map((r) => [p, a, r])))
        .filter((triple) => decide(...triple.map(standIn)) === decision);
      ["P", "A", "R"].forEach((type, i) => {
        expect(named("viewMark", "answer", type)).toEqual(distinct(triples.map((triple) => triple[i])));
      });
      answered += Math.min(triples.length, 1);

      for (const edge of graph.edges) if (edge.get("aux") || !edge.get("viewMark")) graph.remove(edge);
      for (const element of [...graph.nodes, ...graph.edges]) graph.set(element, "viewMark", undefined);
      new Session(graph).run(scriptOf(`#${query}#`).main);
      for (const [p] of triples) expect(named("viewMark", "answer", "P")).toContain(p);
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 70) },
  );
  expect(answered).toBeGreaterThan(10);
});

test("whoIsObliged marks the evaluator's OPA", () => {
  fc.assert(
    fc.property(smallPolicies, fc.constantFrom(...P), (text, p) => {
      const { policy, state, named } = after(`one(ask("P", "${p}")); #whoIsObliged#`, text);
      const { obl } = state.membership.standing(state.principals.names.locate(standIn(p)));
      const owed = policy.obligations.filter((each) => obligedCategories(state, each).some((c) => obl.has(c)));
      expect(named("viewMark", "answer", "O")).toEqual(owed.map(({ name }) => name));
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 70) },
  );
});

test("paint colours the principals that a grant reaches, or an obligation, or both", () => {
  const seen = new Set();
  fc.assert(
    fc.property(smallPolicies, (text) => {
      const { graph } = after("#paint#; #closeAll#", text);
      for (const principal of graph.index("P").nodes) {
        const direct = principal.edges("PC").filter((edge) => edge.get("aux") !== true);
        const has = (type) => direct.some(({ to }) => to.node.edges(type).length > 0);
        const colour = has("CPr") ? (has("CO") ? "green" : "yellow") : has("CO") ? "blue" : undefined;
        expect(principal.get("viewColor")).toBe(colour);
        seen.add(colour);
      }
    }),
    { numRuns: 80 },
  );
  expect(seen.size).toBe(4);
});

const CLINIC = `
action read, sign, shred
resource chart, form
category staff, visitor
category doctor in staff
principal ann in doctor
principal vic in visitor
permit staff to read chart
ban visitor to shred chart
event opened = _ read chart
event closed = _ shred chart
obligation o: doctor must sign form after opened before closed`;

test("paint colours the edges by their role", () => {
  const { graph } = after("#paint#", CLINIC);
  const looks = graph.edges.toArray().map((edge) => {
    return edge.type === "CPr" || edge.type === "OG"
      ? `${edge.get("auth") ?? edge.get("ge")} ${edge.get("viewColor")}`
      : edge.get("viewColor");
  });
  expect(distinct(looks)).toEqual(["A green", "B red", "f red", "grey", "i green"]);
});

test("a view hides what is outside it, and the next one shows it again", () => {
  const shown = (script) => after(script, CLINIC).named("viewHidden", undefined);
  expect(shown("#showPermissions#; #showObligations#")).toEqual(
    ["(sign, form)", "ann", "closed", "doctor", "form", "o", "opened", "sign"].sort(),
  );
  expect(shown('one(ask("P", "ann")); #whoIsGranted#; #showAnswer#')).toEqual(
    ["(read, chart)", "ann", "chart", "doctor", "read", "staff"].sort(),
  );
  expect(shown('#showPermissions#; repeat(one(hideType("P")))')).not.toContain("ann");
});
