import { BracketAwareCsvParser, newModel, PolicyLoader } from "casbin";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MATCH_FUNCTIONS } from "../../src/import/casbin/functions.js";
import { valuesOf } from "../../src/import/casbin/values.js";
import { CbacoError } from "../../src/source/error.js";
import { ALLOW, ALLOW_AND_NO_DENY, fromCasbin, modelText, NO_DENY, PRIORITY } from "../support/casbin.js";
import { policyFrom } from "../support/policy.js";

const RUNS = { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 200) };
const PATIENCE = { timeout: 3_600_000 };

const soup = (words: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...words), { maxLength, size: "max" }).map((parts) => parts.join(""));

/** The result, or none after a clear error. */
function orRefused<Result>(run: () => Result) {
  try {
    return run();
  } catch (error) {
    if (error instanceof CbacoError) return undefined;
    throw error;
  }
}

function expectCompiledOrRefused(model: string, policy: string, rolesAsPrincipals = false) {
  const imported = orRefused(() => fromCasbin(model, policy, rolesAsPrincipals));
  if (imported) expect(() => policyFrom(imported.text)).not.toThrow();
}

test("a damaged model is imported or refused", PATIENCE, () => {
  const words = [
    "[",
    "]",
    "\\",
    "\n",
    "\r",
    "#",
    "=",
    ",",
    "(",
    ")",
    "!",
    "&&",
    "||",
    " in ",
    "'",
    '"',
    "r.",
    "p.obj",
    "_",
    "-",
    "1",
  ];
  const edit = fc.tuple(fc.nat(200), fc.nat(6), fc.oneof(soup(words, 3), fc.string({ unit: "binary", maxLength: 2 })));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const model = edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), modelText());
      expectCompiledOrRefused(model, "p, staff, doc, read\ng, ann, staff");
    }),
    RUNS,
  );
});

test("any matcher over any values gives a policy that compiles, or is refused", PATIENCE, () => {
  const operand = fc.constantFrom(
    "r.sub",
    "r.dom",
    "r.obj",
    "r.act",
    "p.sub",
    "p.dom",
    "p.obj",
    "p.act",
    '"*"',
    "r.sub.x",
  );
  const name = fc.constantFrom(...MATCH_FUNCTIONS.keys(), "g2", "mine");
  const { matcher } = fc.letrec<{ matcher: string }>((tie) => ({
    matcher: fc.oneof(
      { maxDepth: 4 },
      fc.tuple(operand, fc.constantFrom("==", "!=", "<", "in"), operand).map((parts) => parts.join(" ")),
      fc.tuple(name, operand, operand).map(([call, ...items]) => `${call}(${items})`),
      fc.tuple(operand, operand, operand).map((items) => `g(${items})`),
      fc
        .tuple(tie("matcher"), fc.constantFrom("&&", "||", "&& !"), tie("matcher"))
        .map((parts) => `(${parts.join(" ")})`),
    ),
  }));
  const value = fc
    .oneof(
      soup(["a", "/", "*", ":", "${", "}", "\\", "^", "$", "|", "__proto__", "in", "*/", "\u2028", "\u0301"], 3),
      fc.string({ unit: "binary", maxLength: 2 }),
    )
    .map((text) => `"${text.replaceAll('"', '""')}"`);
  const line = fc.oneof(
    fc.tuple(fc.constant("p"), value, value, value, value, fc.constantFrom("allow", "deny")),
    fc.tuple(fc.constant("g"), value, value, value),
    fc.tuple(fc.constant("g2"), value, value),
  );
  const effect = fc.constantFrom(ALLOW, NO_DENY, ALLOW_AND_NO_DENY, PRIORITY);
  fc.assert(
    fc.property(matcher, effect, fc.array(line, { minLength: 2 }), fc.boolean(), (m, e, lines, flag) => {
      const model = modelText({
        r: "sub, dom, obj, act",
        p: "sub, dom, obj, act, eft",
        g: "g = _, _, _\ng2 = _, _",
        e,
        m,
      });
      expectCompiledOrRefused(model, lines.join("\n"), flag);
    }),
    RUNS,
  );
});

test("a line that both accept is split as node-casbin splits it", PATIENCE, () => {
  const loader = new PolicyLoader(new BracketAwareCsvParser());
  fc.assert(
    fc.property(soup(["a", "b", ",", ",", " ", "\t", '"', '""', '"a,b"', "(", ")", "#"], 8), (rest) => {
      const ours = orRefused(() => valuesOf(`p,${rest}`, "policy.csv:1"));
      fc.pre(ours !== undefined);
      const model = newModel(modelText());
      try {
        loader.loadPolicyLine(`p,${rest}`, model);
      } catch {
        fc.pre(false);
      }
      expect([ours?.slice(1)]).toEqual(model.getPolicy("p", "p"));
    }),
    RUNS,
  );
});

test("a regular expression's reading differs from it only as it says", PATIENCE, () => {
  const words = [
    "a",
    "b",
    "^",
    "^",
    "$",
    "|",
    "(",
    ")",
    "(a|b)",
    "(?:",
    "(?!",
    ".",
    ".*",
    "*",
    "+",
    "?",
    "{2}",
    "[ab]",
    "\\.",
    "\\b",
  ];
  const names = ["", "a", "b", "aa", "ab", "ba", "bb", "aab", "aba", "bab", "a.", "."];
  fc.assert(
    fc.property(soup(words, 6), (source) => {
      const reading = MATCH_FUNCTIONS.get("regexMatch")?.(source, () => undefined);
      if (!reading) return;
      for (const name of names) {
        const ours = reading.terms.some(({ text, prefix }) => (prefix ? name.startsWith(text) : name === text));
        if (ours === new RegExp(source).test(name)) continue;
        expect(
          reading.doubts?.map(({ matches }) => matches),
          name,
        ).toContain(ours ? "more" : "fewer");
      }
    }),
    RUNS,
  );
});
