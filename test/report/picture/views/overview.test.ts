import fc from "fast-check";
import { expect, test } from "vitest";
import { PortGraph } from "../../../../src/portgraph/port-graph.js";
import { pictureOf } from "../../../../src/report/picture/picture-of.js";
import { focused } from "../../../../src/report/picture/views/focus.js";
import { compact } from "../../../../src/report/picture/views/fold.js";
import { readable } from "../../../../src/report/picture/views/overview.js";
import { membersOf, viewOf } from "../../../../src/report/picture/views/view.js";
import { CLINIC, namesIn, viewFrom } from "../../../support/pictures.js";
import { staticPolicy } from "../../../support/untidy-policies.js";

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");

const WIDE = [
  "action use",
  lines(60, (i) => `category c${i}`),
  lines(900, (i) => `resource r${i}\npermit [c${i % 7}, c${(i * i) % 60}] to use r${i}`),
  lines(500, (i) => `principal p${i} in c${i % 11}, c${(i * 7) % 60}`),
].join("\n");

/** What a reader would take the solid edges to say. */
function claims(view) {
  return view.edges
    .filter((edge) => ["PC", "CPr"].includes(edge.type) && !edge.get("partial"))
    .flatMap((edge) =>
      membersOf(view, edge.from.node).flatMap((from) =>
        membersOf(view, edge.to.node).map((to) => `${from.id} ${to.id} ${edge.get("auth")}`),
      ),
    );
}

test("a small policy is drawn whole", () => {
  const view = viewFrom(CLINIC);
  expect(readable(view)).toBe(view);
});

test("the compact view stacks what is alike", () => {
  const labels = pictureOf(compact(viewFrom(CLINIC))).nodes.map((node) => node.label.join("; "));
  expect(labels).toContain("ann, abe");
  expect(labels).not.toContain("notify");
});

test("the compact view says exactly what the policy says", () => {
  fc.assert(
    fc.property(staticPolicy, (text) => {
      const view = viewFrom(text);
      expect(new Set(claims(compact(view)))).toEqual(new Set(claims(view)));
    }),
  );
});

test("an overview is small, loses nobody, claims nothing false, and says what it folded", () => {
  const whole = viewFrom(WIDE);
  const view = readable(whole);
  expect(view.nodes.length).toBeLessThanOrEqual(64);
  for (const type of ["P", "C", "Pr"]) {
    const members = view.nodes.filter((node) => node.type === type).flatMap((node) => membersOf(view, node));
    expect(members).toHaveLength(namesIn(whole, type).length);
  }
  const truths = new Set(claims(whole));
  expect(claims(view).length).toBeGreaterThan(0);
  expect(claims(view).filter((claim) => !truths.has(claim))).toEqual([]);
  expect(view.notes.join()).toMatch(/500 principals into \d+ nodes, 60 categories into \d+ nodes/);
});

test("what the user asked about is never folded", () => {
  expect(namesIn(readable(focused(viewFrom(WIDE), ["c3", "p499"])), "P")).toContain("p499");
});

test("a hierarchy of any depth gives a small picture", () => {
  const deep = `action a\nresource r\ncategory c0\npermit c0 to a r\nprincipal p in c20000\n${lines(20_000, (i) => `category c${i + 1} in c${i}`)}`;
  const view = readable(focused(viewFrom(deep), ["p"]));
  expect(view.nodes.length).toBeLessThanOrEqual(64);
  expect(namesIn(view, "C")).toEqual(expect.arrayContaining(["c0", "c20000"]));
});

test("a graph that is no policy is cut, and says so", () => {
  const graph = new PortGraph();
  const nodes = Array.from({ length: 200 }, () => graph.addNode("X"));
  for (const [i, node] of nodes.slice(1).entries()) graph.addEdge("", nodes[i], node);
  expect(readable(viewOf(graph)).notes).toEqual(["Only 64 of 200 nodes and 63 of 199 edges are drawn."]);
});
