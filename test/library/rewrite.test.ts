import { expect, test } from "vitest";
import { CbacoError, rewrite } from "../../src/index.js";

const graph = { nodes: [{ id: "a", type: "X" }] };

test("update functions read and change the graph, and are undone with their attempt", () => {
  const updates = {
    grow(editor, { size }) {
      const [first] = editor.nodes("X");
      const edge = editor.addEdge({ from: first.id, to: editor.addNode({ type: "Y", attributes: { size } }) });
      editor.setEdge(edge, "weight", editor.edgesOf(first.id).length);
      return size > 0;
    },
  };
  const [result] = rewrite('try(update("grow"{size: -1})); update("grow"{size: 2})', graph, { updates });
  expect(result.status).toBe("id");
  expect(result.graph.nodes.map((node) => node.attributes)).toEqual([undefined, { size: 2 }]);
  expect(result.graph.edges).toMatchObject([{ from: { node: "a", port: "Main" }, attributes: { weight: 1 } }]);
  expect(graph).toEqual({ nodes: [{ id: "a", type: "X" }] });
});

test.each([
  ["id;\none(nope)", {}, "script.strat:2: there is no rule or strategy `nope`"],
  ["repeat(id)", { maxSteps: 5 }, "script.strat:1: stopped here after 5 steps"],
  ["id", { maxSteps: Number.NaN }, "`maxSteps` must be a whole number"],
  ["id", { main: "closeAl" }, "has no strategy `closeAl`"],
  ['update("toString")', { updates: {} }, "no update function `toString`"],
  [
    'update("f")',
    { updates: { f: (editor) => editor.removeNode("b") } },
    "update `f`: `id` is `b`, but no node has that id",
  ],
  ['update("f")', { updates: { f: async () => {} } }, "must not be async"],
])("refuses %j with %j", (script, options, message) => {
  expect(() => rewrite(script, graph, options)).toThrow(CbacoError);
  expect(() => rewrite(script, graph, options)).toThrow(message);
});
