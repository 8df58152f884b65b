import fc from "fast-check";
import { expect, test } from "vitest";
import { PortGraph } from "../../../../src/portgraph/port-graph.js";
import { layOut } from "../../../../src/report/picture/layout/layout.js";
import { pictureOf } from "../../../../src/report/picture/picture-of.js";
import { viewOf } from "../../../../src/report/picture/views/view.js";
import { applyEdits, edits } from "../../../support/graph-edits.js";
import { viewFrom } from "../../../support/pictures.js";
import { staticPolicy } from "../../../support/untidy-policies.js";

async function expectTidy(view) {
  const { width, height, nodes, edges } = await layOut(pictureOf(view));
  const boxes = [...nodes.values()].map(({ x, y, figure }) => {
    const top = y - figure.reach[1];
    return { left: x - figure.width / 2, right: x + figure.width / 2, top, bottom: top + figure.height };
  });
  const meets = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(boxes).toHaveLength(view.nodes.length);
  expect(boxes.filter((box) => !(box.left >= 0 && box.right <= width && box.top >= 0 && box.bottom <= height))).toEqual(
    [],
  );
  expect(boxes.filter((box, i) => boxes.slice(0, i).some((other) => meets(box, other)))).toEqual([]);
  expect([...edges.values()].filter(({ path }) => /^M[-\d. CHV]+$/.test(path))).toHaveLength(view.edges.length);
}

test("no two nodes of a policy overlap", async () => {
  await fc.assert(
    fc.asyncProperty(staticPolicy, (text) => expectTidy(viewFrom(text))),
    { numRuns: 40 },
  );
});

test("nor do those of any port graph, with loops, cycles and parallel edges", async () => {
  await fc.assert(
    fc.asyncProperty(edits(), (list) => {
      const graph = new PortGraph();
      applyEdits(graph, list);
      return expectTidy(viewOf(graph, { auxiliary: true }));
    }),
    { numRuns: 60 },
  );
});

test("a graph too tangled for Graphviz is still laid out", async () => {
  const graph = new PortGraph();
  const nodes = Array.from({ length: 70 }, () => graph.addNode("X"));
  for (const [i, from] of nodes.entries()) for (const to of nodes.slice(0, i)) graph.addEdge("", from, to);
  await expectTidy(viewOf(graph));
});

test("a policy with a `never` still reads from left to right", async () => {
  const picture = pictureOf(
    viewFrom(`action fly
      resource kite
      category flyer
      principal ida in flyer
      permit flyer to fly kite
      event flown = _ fly kite
      never grounded: flown`),
  );
  const { nodes } = await layOut(picture);
  const xs = ["P", "C", "N", "G", "R"].map((type) => nodes.get(picture.nodes.find((node) => node.type === type).id).x);
  expect(xs).toEqual([...new Set(xs)].sort((a, b) => a - b));
});
