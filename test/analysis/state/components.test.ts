import fc from "fast-check";
import { expect, test } from "vitest";
import { Hierarchy } from "../../../src/analysis/state/hierarchy.js";

const SIZE = 14;
const node = fc.nat(SIZE - 1);

test("the runs of numbers under a component never claim too much or rule out too much", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(node, node), { maxLength: 24, size: "max" }), (edges) => {
      const order = new Hierarchy(SIZE);
      for (const [child, parent] of edges) order.link(child, parent);
      const { of, surely, atMost, also } = order.components();
      of.forEach((top, at) => {
        const below = new Set(order.allBelow([at]).map((each) => of[each]));
        for (const [first, last] of [[surely[top], top], also[top] ?? [top, top]]) {
          for (let each = first; each <= last; each++) expect(below).toContain(each);
        }
        expect([Math.min(...below), Math.max(...below)]).toEqual([atMost[top], top]);
      });
    }),
    { numRuns: 300 },
  );
});
