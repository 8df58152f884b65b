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

it("lets a variable that has a value stand for just that text", () => {
  const form = { literals: ["", "-", ""], slots: [0, 1], pattern: false };
  const matched = (values) => matchForm(form, "a-b-c-d", values) && values;
  expect(matched(["a-b"])).toEqual(["a-b", "c-d"]);
  expect(matched([undefined, "d"])).toEqual(["a-b-c", "d"]);
  expect(matched(["b"])).toBe(false);
  expect(matchForm({ literals: ["home/", ""], slots: [0], pattern: true }, "home/ann/cv", ["ann"])).toBe(true);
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
