import fc from "fast-check";
import { expect, it } from "vitest";
import { matchForm } from "../../src/compile/form.js";
import { PrefixTree } from "../../src/compile/prefix-tree.js";

const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "/", "😀"), maxLength });

it("fills a template's holes as a lazy regular expression does", () => {
  fc.assert(
    fc.property(fc.array(text(2), { minLength: 2, maxLength: 4 }), fc.boolean(), text(9), (literals, pattern, name) => {
      const values = [];
      const form = { literals, slots: literals.slice(1).map((_, i) => i), pattern };
      const expected = new RegExp(`^${literals.join("(.+?)")}${pattern ? "" : "$"}`, "u").exec(name)?.slice(1);
      expect(matchForm(form, name, values) ? values : undefined).toEqual(expected);
    }),
    { numRuns: 5000 },
  );
});

it("finds keys by prefix as a scan does", () => {
  fc.assert(
    fc.property(fc.uniqueArray(text(4)), text(5), (keys, name) => {
      const tree = new PrefixTree();
      for (const [id, key] of keys.entries()) tree.set(key, id);
      const above = keys.filter((key) => name.startsWith(key)).sort();
      expect(keys[tree.longest(name)]).toBe(above.at(-1));
      expect(
        tree
          .under(name)
          .map((id) => keys[id])
          .sort(),
      ).toEqual(keys.filter((key) => key.startsWith(name)).sort());
    }),
    { numRuns: 1000 },
  );
});
