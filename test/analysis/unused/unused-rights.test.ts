import fc from "fast-check";
import { expect, test } from "vitest";
import { editedFiles } from "../../../src/analysis/checks/fix/fixes.js";
import { unusedRights } from "../../../src/analysis/unused/unused-rights.js";
import { Usage } from "../../../src/analysis/unused/usage.js";
import { fromManifests } from "../../support/clusters.js";
import { NaiveState, under } from "../../support/model/naive-state.js";
import { textOf } from "../../support/model/world-text.js";
import { FAMILY, worlds } from "../../support/model/worlds.js";
import { started } from "../../support/simulation.js";

const OPTIONS = { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 60) };

function unusedIn(text: string, events) {
  const usage = new Usage();
  const decisions = [];
  const { simulation, feed } = started(text, {
    observe(occurrence, state) {
      decisions.push(occurrence.decision);
      if (occurrence.decision === "grant") usage.add(occurrence, state);
    },
  });
  feed(events);
  const { policy } = simulation.state;
  const rights = unusedRights(policy, usage, simulation.state);
  const spelt = (items) => items.map(({ names }) => names.join(" "));
  const fixed = editedFiles(rights.removals, policy.files)[0]?.text ?? text;
  return { ...rights, permits: spelt(rights.permits), assignments: spelt(rights.assignments), fixed, decisions };
}

const eventsOf = (...lines: string[]) =>
  lines.map((line, time) => {
    const [subject, action, resource, ...groups] = line.split(" ");
    return { time, subject, action, resource, groups };
  });

test("lists the widest first, keeps a principal declared, and shows how little of a wide permit was used", () => {
  const text = `action open, shut
resource gate, "door/*"
category porter, guard
principal uma in porter, guard
principal vic in guard
permit porter to [open, shut] [gate, "door/*"]
permit guard to shut gate
`;
  const { permits, assignments, wide, fixed } = unusedIn(
    text,
    eventsOf("uma open door/1", "uma open door/1", "vic open gate"),
  );
  expect(permits).toEqual(["porter shut door/*", "guard shut gate", "porter open gate", "porter shut gate"]);
  expect(assignments).toEqual(["uma guard", "vic guard"]);
  expect(wide).toMatchObject([
    { names: ["porter", "open", "door/*"], use: { events: 2, resources: new Set(["door/1"]) } },
  ]);
  expect(fixed.split("\n").slice(3)).toEqual([
    "principal uma in porter",
    "principal vic",
    'permit porter to open "door/*"',
    "",
  ]);
});

test.each([
  "forbid top to open gate",
  "category low in side\nban low to shut gate",
  "obligation o: top must open gate",
  "event e = $who open _ where $who in top",
  "event e($who) = $who shut _\nnever n: e($who) unless $who in top",
  "event e = _ shut _\non e { forbid top to shut gate }",
  "assert only top can shut gate",
])("never lists an assignment that matters to: %s", (rule) => {
  const text =
    "action open, shut\nresource gate\ncategory top, idle\ncategory side in top\nprincipal uma in side, idle\n";
  expect(unusedIn(text + rule, eventsOf("uma open gate")).assignments).toEqual(["uma idle"]);
});

test("a family's permit is used if any of its categories uses it, and a log's groups use permits", () => {
  const text = `action open, shut
resource "door/*"
category "key/\${n}", crew
category crew in "key/2"
principal "*"
principal uma in "key/1"
principal crew in crew
permit "key/\${n}" to [open, shut] "door/\${n}"`;
  const { permits, assignments, fixed } = unusedIn(text, eventsOf("wes open door/2 crew"));
  expect([permits, assignments]).toEqual([["key/${n} shut door/${n}"], ["uma key/1"]]);
  expect(fixed).toContain('permit "key/${n}" to open "door/${n}"');
});

test("on random policies that do not change, it lists what the definition says", () => {
  let listed = 0;
  fc.assert(
    fc.property(worlds, ({ policy: whole, events: all }) => {
      const policy = { ...whole, reactions: [], obligations: [], schemes: [], claims: [] };
      const events = all.map(({ time, subject, action, resource }) => ({ time, subject, action, resource }));
      const state = new NaiveState(policy);
      const granted = events.filter(
        (each) => each.subject && each.resource && state.decide(each.subject, each) === "grant",
      );
      const permitsFor = (event) =>
        state.grants.filter(
          (each) => each.kind === "permit" && state.covers(each, event) && state.isMember(event.subject, each.category),
        );
      const used = granted.flatMap(permitsFor);
      const permits = policy.grants.filter(
        (each) => each.kind === "permit" && each.category !== FAMILY && !used.includes(each),
      );
      const denies = (category) =>
        state.grants.some((each) =>
          each.kind === "ban"
            ? state.included(each.category, category)
            : each.kind === "forbid" && state.included(category, each.category),
        );
      const assignments = policy.assignments.filter(
        ([who, category]) =>
          !denies(category) &&
          !granted.some(
            (event) =>
              under(event.subject, who) && permitsFor(event).some((each) => state.included(category, each.category)),
          ),
      );
      const found = unusedIn(textOf(policy), events);
      expect(new Set(found.permits.filter((each) => !each.startsWith(FAMILY)))).toEqual(
        new Set(permits.map(({ category, action, resource }) => `${category} ${action} ${resource}`)),
      );
      // A ban of a family also keeps those who are above its categories to come.
      if (policy.grants.some(({ kind, category }) => kind === "ban" && category === FAMILY)) return;
      expect(new Set(found.assignments)).toEqual(new Set(assignments.map((each) => each.join(" "))));
      listed += found.assignments.length;
    }),
    OPTIONS,
  );
  expect(listed).toBeGreaterThan(20);
});

test("on random policies that events change, the fix keeps every decision and leaves nothing unused", () => {
  fc.assert(
    fc.property(worlds, ({ text, events }) => {
      const before = unusedIn(text, events);
      const after = unusedIn(before.fixed, events);
      expect(after.decisions).toEqual(before.decisions);
      expect([after.permits, after.assignments]).toEqual([[], []]);
    }),
    OPTIONS,
  );
});

test("a cluster's idle group leaves its binding, and who stands for a group stays, so that assertions still see it", () => {
  const head = { apiVersion: "rbac.authorization.k8s.io/v1", metadata: { name: "r" } };
  const subjects = ["day", "night", "system:serviceaccounts"].map((name) => ({ kind: "Group", name }));
  const { text } = fromManifests([
    { ...head, kind: "ClusterRole", rules: [{ apiGroups: [""], resources: ["pods"], verbs: ["get"] }] },
    { ...head, kind: "ClusterRoleBinding", roleRef: { kind: "ClusterRole", name: "r" }, subjects },
  ]);
  const events = eventsOf("uma get pods group:day", "system:serviceaccount:a:b get pods", "vic list pods group:night");
  const { permits, assignments, fixed, decisions } = unusedIn(text, events);
  expect([permits, assignments]).toEqual([[], ["group:night ClusterRoleBinding r"]]);
  expect(fixed).toBe(text.replace('"group:day", "group:night", ', '"group:day", '));
  expect(unusedIn(fixed, events).decisions).toEqual(decisions);
});
