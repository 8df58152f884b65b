import { instance } from "@viz-js/viz";
import { expect, test } from "vitest";
import { writeDot } from "../../../../src/report/picture/formats/dot.js";
import { pictureOf } from "../../../../src/report/picture/picture-of.js";
import { CLINIC, elementsOf, HOSTILE, HOSTILE_POLICY, viewFrom, written } from "../../../support/pictures.js";

const graphviz = await instance();

const dotOf = (text: string) => written((write) => writeDot(pictureOf(viewFrom(text)), write));

function rendered(text: string) {
  const { objects, edges } = graphviz.renderJSON(dotOf(text));
  const labelOf = (part) => (part._ldraw_ ?? []).flatMap((step) => step.text ?? []).join("|");
  return {
    nodes: new Map(objects.map((node) => [labelOf(node), node])),
    edges: edges.map((edge) => ({ ...edge, label: labelOf(edge) })),
  };
}

test("Graphviz draws the paper's shapes, ports and colours", () => {
  const { nodes, edges } = rendered(CLINIC);
  const shapes = ["ann", "staff", "read", "log", "opened", "Pr|write log"].map((label) => nodes.get(label).shape);
  expect(shapes).toEqual(["pentagon", "triangle", "square", "diamond", "doublecircle", "hexagon"]);
  expect(edges).toContainEqual(expect.objectContaining({ label: "Out – In" }));
  expect(edges).toContainEqual(expect.objectContaining({ label: "ban", color: "#cf2e2e", style: "dashed" }));
});

test("Graphviz reads each name as text", () => {
  const svg = graphviz.renderString(dotOf(HOSTILE_POLICY), { format: "svg" });
  expect(elementsOf(svg).map(({ text }) => text)).toContain(HOSTILE[1]);
});
