import { describe, expect, it } from "vitest";
import { linkUses } from "../../src/compile/uses.js";
import { placeOf } from "../../src/source/source.js";
import { compiled, filesOf, policyFrom } from "../support/policy.js";

const NAMES =
  'action read\nresource rec, "doc/*"\ncategory staff\nprincipal ann in staff\nevent seen($who) = $who read rec\n';
const faults = (text, others?) =>
  compiled(text, others).diagnostics.map(({ code, span, message, hint }) => ({
    code,
    line: placeOf(span).line,
    words: `${message}; ${hint}`,
  }));

describe("one mistake gives one finding", () => {
  it.each([
    ["permit staf to read rec", "undeclared", "did you mean `staff`?"],
    ["permit ann to read rec", "undeclared", "`ann` is a principal, and a category goes here"],
    ['permit staff to read "other/1"', "undeclared", 'declare it: `resource "other/1"`'],
    ["assert bob can read rec", "undeclared", "principal `bob`"],
    ["on seen($w) { assign $w to staf }", "undeclared", "`staff`"],
    ["on sen($w) { assign $w to staff }", "undeclared", "did you mean `seen`?"],
    ["obligation o: staff must read rec after seen", "arity", "has 1 parameter, but is given 0"],
    ["event seen", "arity", "write `seen($who)`"],
    ['permit staff to read "doc/${d}"', "unbound-variable", "`$d`"],
    ["event e($x) = _ read rec", "unbound-variable", "`$x`"],
    ["event e = _ read rec where a == 1 or b == $x", "unbound-variable", "`$x`"],
    ["event e in seen(_) = _ read rec", "unbound-variable", "without a value"],
    ["obligation o: staff must read $wh after seen($who)", "unbound-variable", "did you mean `$who`?"],
    ["obligation o: staff must read rec before seen($who)", "unbound-variable", "`after` binds"],
    ["obligation o: any staff must read rec after seen($self)", "unbound-variable", "has no `$self`"],
    ["obligation o: staff must read rec within 1h", "syntax", "`within` needs `after`"],
    ["obligation o: staff except $w must read rec after seen($w)", "syntax", "`except` needs `any`"],
    ["event seen($who) = $who read _", "syntax", "already has a pattern"],
    ["event e($a, $a) = $a read rec", "syntax", "a parameter twice"],
    ["principal ann with n = 1, n = 2", "syntax", "two values"],
  ])("%s", (line, code, words) => {
    expect(faults(NAMES + line)).toEqual([{ code, line: 6, words: expect.stringContaining(words) }]);
  });
});

it("does not report again the names of a declaration that did not parse", () => {
  expect(
    faults("action read\nresource rec\ncategory staff in\npermit staff to read rec").map(({ code }) => code),
  ).toEqual(["syntax"]);
});

it("takes a pattern that is only used as no declaration of the names under it", () => {
  expect(faults(`${NAMES}forbid staff to "*" rec\npermit staff to raed rec`)).toMatchObject([
    { code: "undeclared", line: 7 },
  ]);
});

it("joins an obligation that is stated again, and refuses another of the same name", () => {
  const first = `${NAMES}category temp\nobligation o: staff must read rec\n`;
  expect(policyFrom(`${first}obligation o: temp must read rec`).policy.obligations[0].categories).toHaveLength(2);
  expect(faults(`${first}obligation o: temp must read "doc/1"`)).toMatchObject([{ code: "syntax", line: 8 }]);
});

describe("include", () => {
  it("is relative to its file, and reads each file once", () => {
    const others = {
      "lib/a.cbaco": 'include "b.cbaco"\ninclude "../policy.cbaco"',
      "lib/b.cbaco": `${NAMES}permit staff to read rec`,
    };
    const { policy, decide } = policyFrom('include "lib/a.cbaco"\ninclude "lib/b.cbaco"', others);
    expect(policy.grants).toHaveLength(1);
    expect(decide("ann", "read", "rec")).toBe("grant");
  });

  it("names a file that is missing", () => {
    expect(() => compiled('include "gone.cbaco"')).toThrow("cannot read gone.cbaco");
  });
});

describe("run", () => {
  const files = {
    "a.strat": "strategy tidy { id }\nrule mark($n) { match p: P\n set p.n = $n }",
    "b.strat": "strategy tidy { fail }",
  };
  const link = (uses, name) =>
    linkUses(
      compiled(`${NAMES}${uses.map((each) => `use "${each}"\n`).join("")}on seen(_) { run ${name} }`).policy,
      filesOf(files),
    );

  it("finds a strategy of a used file, or a standard one", () => {
    expect([...link(["a.strat"], "tidy").strategies.keys()]).toEqual(["tidy"]);
    expect(link(["a.strat", "b.strat"], "auxPC").diagnostics).toEqual([]);
  });

  it.each([
    [["a.strat"], "tidi", "undeclared"],
    [["a.strat"], "mark", "arity"],
    [["a.strat", "b.strat"], "tidy", "syntax"],
  ])("refuses %s %s", (uses, name, code) => {
    expect(link(uses, name).diagnostics).toMatchObject([{ code }]);
  });
});

it("tells the readers which attributes hold numbers and times", () => {
  const { policy } = policyFrom(`${NAMES}event wide($d)
    event narrow($x) in wide($x) = _ read rec where due == $x and amount == $a and $a > 3 and kind == "x"
    obligation o: staff must read rec after wide($t) by $t`);
  expect(policy.eventAttributes).toEqual([
    { name: "due", numeric: false, time: true },
    { name: "amount", numeric: true, time: false },
    { name: "kind", numeric: false, time: false },
  ]);
});

it("refuses a statement whose lists multiply beyond the limit", () => {
  const list = (prefix) => `[${Array.from({ length: 300 }, (_, i) => `"${prefix}${i}*"`)}]`;
  const categories = Array.from({ length: 300 }, (_, i) => `c${i}`);
  expect(() => compiled(`category ${categories}\npermit [${categories}] to ${list("a")} ${list("r")}`)).toThrow(
    "more than 10,000,000 edges",
  );
});

it("stops a family whose parents never end", () => {
  expect(() => policyFrom('category "a${x}" in "aa${x}"\nprincipal ann in a1')).toThrow("without end");
});
