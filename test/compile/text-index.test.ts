import fc from "fast-check";
import { expect, it } from "vitest";
import { TextIndex } from "../../src/compile/text-index.js";

it("finds what a Map finds, as it grows", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "é", "😀"), maxLength: 8 });
  fc.assert(
    fc.property(fc.array(text, { maxLength: 300, size: "max" }), (texts) => {
      const index = new TextIndex();
      const map = new Map();
      for (const each of [...texts, ...texts]) {
        expect(index.get(each)).toBe(map.get(each) ?? -1);
        if (map.has(each)) continue;
        index.set(each, map.size);
        map.set(each, map.size);
      }
    }),
    { numRuns: 30 },
  );
});
