import { Chalk } from "chalk";
import fc from "fast-check";
import { expect, test } from "vitest";
import { graphJson } from "../../src/portgraph/graph-json.js";
import { JsonField } from "../../src/portgraph/json-field.js";
import { derivationIn } from "../../src/report/derivation/derivation.js";
import { derivationPage } from "../../src/report/derivation/page.js";
import { DerivationText } from "../../src/report/derivation-text.js";
import { TraceWriter } from "../../src/rewrite/trace/recorder.js";
import { Replay } from "../../src/rewrite/trace/replay.js";
import { CbacoError } from "../../src/source/error.js";
import { graphOf, resultsOf, sketch } from "../support/rewriting.js";

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 1000);

function sampleTrace() {
  const pieces = [];
  const trace = new TraceWriter((piece) => pieces.push(piece));
  const script = `rule r { match a: X, b: Y, e: a -- b, f: b.P -- a.Q add n: Z { k = 1 }, n.R -- a { type = "T" }
    set a.n = 1, f.n = 1, b.P.n = 1 delete e focus a ban n } setPos(one(crtGraph)); try(r; fail); r`;
  resultsOf(script, sketch("a:X b:Y a-b:S b.P-a.Q"), { trace });
  trace.end();
  return JSON.parse(pieces.join(""));
}

function places(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])]);
}

const damaged = (sample) =>
  fc
    .array(
      fc.tuple(
        fc.nat(9999),
        fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom(undefined, "a", "b", 0, 1, "name", "type")),
      ),
      {
        minLength: 1,
        maxLength: 2,
      },
    )
    .map((changes) => {
      const copy = structuredClone(sample);
      const all = places(copy);
      for (const [at, value] of changes) all[at % all.length][0][all[at % all.length][1]] = value;
      return JSON.parse(JSON.stringify(copy));
    });

function refusedOr(read) {
  try {
    return read();
  } catch (error) {
    expect(error).toBeInstanceOf(CbacoError);
    return undefined;
  }
}

test("a damaged graph is refused, or is read as a graph that reads back the same", () => {
  fc.assert(
    fc.property(damaged(sampleTrace().graph), (json) => {
      const read = refusedOr(() => graphJson(graphOf(json)));
      if (read) expect(graphJson(graphOf(read))).toEqual(read);
    }),
    { numRuns },
  );
});

test("a damaged trace is refused, or is printed", () => {
  fc.assert(
    fc.property(damaged(sampleTrace()), (json) => {
      refusedOr(() => {
        const replay = new Replay(new JsonField(json, "trace.json"));
        const text = new DerivationText({ write: () => {}, paint: new Chalk({ level: 0 }), columns: undefined });
        text.start(replay.graph);
        replay.run((step) => text.step(step));
      });
    }),
    { numRuns },
  );
});

test("a damaged trace is refused, or is made a page", async () => {
  await fc.assert(
    fc.asyncProperty(damaged(sampleTrace()), async (json) => {
      const derivation = refusedOr(() => derivationIn(new JsonField(json, "trace.json")));
      const options = { subject: "trace.json", assets: { script: "", styles: "" } };
      if (derivation) expect(await derivationPage(derivation, options)).toContain("</html>");
    }),
    { numRuns: numRuns / 4 },
  );
});
