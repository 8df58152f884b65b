import fc from "fast-check";
import { expect, test } from "vitest";
import { graphJson } from "../../src/portgraph/graph-json.js";
import { PortGraph } from "../../src/portgraph/port-graph.js";
import { applyEdits, edits } from "../support/graph-edits.js";

const ids = (elements) => elements.map(({ id }) => id);

/** Asking builds the indexes, so a later call also shows that they were kept current. */
function expectIndexesAgree(graph) {
  const [nodes, edges] = [graph.nodes.toArray(), graph.edges.toArray()];
  const ports = nodes.flatMap((node) => node.ports);
  for (const type of ["X", "__proto__"]) {
    const ones = nodes.filter((node) => node.type === type && [1, "1"].includes(node.get("n")));
    expect(ids(graph.find(type, "n", 1))).toEqual(ids(ones));
    for (const { from, to } of edges.filter((_, i) => i % 30 === 0)) {
      const joining = edges.filter(
        (e) => e.type === type && ((e.from === from && e.to === to) || (e.from === to && e.to === from)),
      );
      expect(ids(graph.edgesBetween(from, to, type))).toEqual(ids(joining));
    }
  }
  expect(ports.map((port) => port.incoming)).toEqual(ports.map((port) => edges.filter(({ to }) => to === port).length));
  expect(
    nodes.every((node) => graph.node(node.key) === node) && edges.every((edge) => graph.edge(edge.key) === edge),
  ).toBe(true);
}

test("a rollback restores the graph, its order, its indexes and its next ids", () => {
  fc.assert(
    fc.property(edits(), edits(), edits(), edits(), fc.boolean(), (before, outer, inner, after, keepInner) => {
      const [graph, untouched] = [new PortGraph(), new PortGraph()];
      for (const target of [graph, untouched]) applyEdits(target, before);
      const mark = graph.mark();
      applyEdits(graph, outer);
      expectIndexesAgree(graph);
      const nested = graph.mark();
      applyEdits(graph, inner);
      graph[keepInner ? "commit" : "rollback"](nested);
      expectIndexesAgree(graph);
      graph.rollback(mark);
      expect(JSON.stringify(graphJson(graph))).toBe(JSON.stringify(graphJson(untouched)));
      for (const target of [graph, untouched]) applyEdits(target, after);
      expect(JSON.stringify(graphJson(graph))).toBe(JSON.stringify(graphJson(untouched)));
      expectIndexesAgree(graph);
    }),
  );
});

test("a follower of the feed stays equal to the graph, even if it looks during an attempt", () => {
  const state = (element) => new Map([["type", element.type], ...element.attributes]);
  fc.assert(
    fc.property(fc.array(fc.tuple(edits(15), fc.boolean(), fc.boolean()), { maxLength: 6 }), (rounds) => {
      const graph = new PortGraph();
      const feed = graph.follow();
      const copy = new Map();
      const follow = () => {
        for (const change of feed.take()) {
          const { kind, element } = change;
          expect(copy.has(element)).toBe(kind !== "added");
          if (kind === "added") copy.set(element, state(element));
          else if (kind === "removed") copy.delete(element);
          else if (change.after === undefined) copy.get(element).delete(change.attribute);
          else copy.get(element).set(change.attribute, change.after);
        }
        const all = [...graph.nodes, ...graph.edges];
        expect(copy.size).toBe(all.length);
        expect(all.map((element) => copy.get(element))).toEqual(all.map(state));
      };
      for (const [list, undo, look] of rounds) {
        const mark = graph.mark();
        applyEdits(graph, list);
        if (look) follow();
        graph[undo ? "rollback" : "commit"](mark);
        if (undo && !look) expect(feed.isQuiet).toBe(true);
        follow();
      }
    }),
    { numRuns: 50 },
  );
});

test("the feed keeps nothing of what came and went, and names what made each change", () => {
  const graph = new PortGraph();
  const feed = graph.follow((_, type) => type !== "ignored");
  graph.remove(graph.addNode("X"));
  graph.addNode("ignored");
  expect(feed.isQuiet).toBe(true);
  graph.cause = { name: "first" };
  const node = graph.addNode("X");
  const mark = graph.mark();
  graph.cause = { name: "undone" };
  graph.remove(node);
  graph.rollback(mark);
  expect(feed.take()).toEqual([{ kind: "added", element: node, cause: { name: "first" } }]);
});

test("an edge between two hubs is found without a scan of either", () => {
  const graph = new PortGraph();
  const [a, b] = [graph.addNode("X"), graph.addNode("X")];
  for (let i = 0; i < 500; i++) for (const hub of [a, b]) graph.addEdge("T", hub, graph.addNode("Y"));
  const edge = graph.addEdge("T", b, a);
  const odd = graph.addEdge("U", a, graph.addNode("Y"));
  expect(ids(graph.candidatesBetween(a.ports[0], b.ports[0], "T").toArray())).toEqual([edge.id]);
  expect(ids(a.ports[0].candidates("U").toArray())).toEqual([odd.id]);
});
