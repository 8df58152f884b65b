import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../src/analysis/condition.js";
import { matchForm } from "../../src/compile/form.js";
import { SchemeIndex } from "../../src/simulate/schemes/scheme-index.js";
import { policyFrom } from "../support/policy.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 25);
const HEAD = 'action pay, move\naction wire in move\nresource "*"\nprincipal ann';
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(" "));

const comparison = (...lefts: string[]) =>
  joined(
    fc.constantFrom(...lefts),
    fc.constantFrom(
      "== 1",
      "== 2",
      "> 1",
      "<= 2",
      ">= 3",
      "< 2",
      "!= 1",
      'matches "x*"',
      'matches ["1", "${u}x"]',
      "== x",
      '== "1"',
      '== "2026-01-02"',
    ),
  );
const condition = (...lefts: string[]) => {
  const leaf = comparison(...lefts);
  const both = (word: string, left) => joined(left, fc.constant(word), leaf).map((text) => `(${text})`);
  const part = fc.oneof(
    leaf,
    leaf,
    both("or", leaf),
    both("or", both("and", leaf)),
    leaf.map((text) => `not ${text}`),
  );
  return fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => parts.join(" and "));
};
const scheme = joined(
  fc.constantFrom("_ pay", "ann [pay, wire]", "_ move", "_ _"),
  fc.constantFrom("$n", '"a/${n}"', '"${n}/z"', '"${m}/${n}/z*"'),
  fc.constantFrom(
    "where",
    "where",
    "where a == $v and",
    'where b == "${v}x" and',
    "where b == $n and",
    'where a matches "${v}x" and',
  ),
  condition("a", "b", "$n"),
);
const value = fc.constantFrom(undefined, "", 1, "1", "2.0", 3, "x", "xx", "1x", ["y", "1x"], "2026-01-02T00:00:00Z");
const events = fc.array(
  fc.tuple(fc.constantFrom("pay", "wire", "move"), fc.constantFrom("1", "a/2", "1/z", "a/3/z", "x"), value, value),
  { minLength: 20, maxLength: 20 },
);

function eventOf(policy, state, [action, resource, a, b]) {
  const given = policy.eventAttributes.map(({ name }) => ({ a, b })[name]);
  const values = given.map((each) => (Array.isArray(each) ? undefined : each));
  const lists = given.map((each) => (Array.isArray(each) ? each : undefined));
  const ids = [
    state.principals.names.locate("ann"),
    state.actions.names.locate(action),
    state.resources.names.locate(resource),
  ];
  return [{ number: 1, time: 0, subject: "ann", action, resource, values, lists }, ids] as const;
}

/** Whether the event fits the scheme, or would but for a value that is missing or cannot be compared. */
function mayFit(state, { pattern }, event, [, action]) {
  const values = [];
  if (pattern.action?.entities.every((entity) => !state.actions.order.reaches(action, entity))) return false;
  if (!matchForm(pattern.resource.form, event.resource, values)) return false;
  return evaluate(pattern.where, values, { attributes: event.values, lists: event.lists, isMember: () => false }) !== 0;
}

test("every scheme that an event may fit is a candidate", () => {
  let found = 0;
  fc.assert(
    fc.property(fc.array(scheme, { minLength: 40, maxLength: 40 }), events, (schemes, rows) => {
      const { policy, state } = policyFrom([HEAD, ...schemes.map((text, n) => `event e${n} = ${text}`)].join("\n"));
      const index = new SchemeIndex(state, policy.schemes);
      for (const [event, ids] of rows.map((row) => eventOf(policy, state, row))) {
        const candidates = index.candidates(event, ids);
        const fitting = policy.schemes.filter((each) => mayFit(state, each, event, ids));
        expect(fitting.filter((each) => !candidates.includes(each)).map((each) => schemes[each.index])).toEqual([]);
        found += fitting.length;
      }
    }),
    { numRuns: RUNS },
  );
  expect(found).toBeGreaterThan(RUNS);
});

const many = (pattern: (n: number) => string, row) => {
  const schemes = Array.from({ length: 400 }, (_, n) => `event e${n} = _ pay ${pattern(n)}`);
  const { policy, state } = policyFrom([HEAD, ...schemes].join("\n"));
  return new SchemeIndex(state, policy.schemes).candidates(...eventOf(policy, state, row)).map(({ name }) => name);
};

test.each([
  ["a number", (n) => `_ where a == ${n}`, "r", "123.0"],
  ["a range", (n) => `_ where a >= ${n * 10} and a < ${n * 10 + 10}`, "r", 1234],
  ["a number in the resource", (n) => `"bill/\${x}" where $x == ${n}`, "bill/123", 0],
  ["a template's end", (n) => `"\${x}/part${n}"`, "bill/part123", 0],
  ["a template's middle", (n) => `"bill/\${x}/part${n}/\${y}"`, "bill/7/part123/8", 0],
  ["the end of an attribute", (n) => `_ where a == "\${x}@site${n}"`, "r", "ann@site123"],
  ["what `matches`", (n) => `_ where a matches "site${n}/*"`, "r", "site123/door"],
  ["one of two texts", (n) => `_ where a == old${n} or a == new${n}`, "r", "new123"],
  ["two things together", (n) => `"\${x}/part${n % 20}." where a == ${Math.floor(n / 20)}`, "bill/part3.", 6],
])("schemes that differ only in %s are told apart", (_, pattern, resource, a) => {
  const names = many(pattern, ["pay", resource, a]);
  expect(names).toContain("e123");
  expect(names.length).toBeLessThan(5);
});

test("a list reaches every scheme that `matches` its items", () => {
  expect(many((n) => `_ where a matches "site${n}/*"`, ["pay", "r", ["site1/a", "site2/a"]])).toHaveLength(400);
});

test("a value that cannot be compared reaches the schemes that would compare it, and no others", () => {
  const range = (n: number) => `_ where a > ${n} and a <= ${n + 1}`;
  expect(many(range, ["pay", "r", "$5"])).toHaveLength(400);
  expect(many(range, ["pay", "r", undefined])).toHaveLength(400);
  expect(many(range, ["wire", "r", undefined])).toEqual([]);
});
