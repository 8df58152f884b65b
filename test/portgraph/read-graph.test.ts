import fc from "fast-check";
import { expect, test } from "vitest";
import { graphJson, writeGraph } from "../../src/portgraph/graph-json.js";
import { PortGraph } from "../../src/portgraph/port-graph.js";
import { readGraph } from "../../src/portgraph/read-graph.js";
import { Source } from "../../src/source/source.js";
import { applyEdits, edits } from "../support/graph-edits.js";

const read = (text) => readGraph(new Source("g.json", text));

function written(graph) {
  let text = "";
  writeGraph(graph, (piece) => {
    text += piece;
  });
  return text;
}

test("what is written reads back as the same graph", () => {
  fc.assert(
    fc.property(edits(), (list) => {
      const graph = new PortGraph();
      applyEdits(graph, list);
      const text = written(graph);
      expect(JSON.stringify(JSON.parse(text))).toBe(JSON.stringify(graphJson(graph)));
      expect(written(read(text))).toBe(text);
    }),
  );
});

test("a hand-written graph needs only ids and types", () => {
  const graph = read(`{
    "nodes": [{ "id": "__proto__", "type": "X", "size": 3 }, { "id": 7, "type": "Y", "ports": ["a"] }],
    "edges": [{ "from": "__proto__", "to": { "node": "7", "port": "a" }, "__proto__": 1 }] }`);
  const [edge] = graph.edges;
  expect([edge.from.name, edge.from.node.get("size"), edge.to.node.key, edge.get("__proto__")]).toEqual([
    "Main",
    3,
    7,
    1,
  ]);
  expect(graph.node("__proto__")).toBe(edge.from.node);
  expect(graph.addNode("Z").key).toBe(8);
});

test("the output of a run with one result is a graph too", () => {
  expect(read('{ "results": [{ "graph": { "nodes": [{ "id": 1, "type": "X" }] } }] }').nodes.size).toBe(1);
});

const X = '{ "id": 1, "type": "X" }';

test.each([
  ["", "g.json is empty"],
  ["{ nodes", "g.json is not valid JSON"],
  ["[]", "the document should be an object, not a list"],
  ["{}", "`nodes` is missing: expected a list"],
  ['{ "version": 2, "nodes": [] }', "`version` is 2, and this cbaco reads version 1"],
  ['{ "nodes": [{ "id": 1 }] }', "`nodes[0].type` is missing"],
  [`{ "nodes": [${X}, { "id": "1", "type": "X" }] }`, "`nodes[1].id` is `1`, an id that is already taken"],
  ['{ "nodes": [{ "id": 1, "type": "X", "tags": [] }] }', "`nodes[0].tags` should be a string, a number"],
  [
    '{ "nodes": [{ "id": 1, "type": "X", "n": 1, "attributes": { "n": 2 } }] }',
    "`nodes[0].attributes.n` is given twice",
  ],
  [`{ "nodes": [${X}], "edges": [{ "from": 1, "to": 2 }] }`, "`edges[0].to` is `2`, but no node has that id"],
  [`{ "nodes": [${X}], "links": [] }`, "`links` should be called `edges`"],
  [
    '{ "nodes": [{ "id": 1, "type": "X", "ports": ["a"] }], "edges": [{ "from": 1, "to": 1 }] }',
    "port `Main`, which node `1` does not list",
  ],
  [`{ "nodes": [${X}], "banned": [2] }`, "`banned[0]` is `2`"],
])("refuses %s", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
