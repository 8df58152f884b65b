import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ClaimJudge } from "../../src/analysis/claims.js";
import { NONE } from "../../src/compile/name-table.js";
import { policyFrom } from "../support/policy.js";
import { NAMES, smallPolicies } from "../support/small-policies.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 150);
const oneOf = (names: string[]) => fc.constantFrom(...names.map((name) => `"${name}"`));
const listOf = (names: string[]) => fc.array(oneOf(names), { minLength: 1, maxLength: 2 }).map((list) => `[${list}]`);
const words = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(" "));

const access = words(listOf([...NAMES.A, "*"]), listOf([...NAMES.R, "*"]));
const claim = fc.oneof(
  words(listOf([...NAMES.P, "*"]), fc.constantFrom("can", "cannot"), access),
  words("only", listOf(NAMES.C), "can", access),
  words("nobody can", access, "and", access),
  words("nobody in", oneOf(NAMES.C), "and", oneOf(NAMES.C)),
  words("at most 1 in", oneOf(NAMES.C)),
);
// With a crowd, the search that asks everyone is not the first to end.
const CROWD = `principal ${Array.from({ length: 80 }, (_, n) => `pqx${n}`)}`;

test("the suspects of a claim are those found by asking about every principal", () => {
  fc.assert(
    fc.property(smallPolicies, fc.array(claim, { minLength: 8, maxLength: 8 }), (text, claims) => {
      const { policy, state } = policyFrom([text, CROWD, ...claims.map((each) => `assert ${each}`)].join("\n"));
      for (const assertion of policy.assertions) {
        const judge = new ClaimJudge(state, assertion.claim);
        const expected = [NONE, ...state.principals.names.ids()].filter((principal) => judge.counts(principal));
        expect(judge.suspects().sort((a, b) => a - b)).toEqual(expected);
      }
    }),
    { numRuns: RUNS },
  );
});

test.each([
  "only staff can read chart",
  "nobody can erase chart",
  "nobody can read chart and seal chart",
  '"user*" cannot seal chart',
  '"user*" can read chart',
  "nobody in staff and notary",
])("`%s` asks about few of a thousand principals", (text) => {
  const { policy, state } = policyFrom(`
    action read, erase, seal
    resource chart
    category staff, notary
    principal ${Array.from({ length: 1000 }, (_, n) => `user${n}`)}, "user*" in staff
    principal nora in notary
    permit staff to [read, erase] chart
    forbid staff to erase chart
    permit notary to seal chart
    assert ${text}`);
  const judge = new ClaimJudge(state, policy.assertions[0].claim);
  const asked = vi.spyOn(judge, "counts");
  expect(judge.suspects()).toEqual([]);
  expect(asked.mock.calls.length).toBeLessThan(3);
});
