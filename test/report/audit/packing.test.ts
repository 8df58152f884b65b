import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "../../../src/report/audit/packing.js";

test("rows come back from JSON as they went in", () => {
  const row = fc.record({
    name: fc.option(fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("", "__proto__", "0")), { nil: undefined }),
    time: fc.option(fc.maxSafeInteger(), { nil: undefined }),
  });
  fc.assert(
    fc.property(fc.array(row), (rows) => {
      expect(unpack(JSON.parse(JSON.stringify(pack(rows, (text) => text))))).toEqual(rows);
    }),
  );
});
