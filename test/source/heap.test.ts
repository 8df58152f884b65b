import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/source/heap.js";

test("gives the least item after any additions, deletions and changes", () => {
  const steps = fc.array(fc.tuple(fc.constantFrom("add", "add", "delete", "change"), fc.nat(20), fc.nat(20)));
  fc.assert(
    fc.property(steps, (list) => {
      const heap = new Heap((a, b) => a.rank < b.rank);
      const items = [];
      for (const [step, rank, which] of list) {
        const chosen = items[which % items.length];
        if (step === "add" || !chosen) heap.add(items[items.push({ rank, heapIndex: -1 }) - 1]);
        else if (step === "change") heap.update(Object.assign(chosen, { rank }));
        else heap.delete(items.splice(items.indexOf(chosen), 1)[0]);
        expect(heap.first?.rank ?? Infinity).toBe(Math.min(...items.map((item) => item.rank)));
      }
    }),
  );
});
