import fc from "fast-check";
import { expect, test } from "vitest";
import { checkPolicy } from "../../../../src/analysis/checks/check.js";
import { edited } from "../../../../src/analysis/checks/fix/fixes.js";
import { decide } from "../../../../src/analysis/decision.js";
import { obligedCategories } from "../../../../src/analysis/listing.js";
import type { PolicyState } from "../../../../src/analysis/state/policy-state.js";
import { graphEngine } from "../../../../src/simulate/graph-engine.js";
import { Simulation } from "../../../../src/simulate/simulation.js";
import { fixed } from "../../../support/findings.js";
import { compiled, policyFrom } from "../../../support/policy.js";
import { changingPolicy, staticPolicy } from "../../../support/untidy-policies.js";

const RUNS = { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 60) };

const policy = fc.oneof(staticPolicy, changingPolicy, changingPolicy);
const history = fc.array(
  fc.record({
    subject: fc.constantFrom("ann", "bob", "bot/1"),
    action: fc.constantFrom("read", "edit"),
    resource: fc.constantFrom("1", "2", "log"),
  }),
  { minLength: 2, maxLength: 5 },
);

/** The entities, PAR, BAR and OPA. */
function relationsOf(state: PolicyState) {
  const { principals, actions, resources } = state;
  const facts = state.categories.ids().map((id) => state.categories.name(id));
  for (const p of principals.names.ids()) {
    const who = principals.names.name(p);
    for (const a of actions.names.ids()) {
      for (const r of resources.names.ids()) {
        facts.push(`${who} ${actions.names.name(a)} ${resources.names.name(r)} ${decide(state, p, a, r)}`);
      }
    }
    for (const obligation of state.policy.obligations) {
      const held = obligedCategories(state, obligation).some((id) => state.membership.standing(p).obl.has(id));
      facts.push(`${who} ${obligation.name} ${held}`);
    }
  }
  return facts.sort().join("\n");
}

/** The relations at the start and after each event, and each event's schemes with their bindings. */
function meaningOf(text: string, events: { subject: string; action: string; resource: string }[]) {
  const { policy } = policyFrom(text);
  const meaning: string[] = [];
  const simulation = new Simulation(policy, {
    clock: { kind: "seconds", read: () => undefined },
    engine: graphEngine({ tracker: "monitor", strategies: new Map() }),
    keeps: "totals",
    observe({ instances }, state) {
      const schemes = instances.map(({ scheme, values }) => `${policy.schemes[scheme]?.name} ${values}`);
      meaning.push(relationsOf(state), [...new Set(schemes)].sort().join());
    },
  });
  for (const [at, event] of events.entries()) simulation.feed({ ...event, number: at + 1, time: at, values: [] });
  return [...meaning, relationsOf(simulation.state)];
}

const spareEdges = (text: string) =>
  checkPolicy(compiled(text)).filter(({ code }) => code === "redundant" || code === "duplicate");
const comments = (text: string) => text.match(/inside|after$/gm)?.sort();

test("a fixed policy means the same through any history, keeps its comments and has nothing left to fix", () => {
  fc.assert(
    fc.property(policy, history, (text, events) => {
      const after = fixed(text);
      expect(meaningOf(after, events)).toEqual(meaningOf(text, events));
      expect(comments(after)).toEqual(comments(text));
      expect(spareEdges(after).map(({ message }) => message)).toEqual([]);
    }),
    RUNS,
  );
});

test("the fix of any one finding keeps the meaning too", () => {
  fc.assert(
    fc.property(policy, history, fc.nat(), (text, events, pick) => {
      const findings = spareEdges(text);
      fc.pre(findings.length > 0);
      const after = edited(text, findings[pick % findings.length]?.fix?.edits ?? []);
      expect(after).not.toBe(text);
      expect(meaningOf(after, events)).toEqual(meaningOf(text, events));
    }),
    RUNS,
  );
});

test("an assignment goes with the redundant ban that it carried", () => {
  const head = "action read\nresource rec\ncategory top\ncategory low in top\n";
  expect(fixed(`${head}principal ann in low, top\nban [low, top] to read rec`)).toBe(
    `${head}principal ann in low\nban low to read rec`,
  );
});
