import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadScript, mainOf } from "../../src/rewrite/scripts.js";
import { Session } from "../../src/rewrite/session.js";
import { Source } from "../../src/source/source.js";
import { ROOT } from "../support/cli.js";
import { policyGraphOf } from "../support/pictures.js";
import { graphOf } from "../support/rewriting.js";
import { inOrder, simulated } from "../support/simulation.js";

const read = (name: string) => readFileSync(join(ROOT, "policies/paper", name), "utf8");
const script = loadScript(new Source("obligations.strat", read("obligations.strat")));

function dutiesAfter(graph, main?: string) {
  expect(new Session(graph).run(mainOf(script, "", main))).toBe(true);
  const eventOf = (duty, role) => duty.edges("DE").find((edge) => edge.get("ev") === role)?.to.node;
  return Array.from(graph.index("D").nodes, (duty) => ({
    ...Object.fromEntries(["obligation", "holder", "action", "resource", "state"].map((key) => [key, duty.get(key)])),
    openedBy: eventOf(duty, "i")?.get("number") ?? null,
    settledBy: eventOf(duty, "f")?.get("number") ?? null,
  }));
}

test("on the paper's graph, the first event opens the duty and the second fulfils it", () => {
  const graph = () => graphOf(JSON.parse(read("graph.json")));
  const duty = { holder: "C. Tuck", action: "Declare", resource: "Admin-log", openedBy: 1 };
  expect(graph().index("D").nodes.size).toBe(0);
  expect(dutiesAfter(graph(), "firstEvent")).toMatchObject([{ ...duty, state: "pending", settledBy: null }]);
  expect(dutiesAfter(graph())).toMatchObject([{ ...duty, state: "fulfilled", settledBy: 2 }]);
});

const one = (prefix, count) => fc.nat(count - 1).map((i) => `${prefix}${i}`);
const [principal, category, action, resource, scheme] = [
  one("p", 3),
  one("c", 4),
  one("a", 2),
  one("r", 2),
  one("g", 4),
];
const orAny = (name) => fc.oneof(fc.constant("_"), name);
const line = (words, ...parts) => fc.tuple(...parts).map((values) => words(...values));
const some = (each, maxLength) => fc.array(each, { minLength: 1, maxLength, size: "max" });
const clause = (word) =>
  fc.option(
    scheme.map((name) => ` ${word} ${name}`),
    { nil: "" },
  );
const ORDERS = fc.constantFrom("", "", " for permissions", " for obligations");

/** Policies with hierarchies of categories and of schemes, and nothing that the paper lacks. */
const policies = fc
  .tuple(
    some(
      line((p, c) => `principal ${p} in ${c}`, principal, category),
      5,
    ),
    some(
      line((c, d, order) => `category ${c} in ${d}${order}`, category, category, ORDERS),
      4,
    ),
    fc.tuple(
      ...[0, 1, 2, 3].map((i) =>
        line(
          (parent, ...places) => `event g${i}${parent < i ? ` in g${parent}` : ""} = ${places.join(" ")}`,
          ...[fc.nat(4), orAny(principal), orAny(action), orAny(resource)],
        ),
      ),
    ),
    some(
      line(
        (c, a, r, i, f) => `${c} must ${a} ${r}${i}${f}`,
        category,
        action,
        resource,
        clause("after"),
        clause("before"),
      ),
      3,
    ),
  )
  .map(([assignments, inclusions, schemes, obligations]) =>
    [
      "action a0, a1\nresource r0, r1\ncategory c0, c1, c2, c3\nprincipal p0, p1, p2",
      ...assignments,
      ...inclusions,
      ...schemes,
      ...obligations.map((text, i) => `obligation o${i}: ${text}`),
    ].join("\n"),
  );
const histories = fc
  .array(fc.record({ subject: one("p", 4), action, resource: one("r", 3) }), { maxLength: 10, size: "max" })
  .map((events) => events.map((event, time) => ({ ...event, time })));

test("the rules give the monitor's duties, on random policies with only the paper's features", () => {
  const states = new Set();
  fc.assert(
    fc.property(policies, histories, (text, events) => {
      const expected = simulated(text, events, { tracker: "monitor" }).report.duties.map(
        ({ obligation, holder, action, resource, state, openedBy, settledBy }) => ({
          obligation,
          holder,
          action,
          resource,
          state,
          openedBy,
          settledBy,
        }),
      );
      // A strategy that does nothing leaves the events in the graph, with no duty and none of them `now`.
      const { graph } = simulated(text, events, { strategy: "id" }).simulation.engine.graph;
      expect(graph.index("D").nodes.size).toBe(0);
      expect(inOrder(dutiesAfter(graph))).toEqual(inOrder(expected));
      expect(inOrder(dutiesAfter(graph)), "a second run starts again").toEqual(inOrder(expected));
      for (const { state } of expected) states.add(state);
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 60) },
  );
  expect(states.size).toBe(3);
});

test.each([
  'resource "r/*"',
  "action b in a",
  "event g($x) = $x a r\nobligation o: c must a r after g($self)",
  "event g = _ a r\nobligation o: c must a r after g within 1h",
  "obligation o: any c must a r",
])("they fail on what the paper lacks: %j", (more) => {
  const { graph } = policyGraphOf(`action a\nresource r\ncategory c\nprincipal p in c\n${more}`);
  expect(new Session(graph).run(script.main)).toBe(false);
});
