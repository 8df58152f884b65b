import fc from "fast-check";
import { expect, test } from "vitest";
import { resultsOf } from "../support/rewriting.js";

const values = fc.constantFrom(undefined, 1, 2, 3, "2", "02", "x", "x y", "y", true);
const nodes = (type) =>
  fc
    .array(fc.record({ a: values, b: values, c: values }), { minLength: 9, maxLength: 14 })
    .map((records) => records.map((record, i) => JSON.parse(JSON.stringify({ id: `${type}${i}`, type, ...record }))));

test.each([
  "d.a == e.a, d.b == e.b",
  "d.a == e.a, d.b == e.b, d.c == 2",
  "d.a < e.a, d.c == 2",
  "e.a <= d.a",
  "d.a > coalesce(e.b, e.a)",
])("indexes find what a scan finds for `%s`", (conditions) => {
  const matches = (where, graph) =>
    resultsOf(`rule r { match e: E, d: D where ${where} add e -- d }\nall(r)`, graph)
      .flatMap((result) => result.graph.edges.map(({ from, to }) => `${from.node} ${to.node}`))
      .sort();
  const hidden = conditions.replace(/, (?=d\.)/g, " and ");
  fc.assert(
    fc.property(nodes("E"), nodes("D"), (es, ds) => {
      const graph = { nodes: [...es, ...ds] };
      expect(matches(conditions, graph)).toEqual(matches(`not(not(${hidden}))`, graph));
    }),
    { numRuns: 15 },
  );
});
