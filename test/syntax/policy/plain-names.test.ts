import fc from "fast-check";
import { expect, test } from "vitest";
import { policyFrom } from "../../support/policy.js";
import { parseText } from "../../support/syntax-tree.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 20);
const PLAIN = ["ann", "b-2", "permit", "where", '"a, b]"', '"record/7"', "a_rather_long_name_".repeat(4)];
const OTHER = ["_", '"r/*"', '"${x}"', '"a\\"b"', "é", '""', "7", "a b", "", "[", "]", "/* c */ d", "e // f\n"];
const rarely = (usual: string[], rare: string[]) =>
  fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 60 }, { arbitrary: fc.constantFrom(...rare), weight: 1 });

/** `§` stands for a comma and a space. */
const list = fc
  .array(fc.tuple(rarely(PLAIN, OTHER), fc.constantFrom("", "", "\n", "\r\n  ")), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  })
  .map((items) => items.map(([name, gap], at) => `${at > 0 ? `§${gap}` : ""}${name}`).join(""));
const statement = fc
  .tuple(
    fc.constantFrom(
      "principal @ in c",
      "resource @",
      "permit c to read [@]",
      "ban [@] to a r",
      "action @]",
      "ban c to [@",
    ),
    list,
  )
  .map(([form, names]) => form.replace("@", () => names));

function parsed(text: string) {
  const { file, diagnostics } = parseText(text);
  // A comma, and a line end just after one, are one place later in the second spelling.
  const mistakes = diagnostics.map((each) => (/found (?:`,`|the end)/.test(each.message) ? each.message : each));
  return JSON.stringify([file, mistakes], (key, value) => (/^(?:source|plain)$/.test(key) ? undefined : value));
}

test("a long list is read the same, and has the same mistakes, as when a space before each comma makes it tokens", () => {
  fc.assert(
    fc.property(fc.array(statement, { minLength: 30, maxLength: 30 }), (statements) => {
      const text = statements.join("\n");
      expect(JSON.parse(parsed(text.replaceAll("§", ", ")))).toEqual(JSON.parse(parsed(text.replaceAll("§", " ,"))));
    }),
    { numRuns: RUNS },
  );
});

test("a long list of a grant is resolved, also where a pattern declares some of its names", () => {
  const names = Array.from({ length: 3000 }, (_, n) => (n % 2 === 0 ? `doc${n}` : `"old/${n}"`)).join(", ");
  const { policy, decide } = policyFrom(`
    action read, burn
    resource ${names}, "new/*"
    category staff
    principal ann in staff
    permit staff to read [${names}]
    permit staff to burn [${names}, "new/1"]`);
  expect(policy.files[0].statements.at(-1).resources.plain).toBe(true);
  const answers = [decide("ann", "read", "old/2999"), decide("ann", "burn", "new/1"), decide("ann", "burn", "new/2")];
  expect(answers).toEqual(["grant", "grant", "undetermined"]);
});
