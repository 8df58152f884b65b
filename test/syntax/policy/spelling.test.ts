import fc from "fast-check";
import { expect, test } from "vitest";
import { spellName } from "../../../src/syntax/policy/spelling.js";
import { nameText } from "../../support/policy-text.js";
import { statementsOf } from "../../support/syntax-tree.js";

test.each([
  ["doctor-2", "doctor-2"],
  ["größe", "größe"],
  ["permit", "permit"],
  ["nobody", '"nobody"'],
  ["_", '"_"'],
  ["", '""'],
  ["7", '"7"'],
  ["a*", '"a\\*"'],
  ["$5 ${x}", '"$5 \\${x}"'],
  ["\n\u001b\u202e\ud800😀", '"\\n\\u001b\\u202e\\ud800😀"'],
])("%j is spelt %s", (text, spelt) => expect(spellName(text)).toBe(spelt));

test("a name reads back as itself, also from a file in UTF-8", () => {
  fc.assert(
    fc.property(nameText, fc.boolean(), (text, pattern) => {
      const saved = Buffer.from(`assert ${spellName(text, pattern)} can a r`).toString();
      expect(statementsOf(saved)[0].claim.principals.items).toEqual([{ kind: "name", text, pattern }]);
    }),
    { numRuns: 2000 },
  );
});
