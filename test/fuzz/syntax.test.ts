import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Source, textOf } from "../../src/source/source.js";
import { formatSource } from "../../src/syntax/format/format.js";
import { parseStrategyFile } from "../../src/syntax/strategy/parse.js";
import { ROOT } from "../support/cli.js";
import { policyText } from "../support/policy-text.js";
import { parseText, statementsOf, withoutPlaces } from "../support/syntax-tree.js";

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 500);
const PIECES = [
  ...'[](){},.:="\\*$_-#;\n\r é“\0\ud800',
  "/*",
  "*/",
  "//",
  "${",
  "==",
  "1",
  "1e",
  "h",
  " not ",
  " and ",
];
const SPACING = [" ", "\n", "\n\n\n", "\r\n", "\t", "/* c */", "// c\n", "/* c\r\n*/"];

/** The text with a few stretches replaced by one of `pieces`. */
function damaged(text: fc.Arbitrary<string>, pieces: string[], longestCut: number) {
  const edit = fc.tuple(fc.noBias(fc.nat(100_000)), fc.nat(longestCut), fc.constantFrom("", ...pieces));
  return fc.tuple(text, fc.array(edit, { maxLength: 6 })).map(([whole, edits]) =>
    edits.reduce((sofar, [place, cut, piece]) => {
      const at = place % (sofar.length + 1);
      return sofar.slice(0, at) + piece + sofar.slice(at + cut);
    }, whole),
  );
}

const words = (comment: Parameters<typeof textOf>[0]) => textOf(comment).trim().split(/\s+/);

test("any policy gives errors in its own text, or is formatted with its meaning kept", () => {
  const valid = policyText.map(({ text }) => text);
  const noise = fc.array(fc.constantFrom(...PIECES, "on ", "test ", "action ")).map((parts) => parts.join(""));
  fc.assert(
    fc.property(fc.oneof(damaged(valid, PIECES, 4), damaged(valid, SPACING, 0), noise), (text) => {
      const { file, diagnostics } = parseText(text);
      for (const { span, message, hint } of diagnostics) {
        expect(span.start >= 0 && span.start <= span.end && span.end <= text.length).toBe(true);
        expect(`${message} ${hint ?? ""}`).not.toMatch(/undefined|\[object|(?:expected|found) ``(?!`)|[\r\n]/);
      }
      if (diagnostics.length > 0) return;
      const tidy = formatSource(file.source);
      expect(statementsOf(tidy)).toEqual(withoutPlaces(file.statements));
      expect(parseText(tidy).file.comments.map(words)).toEqual(file.comments.map(words));
      expect(formatSource(new Source("policy.cbaco", tidy))).toBe(tidy);
    }),
    { numRuns },
  );
});

test("a strategy file that parses is formatted with its meaning kept", () => {
  const folder = join(ROOT, "policies/std");
  const standard = readdirSync(folder).filter((name) => name.endsWith(".strat"));
  const samples = standard.flatMap((name) => readFileSync(join(folder, name), "utf8").split(/(?<=^}\n)/m));
  const script = 'while(match(a||b))do(#c#;(d)orelse(fail))(3);ppick(a,b,{.5,.5});update("f"{k:-x - -1*(2)/!y})';
  const sample = fc.oneof(fc.constantFrom(...samples), fc.constant(script));
  fc.assert(
    fc.property(fc.oneof(damaged(sample, PIECES, 2), damaged(sample, SPACING, 0)), (text) => {
      const before = parseStrategyFile(new Source("s.strat", text));
      if (before.diagnostics.length > 0) return;
      const tidy = new Source("s.strat", formatSource(new Source("s.strat", text)));
      const after = parseStrategyFile(tidy);
      expect(withoutPlaces(after.items)).toEqual(withoutPlaces(before.items));
      expect(after.comments.map(words)).toEqual(before.comments.map(words));
      expect(formatSource(tidy)).toBe(tidy.text);
    }),
    { numRuns },
  );
});
