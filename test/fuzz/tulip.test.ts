import fc from "fast-check";
import { expect, test } from "vitest";
import { graphJson } from "../../src/portgraph/graph-json.js";
import { readTulip } from "../../src/portgraph/tulip/read-tulip.js";
import { writeDrawnTulip } from "../../src/report/picture/formats/tulip.js";
import { CbacoError } from "../../src/source/error.js";
import { Source } from "../../src/source/source.js";
import { policyGraphOf, written } from "../support/pictures.js";

const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 1000);

const spelled = (graph) => written((write) => writeDrawnTulip(graph, () => "plain", write));
const read = (text: string) => readTulip(new Source("g.tlp", text));

const { graph } = policyGraphOf(
  "action a\nresource r\ncategory c\ncategory d in c\nprincipal p in d with n = 1\nban c to a r",
);
const TOKENS = spelled(graph).match(/"(?:[^"\\]|\\.)*"|[()]|[^\s()]+|\s+/g);

const replacement = fc.oneof(
  fc.constantFrom(
    "",
    "(",
    ")",
    '"',
    ";",
    "\\",
    "0",
    "7",
    "-1",
    "0..9",
    '""',
    '"true"',
    '"[]"',
    '"null"',
    '"__proto__"',
  ),
  fc.constantFrom(...TOKENS),
  fc.jsonValue({ maxDepth: 1 }).map((value) => JSON.stringify(JSON.stringify(value))),
  fc.string({ unit: "binary", maxLength: 4 }),
);

test("a damaged Tulip file is refused, or is read as a graph that reads back the same", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(TOKENS.length - 1), replacement), { minLength: 1, maxLength: 3 }),
      (changes) => {
        const text = Object.assign([...TOKENS], Object.fromEntries(changes)).join("");
        let first: ReturnType<typeof read>;
        try {
          first = read(text);
        } catch (error) {
          expect(error).toBeInstanceOf(CbacoError);
          return;
        }
        expect(graphJson(read(spelled(first)))).toEqual(graphJson(first));
      },
    ),
    { numRuns },
  );
});

test("a file that is cut off anywhere is refused", () => {
  const text = spelled(graph).trimEnd();
  for (let length = 0; length < text.length; length++) expect(() => read(text.slice(0, length))).toThrow(CbacoError);
});
