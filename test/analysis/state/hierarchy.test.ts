import fc from "fast-check";
import { expect, it } from "vitest";
import { Hierarchy } from "../../../src/analysis/state/hierarchy.js";
import { UpSet } from "../../../src/analysis/state/up-set.js";

const SIZE = 150;
const node = fc.nat(SIZE + 9);
const steps = fc.array(fc.tuple(fc.constantFrom("link", "unlink", "leaf", "root", "ask", "ask"), node, node), {
  minLength: 20,
  maxLength: 60,
});

it("answers as a plain search does, on deep orders with cycles that change between questions", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(node, node), { maxLength: 12 }), steps, (extra, script) => {
      const order = new Hierarchy(SIZE);
      let size = SIZE;
      let edges = [];
      const link = (from, to) => {
        order.link(from, to);
        edges.push([from, to]);
      };
      const above = (starts) => {
        const found = new Set(starts);
        for (const each of found) for (const [from, to] of edges) if (from === each) found.add(to);
        return found;
      };
      for (let i = 1; i < SIZE; i++) if (i !== 100) link(i, i - 1);
      for (const [a, b] of extra) link(a % SIZE, b % SIZE);
      const roots = new Set<number>();
      const up = new UpSet(order, roots);
      for (const [step, first, second] of script) {
        const [a, b] = [first % size, second % size];
        if (step === "link") link(a, b);
        if (step === "unlink") {
          order.unlink(a, a - 1);
          edges = edges.filter(([from, to]) => from !== a || to !== a - 1);
        }
        if (step === "leaf") {
          order.grow(++size);
          link(size - 1, b);
        }
        if (step === "root" && roots.delete(a)) up.removed(a);
        else if (step === "root" && roots.add(a)) up.added(a);
        const keys = new Set([b, (b * 7) % size, size - 1]);
        const among = (found) => [...keys].filter((key) => found.has(key)).sort();
        expect(order.reaches(a, b)).toBe(above([a]).has(b));
        expect(order.aboveAmong(a, keys).sort()).toEqual(among(above([a])));
        expect(order.belowAmong(a, keys).sort()).toEqual([...keys].filter((key) => above([key]).has(a)).sort());
        expect(up.among(keys).sort()).toEqual(among(above(roots)));
        expect(up.meets(keys)).toBe(among(above(roots)).length > 0);
      }
    }),
    { numRuns: 40 },
  );
});
