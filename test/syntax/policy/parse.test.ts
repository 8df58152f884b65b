import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { textOf } from "../../../src/source/source.js";
import type { GrantStatement, ReactionStatement, Template } from "../../../src/syntax/policy/ast.js";
import { policyText } from "../../support/policy-text.js";
import { parseText, statementsOf } from "../../support/syntax-tree.js";

const first = (text: string) => statementsOf(text)[0];
const valueIn = (text: string) => first(`principal p with a = ${text}`).attributes[0].value.value;
const name = (text: string, pattern = false) => ({ kind: "name", text, pattern });
const variable = (text: string) => ({ kind: "variable", name: text });
const one = (item: unknown) => ({ kind: "list", items: [item], bracketed: false });

describe("statements", () => {
  test("declarations and grants", () => {
    expect(
      statementsOf(`include "a.cbaco"
        resource a, "r/*" in all
        category "of/\${p}" in staff for obligations
        principal ann in staff with years = 12
        forbid staff to [read] "*"`),
    ).toEqual([
      { kind: "include", path: name("a.cbaco") },
      { kind: "resource", names: [name("a"), name("r/", true)], parents: [name("all")] },
      {
        kind: "category",
        names: [{ kind: "template", literals: ["of/", ""], holes: [variable("p")], pattern: false }],
        parents: [name("staff")],
        only: "obligations",
      },
      {
        kind: "principal",
        names: [name("ann")],
        parents: [name("staff")],
        attributes: [{ name: name("years"), value: { kind: "literal", value: 12 } }],
      },
      {
        kind: "forbid",
        revoked: false,
        categories: one(name("staff")),
        actions: { kind: "list", items: [name("read")], bracketed: true },
        resources: one(name("", true)),
      },
    ]);
  });

  test("events and obligations", () => {
    expect(first("event e($a) in g(_, x) = $a read _")).toEqual({
      kind: "event",
      name: name("e"),
      parameters: [variable("a")],
      parents: [{ name: name("g"), arguments: [{ kind: "wildcard" }, name("x")] }],
      pattern: { subject: variable("a"), action: one(name("read")), resource: { kind: "wildcard" } },
    });
    expect(first("obligation o: any c except $x must sign $r after e before f by $t")).toEqual({
      kind: "obligation",
      name: name("o"),
      any: true,
      categories: one(name("c")),
      except: variable("x"),
      action: name("sign"),
      resource: variable("r"),
      after: { name: name("e"), arguments: [] },
      before: { name: name("f"), arguments: [] },
      by: variable("t"),
    });
  });

  test("`not` binds tighter than `and`, and `and` than `or`", () => {
    expect(first("category c when not a == 1 and $x in d or (b < 2 or b > 3)").when).toMatchObject({
      kind: "or",
      operands: [
        { kind: "and", operands: [{ kind: "not", operand: { comparator: "==" } }, { kind: "membership" }] },
        { kind: "or", operands: [{ comparator: "<" }, { comparator: ">" }] },
      ],
    });
  });

  test("reactions and tests", () => {
    expect(first("on granted e {\nset $w.on = false\n\nrevoke ban a to b c }")).toMatchObject({
      granted: true,
      effects: [
        { kind: "set", who: variable("w"), attribute: name("on"), value: { value: false } },
        { kind: "ban", revoked: true },
      ],
    });
    expect(first('test "a*b" {\nat 1m _ read "r/*"\nexpect no o for ann\n}')).toMatchObject({
      name: name("a*b"),
      lines: [
        { time: { microseconds: 60e6 }, event: { subject: { kind: "wildcard" }, resource: name("r/*") } },
        { kind: "expect-duty", none: true, obligation: name("o"), holder: name("ann") },
      ],
    });
  });

  test("spans cover what was written", () => {
    const { file } = parseText('  on e { revoke ban a to [b, c] "r/${x}" } // why\n/* and */');
    const reaction = file.statements[0] as ReactionStatement;
    const effect = reaction.effects[0] as GrantStatement;
    const { holes } = effect.resources.items[0] as Template;
    expect([reaction, effect, effect.actions, ...holes, ...file.comments].map(textOf)).toEqual([
      'on e { revoke ban a to [b, c] "r/${x}" }',
      'revoke ban a to [b, c] "r/${x}"',
      "[b, c]",
      "${x}",
      "// why",
      "/* and */",
    ]);
  });
});

