import fc from "fast-check";
import { expect, test } from "vitest";
import { OrderedSet } from "../../src/portgraph/ordered-set.js";

test("holds what a plain set holds, in the order of ids, across many chunks", () => {
  const items = Array.from({ length: 1000 }, (_, id) => ({ id }));
  const runs = fc.array(fc.tuple(fc.boolean(), fc.nat(999), fc.nat(400), fc.integer({ min: 1, max: 7 })));
  fc.assert(
    fc.property(runs, fc.nat(1000), (list, from) => {
      const set = new OrderedSet();
      const model = new Set();
      for (const [adding, start, length, stride] of list) {
        for (let i = 0; i < length; i++) {
          for (const target of [set, model]) target[adding ? "add" : "delete"](items[(start + i * stride) % 1000]);
        }
      }
      const wanted = items.filter((item) => model.has(item));
      const visited = [];
      set.some((item) => visited.push(item) < 0, undefined, from);
      expect([set.size, set.first(), set.toArray()]).toEqual([wanted.length, wanted[0], wanted]);
      expect(items.filter((item) => set.has(item))).toEqual(wanted);
      expect(set.filter(({ id }) => id % 300 < 9).toArray()).toEqual(wanted.filter(({ id }) => id % 300 < 9));
      expect(visited).toEqual(wanted.filter(({ id }) => id >= from));
    }),
    { numRuns: 60 },
  );
});
