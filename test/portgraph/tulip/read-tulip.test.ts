import fc from "fast-check";
import { expect, test } from "vitest";
import { graphJson } from "../../../src/portgraph/graph-json.js";
import { PortGraph } from "../../../src/portgraph/port-graph.js";
import { readTulip } from "../../../src/portgraph/tulip/read-tulip.js";
import { writeTulip } from "../../../src/portgraph/tulip/write-tulip.js";
import { Source } from "../../../src/source/source.js";
import { applyEdits, edits } from "../../support/graph-edits.js";
import { HOSTILE, written } from "../../support/pictures.js";

const read = (text: string) => graphJson(readTulip(new Source("g.tlp", text)));
const spelled = (graph) => written((write) => writeTulip(graph, [], write));

test("any graph is read back as it was", () => {
  fc.assert(
    fc.property(edits(), (list) => {
      const graph = new PortGraph();
      applyEdits(graph, list);
      expect(read(spelled(graph))).toEqual(graphJson(graph));
    }),
  );
});

test("any text is read back as it was, as a name, a type, a port or a value", () => {
  const odd = fc.constantFrom(
    ...HOSTILE,
    "",
    " ",
    "12",
    "-0",
    "1e999",
    "true",
    '"a"',
    '"',
    "viewLabel",
    "_viewLabel",
    "cbacoId",
    "__proto__",
  );
  const text = fc.oneof(
    odd,
    fc.string({ unit: "binary" }).map((each) => each.normalize()),
  );
  const value = fc.oneof(text, fc.boolean(), fc.integer(), fc.constant(0.1));
  fc.assert(
    fc.property(text, text, text, value, (name, type, port, given) => {
      fc.pre(name !== "type" && name !== "name");
      const graph = new PortGraph();
      const node = graph.addNode(type, new Map([[name, given]]), [port], name);
      graph.set(node.ports[0], name, given);
      graph.addEdge(type, node.ports[0], node.ports[0], new Map([[name, given]]), port);
      expect(read(spelled(graph))).toEqual(graphJson(graph));
      // Tulip turns a tab into spaces, and drops a carriage return.
      expect(spelled(graph)).not.toMatch(/[\t\r]/);
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 200) },
  );
});

test("another program's graph gets names from its labels, and attributes from its properties", () => {
  const { nodes, edges } = read(`; a comment
    (tlp "2.0" (date "01-02-2020") (nodes 1 3..4) (edge 7 1 4)
    (cluster 1 "part (a" (nodes 1) (cluster 2 (nodes 1)))
    (property 0 string "viewLabel" (default "" "") (node 1 "two\\nlines") (node 3 "12"))
    (property 0 metric "weight" (default "0" "1.5") (node 4 "2e1"))
    (property 0 color "viewColor" (default "(0,0,0,0)" "(0,0,0,0)"))
    (property 1 int "local" (default "1" "1"))
    (graph_attributes 0 (string "name" "g")))`);
  expect(nodes.map(({ id, type, ent, attributes }) => [id, type, ent, attributes])).toEqual([
    [1, "Node", "two\nlines", { weight: 0 }],
    [3, "Node", "12", { weight: 0 }],
    [4, "Node", null, { weight: 20 }],
  ]);
  expect(edges).toMatchObject([{ from: { node: 1, port: "Main" }, to: { node: 4 }, attributes: { weight: 1.5 } }]);
});

test("a node and an edge that were added in Tulip are read too", () => {
  const graph = new PortGraph();
  graph.addNode("X");
  const edited = spelled(graph).replace("(nodes 0)", "(nodes 0 1)").replace("(nb_edges 0)", "(edge 0 0 1)");
  expect(read(edited).edges).toMatchObject([{ from: { node: 0 }, to: { node: "tulip-1", port: "Main" } }]);
});

test.each([
  ["(graph)", "it does not start with `(tlp`"],
  ['(tlp "3.0")', "its version is `3.0`"],
  ['(tlp "2.3" (nodes 0', "it ends too soon"],
  ['(tlp "2.3" (comments "x))', "this string never ends"],
  ['(tlp "2.3") (tlp "2.3")', "expected nothing after the last bracket"],
  ['(tlp "2.3" (nodes 0) (edge 0 0 1))', "there is no node 1"],
  ['(tlp "2.3" (nodes 0) (edge 0 0 0) (edge 0 0 0))', "edge 0 is listed twice"],
  ['(tlp "2.3" (nb_edges 2))', "`nb_edges` is 2, and it lists 0"],
  ['(tlp "2.3" (nodes 2..1))', "runs backwards"],
  ['(tlp "2.3" (nodes 0..4000000000))', "more than 1,000,000 nodes"],
  ['(tlp "2.3" (egde 0 0 0))', "there is no clause `egde`"],
  ['(tlp "2.3" (property 0 int "n" (default "1,5" "0")))', "`1,5` is no `int`"],
  ['(tlp "2.3" (property 0 int "cbacoVersion" (default "2" "2")))', "this cbaco reads version 1"],
  ['(tlp "2.3" (property 0 int "NodeType" (default "0" "0")))', "it is a PORGY workspace"],
  [`(tlp "2.3" (cluster ${"(a ".repeat(200_000)}`, "it ends too soon"],
])("%#: a faulty file is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
