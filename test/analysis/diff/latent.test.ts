import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diffOf } from "../../support/diff.js";
import { editedWorlds } from "../../support/model/edits.js";
import { inOrder, simulated } from "../../support/simulation.js";

const POLICY = `action lend, return, quit, promote, renew
action borrow in lend
resource "book/*", shelf
category member, exempt, visitor
category student in member
category senior when years >= 3 and vetted == true
principal ida in student with years = 1
permit member to [lend, return, quit] "book/*"
event lent($who, $b) = $who lend $b where not $who in exempt
event left($who) = $who quit _
event promoted($who) = $who promote _
obligation bring-back: member must return $b after lent($self, $b) within 30d
on left($who) { unassign $who from student }
on promoted($who) { set $who.vetted = true }
`;

const latent = async (old: string, now: string, files = {}) =>
  (await diffOf(old, now, files)).json.changed.flatMap(({ change, kind, name, details }) =>
    details.map((detail) => `${change} ${kind} ${name}: ${detail}`),
  );

describe("a change by which nobody gains or loses today is listed", () => {
  test.each([
    ["principal ida in exempt", "edited principal ida: now in `exempt`, which a condition tests"],
    ["category student in exempt", "edited category student: now in `exempt`, which a condition tests"],
    [
      "principal ida in member",
      "edited principal ida: `ida` gains `lend` `book/*`, once reactions have taken something away",
    ],
    ["permit visitor to renew shelf", "edited category visitor: whoever joins `visitor` gains `renew` `shelf`"],
    ["action renew in promote", "edited action renew: now in `promote`, which event `promoted` matches"],
    ["resource annex in shelf", "added resource annex: now in `shelf`, which obligation `bring-back` names"],
    ["principal zoe", "added principal zoe: its events are a stranger's in the other version"],
  ])("%s", async (line, expected) => {
    expect(await latent(POLICY, `${POLICY}${line}`)).toEqual([expected]);
    expect(await latent(`${POLICY}${line}`, POLICY)).toHaveLength(1);
  });

  test("an attribute that counts once another is set", async () => {
    expect(await latent(POLICY, POLICY.replace("years = 1", "years = 4"))).toEqual([
      "edited principal ida: now has `years = 4`; a `when` may act on that after a `set`",
      "edited principal ida: no longer has `years = 1`; a `when` may act on that after a `set`",
    ]);
  });

  test("but none where a reaction only comes to take the same away with more", async () => {
    const found = await latent(POLICY, POLICY.replace("from student", "from _"));
    expect(found.filter((line) => line.includes("`ida` gains"))).toEqual([]);
  });

  test("a permit that only makes a conflict", async () => {
    const banned = `${POLICY}ban student to renew shelf\n`;
    expect(await latent(banned, `${banned}permit student to renew shelf`)).toEqual([
      expect.stringContaining("conflicts"),
    ]);
  });

  test("a permit on a family's category that is not in use yet", async () => {
    const old = `${POLICY}category "club/\${c}"\n`;
    expect(await latent(old, `${old}permit "club/go" to renew shelf`)).toEqual([
      expect.stringContaining("whoever joins `club/go` gains"),
    ]);
  });

  test("any edge at all, where a rule of the user's may read it", async () => {
    const old = `${POLICY}use "own.strat"\non left(_) { run tidy }\n`;
    const found = await latent(old, `${old}permit student to lend "book/*"`, { "own.strat": "strategy tidy { id }" });
    expect(found).toEqual([expect.stringContaining("cannot be shown to be alike")]);
  });

  test("in text and in Markdown", async () => {
    const { text, markdown } = await diffOf(POLICY, `${POLICY}principal ida in exempt`);
    expect(text()).toBe(
      "edited  principal ida  policy.cbaco:15\n    now in `exempt`, which a condition tests\n\n1 other change that can matter\n",
    );
    expect(markdown()).toContain("| principal `ida` | edited<br>`now in exempt, which a condition tests` |");
  });
});

test.each([
  ["a new member", `${POLICY}principal joe in student`],
  ["a new permit", `${POLICY}permit member to renew shelf`],
])("%s is told once, as a gain", async (_, now) => {
  const { json } = await diffOf(POLICY, now);
  expect([json.gained.length > 0, json.changed]).toEqual([true, []]);
});

test.each([
  ["a permit that is implied", `${POLICY}permit student to borrow "book/*"`],
  ["an attribute that nothing reads", `${POLICY}principal ida with desk = 4`],
  ["a category that plays no part", `${POLICY}category spare`],
  ["a category put in between", POLICY.replace("student in member", "student in reader\ncategory reader in member")],
  [
    "permits moved to a new parent",
    POLICY.replace("permit member", "category base\ncategory member in base\npermit base"),
  ],
])("%s is no difference", async (_, now) => {
  expect((await diffOf(POLICY, now)).text()).toBe("no difference\n");
});

/** All of a report that does not point into the policy's text. */
function outcomeOf(text: string, { events, now, zone }) {
  const {
    summary,
    verdict,
    duties,
    accesses,
    assertions,
    breaches = [],
  } = simulated(text, events, { now, zone }).report;
  return {
    verdict,
    // An effect that assigns what was implied already counts as a change, and conflicts are counted by statement.
    summary: { ...summary, changes: 0, ungrantedChanges: 0, conflicts: summary.conflicts > 0 },
    duties: inOrder(duties),
    accesses: accesses.map(({ event, decision }) => [event, decision]),
    assertions: inOrder(assertions.map(({ event }) => event)),
    breaches: inOrder(breaches.map(({ rule, event }) => [rule, event])),
  };
}

test("after a random edit that is no difference, histories get the same report", { timeout: 600_000 }, async () => {
  const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 120);
  let alike = 0;
  const property = fc.asyncProperty(editedWorlds, async ({ old, now, histories }) => {
    if (old === now || !(await diffOf(old, now)).text().endsWith("no difference\n")) return;
    alike++;
    for (const history of histories()) expect(outcomeOf(now, history)).toEqual(outcomeOf(old, history));
  });
  await fc.assert(property, { numRuns, endOnFailure: true });
  expect(alike).toBeGreaterThan(numRuns / 20);
});
