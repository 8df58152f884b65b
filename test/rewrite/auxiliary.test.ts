import fc from "fast-check";
import { expect, test } from "vitest";
import { obligedCategories } from "../../src/analysis/listing.js";
import { standardScript } from "../../src/rewrite/scripts.js";
import { Session } from "../../src/rewrite/session.js";
import { policyFrom } from "../support/policy.js";
import { graphOf, resultsOf, sketch } from "../support/rewriting.js";

const names = (prefix, count) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
const [P, C, A, R] = [names("p", 3), names("c", 5), names("a", 3), names("r", 4)];
const some = (most, ...lists) =>
  fc.array(fc.tuple(...lists.map((list) => fc.constantFrom(...list))), { maxLength: most });
const SIGNS = { permit: "A", ban: "B", forbid: "F" };

/** The hierarchies may have cycles. */
const policies = fc.record({
  assignments: some(6, P, C),
  inclusions: some(7, C, C, ["", "", "for permissions", "for obligations"]),
  actionGroups: some(2, A, A),
  resourceGroups: some(3, R, R),
  grants: some(7, ["permit", "permit", "permit", "ban", "forbid"], C, A, R),
  obligations: some(3, C),
});

const textOf = (policy) =>
  [
    `principal ${P}\ncategory ${C}\naction ${A}\nresource ${R}`,
    ...policy.assignments.map(([p, c]) => `principal ${p} in ${c}`),
    ...policy.inclusions.map(([c, d, order]) => `category ${c} in ${d} ${order}`),
    ...policy.actionGroups.map(([a, group]) => `action ${a} in ${group}`),
    ...policy.resourceGroups.map(([r, group]) => `resource ${r} in ${group}`),
    ...policy.grants.map(([kind, c, a, r]) => `${kind} ${c} to ${a} ${r}`),
    ...policy.obligations.map(([c], i) => `obligation o${i}: ${c} must a0 r0`),
  ].join("\n");

function graphFor(policy) {
  const types = { P, C, A, R, Pr: names("x", policy.grants.length), O: names("o", policy.obligations.length) };
  const edge = (type, from, to, attributes = {}) => ({ type, from, to, attributes });
  return graphOf({
    nodes: Object.entries(types).flatMap(([type, ids]) => ids.map((id) => ({ id, type, ent: id }))),
    edges: [
      ...policy.assignments.map(([p, c]) => edge("PC", p, c)),
      ...policy.inclusions.map(([c, d, order]) =>
        edge(
          "CC",
          { node: c, port: "Out" },
          { node: d, port: "In" },
          { auth: order !== "for obligations", obl: order !== "for permissions" },
        ),
      ),
      ...policy.actionGroups.map(([a, group]) => edge("AA", a, group)),
      ...policy.resourceGroups.map(([r, group]) => edge("RR", r, group)),
      ...policy.grants.flatMap(([kind, c, a, r], i) => [
        edge("CPr", c, `x${i}`, { auth: SIGNS[kind] }),
        edge("PrA", `x${i}`, a),
        edge("PrR", `x${i}`, r),
      ]),
      ...policy.obligations.map(([c], i) => edge("CO", c, `o${i}`)),
    ],
  });
}

const ent = (node) => node.get("ent");

/** As docs/strategies.md says to read a closed graph. */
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
    fc.property(policies, (drawn) => {
      const { policy, state, decide } = policyFrom(textOf(drawn));
      const graph = graphFor(drawn);
      expect(new Session(graph).run(standardScript().strategy("closeAll"))).toBe(true);
      for (const p of P) {
        const closed = readOff(graph.find("P", "ent", p)[0]);
        const isIn = (categories, order) =>
          state.membership.members(categories, order).includes(state.names("principal").find(p));
        const decisions = A.flatMap((a) => R.map((r) => decide(p, a, r)));
        expect(A.flatMap((a) => R.map((r) => closed.decide(`${a} ${r}`)))).toEqual(decisions);
        const owed = policy.obligations.filter((obligation) => isIn(obligedCategories(state, obligation), "obl"));
        expect(closed.obligations).toEqual(new Set(owed.map(({ name }) => name)));
        expect(closed.categories).toEqual(new Set(C.filter((c) => isIn([state.categories.find(c)], "auth"))));
        for (const decision of decisions) seen.add(decision);
      }
    }),
    { numRuns: 300 },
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
