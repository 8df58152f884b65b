import { expect, test } from "vitest";
import { WhenIndex } from "../../../src/analysis/state/when-index.js";
import { policyFrom } from "../../support/policy.js";

test.each([
  [(n) => `site == site${n}`, { site: "site123" }],
  [(n) => `grade >= ${n} and grade < ${n + 1}`, { grade: 123.5 }],
  [(n) => `active == true and badge${n} == true`, { active: true, badge123: true }],
  [(n) => `site == site${n} or visits == site${n}`, { visits: "site123" }],
])("a principal is tested against the one category of many that it may be in (%#)", (when, own) => {
  const lines = Array.from({ length: 200 }, (_, n) => `category c${n} when ${when(n)}`);
  const { whens } = policyFrom(lines.join("\n")).policy;
  expect(new WhenIndex(whens, new Set()).candidates(new Map(Object.entries(own)))).toEqual([whens[123]]);
});
