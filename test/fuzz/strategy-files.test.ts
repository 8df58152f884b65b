import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkScript } from "../../src/rewrite/scripts.js";
import { Session } from "../../src/rewrite/session.js";
import { CbacoError } from "../../src/source/error.js";
import { Source } from "../../src/source/source.js";
import { ROOT } from "../support/cli.js";
import { graphOf, sketch } from "../support/rewriting.js";

const FILES = ["paper/aux-pc.strat", "merge-wards/merge.strat", "interaction-nets/arithmetic.strat"];
const SAMPLES = [
  ...FILES.map((name) => readFileSync(join(ROOT, "policies", name), "utf8").replace(/\/\/.*/g, "")),
  `rule r($k) { match a: C { ent == $e }, e: a.Out -> b.In, b: _ unless z: P { n > $k } where a.ent =~ "." or !has(b.n)
     add n: P { n = min($k, 2) * random(3) }, n -- a set e.w = $e + 1 unset b.n wire a.In -- a.Main at a focus n ban b }
   setPos(one(property(crtGraph, node, type == "C"))); ppick(all(r(1)), match(r(2) || r(3)), {0.5, 0.5}) orelse crtPos [subSet] crtBan`,
].map((text) => text.match(/"[^"]*"|[\w$-]+|\[\w+\]|[=!<>|&~]+|\S/g));
const WORDS = [...new Set(SAMPLES.flat()), "update", "use", '"', "/*", "\0", "😀", "__proto__", "1e308", "none"];
const GRAPH = sketch("p:P c:C d:C p-c:PC c.Out-d.In:CC z:Zero", { "c.Out-d.In:CC": { auth: true } });

const damaged = fc
  .tuple(
    fc.constantFrom(...SAMPLES),
    fc.array(fc.tuple(fc.nat(9999), fc.nat(2), fc.nat(9999), fc.boolean()), { maxLength: 3 }),
  )
  .map(([sample, changes]) =>
    changes
      .reduce((words, [at, cut, word, local]) => {
        const from = local ? words : WORDS;
        return words.toSpliced(at % words.length, cut, ...(word % 5 === 0 ? [] : [from[word % from.length]]));
      }, sample)
      .join(" "),
  );

test("a damaged script is refused with a place, or runs", () => {
  fc.assert(
    fc.property(fc.oneof({ weight: 9, arbitrary: damaged }, fc.string({ unit: "binary" })), (text) => {
      const { script, diagnostics } = checkScript(new Source("main.strat", text), (path) => new Source(path, ""));
      for (const { span, message } of diagnostics) {
        expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
        expect(message).not.toMatch(/undefined|NaN/);
      }
      try {
        if (diagnostics.length === 0 && script.main)
          new Session(graphOf(GRAPH), { maxSteps: 200 }).explore(script.main, () => {});
      } catch (error) {
        expect(error).toBeInstanceOf(CbacoError);
      }
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 1000) },
  );
});
