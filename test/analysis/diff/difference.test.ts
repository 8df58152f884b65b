import fc from "fast-check";
import { expect, test } from "vitest";
import { diffOf } from "../../support/diff.js";
import { fixed } from "../../support/findings.js";
import { NaiveState } from "../../support/model/naive-state.js";
import { textOf } from "../../support/model/world-text.js";
import { ACTIONS, FAMILY, worlds } from "../../support/model/worlds.js";
import { changingPolicy } from "../../support/untidy-policies.js";

const EDITED = ["inclusions", "actionGroups", "resourceGroups", "assignments", "whens", "grants"];

/** A policy, and one that loses a few of its statements and gains a few of another's. */
const versions = fc
  .tuple(worlds, worlds, fc.infiniteStream(fc.noBias(fc.nat(5))))
  .map(([{ policy }, { policy: other }, dice]) => {
    const rarely = () => dice.next().value === 0;
    const mixed = (list: string) => [list, [...policy[list].filter(() => !rarely()), ...other[list].filter(rarely)]];
    const obligations = policy.obligations
      .filter(() => !rarely())
      .map((each) => (rarely() ? { ...each, categories: ["c1"] } : each));
    return [policy, { ...policy, ...Object.fromEntries(EDITED.map(mixed)), obligations }];
  });

/** Names that only one version has, which the other decides by their patterns. */
const EXTRAS = [
  { principal: "s-25", resource: "d/13*" },
  { principal: "s-1*", resource: "d/134" },
];

function evaluate(policy, { principal, resource }) {
  const state = new NaiveState(policy);
  state.principals.add(principal);
  state.resources.add(resource);
  return { state, text: `${textOf(policy)}principal "${principal}"\nresource "${resource}"` };
}

function relationsOf(state: NaiveState, principals: string[], resources: string[]) {
  const found = { grant: [], deny: [], undetermined: [], obligations: [] } as Record<string, string[]>;
  const inUse = (name: string) => (name === FAMILY ? [...state.categories].filter((each) => /^f\//.test(each)) : name);
  for (const who of principals) {
    for (const action of ACTIONS) {
      for (const resource of resources)
        found[state.decide(who, { action, resource })]?.push(`${who},${action},${resource}`);
    }
    for (const { name, categories } of state.policy.obligations) {
      const isBound = categories.flatMap(inUse).some((each) => state.isMember(who, each, "obligations"));
      if (isBound) found.obligations?.push(`${who},${name}`);
    }
  }
  return found;
}

test("diff is the difference of two naive evaluations", { timeout: 120_000 }, async () => {
  let differing = 0;
  const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 80);
  const property = fc.asyncProperty(versions, fc.boolean(), async (policies, renames) => {
    const [old, now] = policies.map((policy, at) => evaluate(policy, EXTRAS[at]));
    const union = (kind: string) => [...new Set([...old.state[kind], ...now.state[kind]])];
    const [before, after] = [old, now].map(({ state }) => relationsOf(state, union("principals"), union("resources")));
    const only = (some: string[], others: string[]) => some.filter((each) => !others.includes(each)).sort();
    const expected = (name: string) => [only(after[name], before[name]), only(before[name], after[name])];
    const { json } = await diffOf(old.text, renames ? now.text.replace(/\bc([12])\b/g, "k$1") : now.text);
    const actual = ({ gained, lost }) => [gained, lost].map((list) => list.map(String).sort());
    expect([json, json.denials, json.obligations].map(actual)).toEqual(["grant", "deny", "obligations"].map(expected));
    if (json.gained.length + json.lost.length > 0) differing++;
  });
  await fc.assert(property, { numRuns });
  expect(differing).toBeGreaterThan(numRuns / 4);
});

test("a random policy with its categories renamed and its statements reversed is no difference", async () => {
  const property = fc.asyncProperty(worlds, async ({ policy, text }) => {
    const reversed = [...EDITED, "schemes", "obligations", "claims"].map((list) => [list, policy[list].toReversed()]);
    const now = textOf({ ...policy, ...Object.fromEntries(reversed) }).replace(/\bc(\d)\b/g, "k$1");
    expect((await diffOf(text, now.replaceAll("$w", "$who"))).text()).toMatch(/\nno difference\n$/);
  });
  await fc.assert(property, { numRuns: 50 });
});

test("what `check --fix` removes is no difference, whatever the rules", { timeout: 600_000 }, async () => {
  const rules = `
never n: e2($x, _) where $x in c1 unless earlier(e3($x, _) within 1 day in week)
calendar week { zone "UTC" }
obligation open: anyone must edit log after e0($x, _) unless e1($x, _) within 2h
on violated open { assign $x to c2 for 1h }
`;
  const property = fc.asyncProperty(changingPolicy, async (text) => {
    expect((await diffOf(text + rules, fixed(text + rules))).text()).toBe("no difference\n");
  });
  await fc.assert(property, { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 30) });
});
