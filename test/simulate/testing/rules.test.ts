import { expect, test } from "vitest";
import { Coverage } from "../../../src/simulate/testing/coverage.js";
import { runSuites } from "../../../src/simulate/testing/suites.js";
import { textOf } from "../../../src/source/source.js";
import { policyFrom } from "../../support/policy.js";

const POLICY = `action lend, return, lose, hold
category barred
calendar desk { open [mon, tue] "09:00" to "17:00" }
event lent($book) = _ lend $book
event lost($book) = _ lose $book
event held($book) = _ hold $book
obligation due: anyone must return $book after lent($book) unless lost($book) within 1 day in desk
  paused from held($book) until lent($book)
never spree: lent(_) where count(lent(_) within 1h) > 1
never night: lent(_) where resource == atlas and time > "2001-01-01T20:00:00Z"
on violated due { assign "reader/\${book}" to barred }
`;

async function run(lines) {
  const { policy } = policyFrom(`${POLICY}test t {\n${lines.replaceAll("; ", "\n")}\n}\n`);
  const coverage = new Coverage();
  const [{ failures }] = await runSuites([{ policy, strategies: new Map() }], coverage);
  const said = failures.flatMap(({ message, related = [] }) => [
    message,
    ...related.map((each) => `${textOf(each.span)}: ${each.message}`),
  ]);
  return { said, missed: coverage.missed().map(({ kind }) => kind) };
}

test.each([
  "at 0h _ lend a; expect no spree breached; at 1h _ lend b; expect spree breached",
  "at 0h _ lend a; at 1h _ lose a; expect due cancelled; expect no due violated",
  "at 19h _ lend atlas; at 21h _ lend b; expect no night breached; at 21h _ lend atlas; expect night breached",
  // With no date, the test starts on a Monday.
  "at 0h _ lend a; at 1d17h; expect due pending; at 1d17h1s; expect due violated",
])("passes: %s", async (lines) => expect((await run(lines)).said).toEqual([]));

test.each([
  [
    "at 0h _ lend a; at 1h _ lend b; expect no spree breached",
    "expected no breach of `spree`, but there is one",
    "at 1h _ lend b: is a breach",
    "count(lent(_) within 1h): this is 2, from events 1 and 2",
  ],
  [
    "at 0h _ lend a; expect spree breached",
    "expected a breach of `spree`, but there is none",
    "at 0h _ lend a: an instance of `lent`",
    "count(lent(_) within 1h) > 1: a breach meets this",
  ],
  ["expect spree breached", "lent(_): no event so far is an instance of `lent`"],
  ["at 0h _ lend a; at 1h _ lose a; expect due pending", "at 1h _ lose a: cancels it"],
  ["at 0h _ lend a; at 9d _ return a; expect due fulfilled", "at 9d _ return a: does it, too late"],
  [
    "at 0h _ lend a; at 1h _ hold a; at 9d; expect due violated",
    "paused from held($book) until lent($book): it is paused",
  ],
])("says why this fails: %s", async (lines, ...words) => {
  expect((await run(lines)).said).toEqual(expect.arrayContaining(words));
});

test("a rule is covered once it has judged an event and is asked about, and a sanction once it fires", async () => {
  const missed = async (lines) => (await run(lines)).missed.filter((kind) => kind !== "event");
  expect(await missed("expect no spree breached")).toEqual(["obligation", "never", "never", "on-violated"]);
  expect(await missed("at 0h _ lend a; expect no spree breached")).toEqual(["obligation", "never", "on-violated"]);
  expect(await missed("at 0h _ lend a; at 9d; expect due violated")).toEqual(["never", "never"]);
});

test("an assertion that the clock breaks is not said to fail before any event", async () => {
  const { policy } = policyFrom(`action lend\ncategory barred\nprincipal lee\nevent lent = _ lend _
    obligation again: anyone must lend "*" after lent within 1h\non violated again { assign lee to barred }
    assert nobody in barred\ntest t {\nat 0s lee lend atlas\nat 2h\nexpect again violated\n}`);
  const [{ warnings }] = await runSuites([{ policy, strategies: new Map() }], new Coverage());
  expect(warnings.map(({ message }) => message)).toContain("an assertion fails as time passes: `lee` is in `barred`");
});