describe("no word is reserved", () => {
  test.each([
    ["action permit, in", 'action "permit", "in"'],
    ["permit category to in to", 'permit "category" to "in" "to"'],
    ["principal in in in", 'principal "in" in "in"'],
    ["category when when not == not", 'category "when" when "not" == "not"'],
    ["category c when not not == 1", 'category c when not "not" == 1'],
    ["obligation o: any must a r", 'obligation o: "any" must a r'],
    ["obligation o: any must must r after s", 'obligation o: "any" must "must" r after s'],
    ["obligation o: any must must r after after s($x)", 'obligation o: any "must" must r "after" after s($x)'],
    ["obligation o: any except must a r", 'obligation o: any "except" must a r'],
    ["obligation o: any must except $x", 'obligation o: "any" must "except" $x'],
    ["obligation o: any must except $x must a r", 'obligation o: any "must" except $x must a r'],
    ["on granted($x) {}", 'on "granted"($x) {}'],
    ["on granted granted {}", 'on granted "granted" {}'],
    ["assert only can can [a, b]", 'assert "only" can "can" [a, b]'],
    ["assert only can can [a, b] r", 'assert only "can" can [a, b] r'],
    ["assert at can a r", 'assert "at" can a r'],
    ["assert nobody cannot a r", 'assert "nobody" cannot a r'],
    ["test t { expect no pending }", 'test t { expect no "pending" }'],
    ["test t { expect no can a r }", 'test t { expect "no" can a r }'],
    ["test t { expect no can for r }", 'test t { expect no "can" for r }'],
    ["test t { expect only pending }", 'test t { expect "only" pending }'],
    ["test t { expect only pending can a r }", 'test t { expect only "pending" can a r }'],
  ])("%s", (bare, spelt) => expect(statementsOf(bare)).toEqual(statementsOf(spelt)));

  test("where both readings fit, bare is the keyword", () => {
    expect(first("assert nobody can read log").claim.kind).toBe("nobody-can");
    expect(first('assert "nobody" can read log').claim.kind).toBe("can");
    expect([valueIn("true"), valueIn('"true"')]).toEqual([true, "true"]);
  });
});

describe("words", () => {
  test.each([
    ["cafe\u0301", name("café")],
    ['"cafe\\u0301*"', name("café", true)],
    ["हिन्दी", name("हिन्दी")],
    ["𠮷田-2", name("𠮷田-2")],
    ['"\\*\\${a}$5 \\"\\\\\\/\\n"', name('*${a}$5 "\\/\n')],
    ['"a\\\\*"', name("a\\", true)],
    ['"// /\\* "', name("// /* ")],
  ])("the name %s", (text, expected) => expect(first(`action\u00a0${text}`).names).toEqual([expected]));

  test.each([
    ["-3", -3],
    ["0.10", 0.1],
    ["1e+3", 1000],
    ["9007199254740991", 9007199254740991],
    ["9007199254740993", "9007199254740993"],
    ["10000000000000000000", "10000000000000000000"],
    ["0.12345678901234567890", "0.12345678901234567890"],
    ["1e999", "1e999"],
    ["1e-999", "1e-999"],
  ])("the number %s", (text, expected) => expect(valueIn(text)).toBe(expected));

  test.each([
    ["5ms", 5e3],
    ["1.1s", 1.1e6],
    ["2m", 120e6],
    ["0.5h", 1800e6],
    ["1d", 86_400e6],
    ["1w", 604_800e6],
  ])("the duration %s", (text, microseconds) => {
    expect(first(`obligation o: c must a r within ${text}`).within.length.microseconds).toBe(microseconds);
  });
});

describe("line ends", () => {
  test.each(["\n", "\r\n", "\r"])("a statement goes on over comments and blank lines, with %j", (end) => {
    const text = "action a, // one\n\n permit\nobligation o: [c\n] must a r\n\n// when\n  after e\nwithin 1h\naction b";
    expect(statementsOf(text.replaceAll("\n", end))).toEqual(
      statementsOf("action a, permit\nobligation o: [c] must a r after e within 1h\naction b"),
    );
  });

  test("a comment over several lines ends the statement", () => {
    expect(statementsOf("action a /*\n*/ action b")).toHaveLength(2);
  });

  test("a file of comments has no statement", () => {
    expect([statementsOf(""), statementsOf("\n// a\n/* b */")]).toEqual([[], []]);
  });
});

test("neither layout nor needless quotes change what is read", () => {
  fc.assert(
    fc.property(policyText, ({ text, plain }) => void expect(statementsOf(text)).toEqual(statementsOf(plain))),
    { numRuns: 500 },
  );
});
