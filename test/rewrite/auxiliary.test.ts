import fc from "fast-check";
import { expect, test } from "vitest";
import { PolicyGraph } from "../../src/analysis/graph/policy-graph.js";
import { obligedCategories } from "../../src/analysis/listing.js";
import { standardScript } from "../../src/rewrite/scripts.js";
import { Session } from "../../src/rewrite/session.js";
import { policyFrom } from "../support/policy.js";
import { resultsOf, sketch } from "../support/rewriting.js";
import { NAMES, smallPolicies, standIn } from "../support/small-policies.js";

const { P, C, A, R } = NAMES;
const ent = (node) => node.get("ent");

/** As docs/policy-graph.md says to read a closed graph. */
function readOff(principal) {
  const direct = principal.edges("PC").flatMap((edge) => (edge.get("aux") ? [] : edge.to.node));
  const requests = (signs) =>
    direct
      .flatMap((category) => category.edges("CPr"))
      .filter((edge) => signs.includes(edge.get("auth")))
      .flatMap(({ to: { node } }) =>
        node.neighbours("PrA").flatMap((a) => node.neighbours("PrR").map((r) => `${ent(a)} ${ent(r)}`)),
      );
  const [permitted, denied] = [requests("A"), requests("BF")];
  return {
    decide: (request) => (denied.includes(request) ? "deny" : permitted.includes(request) ? "grant" : "undetermined"),
    obligations: new Set(direct.flatMap((category) => category.neighbours("CO").map(ent))),
    categories: new Set(principal.neighbours("PC").map(ent)),
  };
}

test("PAR, BAR, OPA and membership in the closed graph are the evaluator's", () => {
  const seen = new Set();
  fc.assert(
    fc.property(smallPolicies, (text) => {
      const { policy, state, decide } = policyFrom(text);
      const { graph } = new PolicyGraph(state);
      expect(new Session(graph).run(standardScript().strategy("closeAll"))).toBe(true);
      for (const p of P) {
        const closed = readOff(graph.find("P", "ent", p)[0]);
        const isIn = (categories, order) =>
          state.membership.members(categories, order).includes(state.names("principal").locate(standIn(p)));
        const decisions = A.flatMap((a) => R.map((r) => decide(standIn(p), standIn(a), standIn(r))));
        expect(A.flatMap((a) => R.map((r) => closed.decide(`${a} ${r}`)))).toEqual(decisions);
        const owed = policy.obligations.filter((obligation) => isIn(obligedCategories(state, obligation), "obl"));
        expect(closed.obligations).toEqual(new Set(owed.map(({ name }) => name)));
        expect(closed.categories).toEqual(new Set(C.filter((c) => isIn([state.categories.find(c)], "auth"))));
        for (const decision of decisions) seen.add(decision);
      }
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 120) },
  );
  expect(seen.size).toBe(3);
});

test("an event is an instance of every scheme above its own", () => {
  const [result] = resultsOf(
    "closeSchemes",
    sketch("e:E fire:G incident:G any:G drill:G e-fire:EG fire.Out-incident.In incident.Out-any.In drill.Out-any.In"),
  );
  expect(result.edges.filter((edge) => edge.endsWith(":EG"))).toEqual(["e-fire:EG", "e-incident:EG", "e-any:EG"]);
});
