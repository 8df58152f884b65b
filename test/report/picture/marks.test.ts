import { expect, test } from "vitest";
import { graphJson } from "../../../src/portgraph/graph-json.js";
import { nameOf } from "../../../src/report/picture/captions.js";
import { writeDot } from "../../../src/report/picture/formats/dot.js";
import { writeGraphml } from "../../../src/report/picture/formats/graphml.js";
import { drawSvg } from "../../../src/report/picture/formats/svg.js";
import { pictureOf } from "../../../src/report/picture/picture-of.js";
import { withColoursChecked } from "../../../src/report/picture/views/focus.js";
import { compact } from "../../../src/report/picture/views/fold.js";
import { viewOf } from "../../../src/report/picture/views/view.js";
import { Session } from "../../../src/rewrite/session.js";
import { CLINIC, policyGraphOf, viewFrom, written } from "../../support/pictures.js";
import { scriptOf } from "../../support/rewriting.js";

function viewAfter(script: string) {
  const { graph } = policyGraphOf(CLINIC);
  expect(new Session(graph).run(scriptOf(script).main)).toBe(true);
  return viewOf(graph);
}

const painting = (colour: string) => `rule r {
  match p: P { ent == "ann" }, c: C, link: p -- c
  set p.viewColor = "${colour}", link.viewColor = "${colour}"
}
one(r)`;

test("a node's colour says which part of the policy it is in", () => {
  const view = viewFrom(CLINIC);
  expect(Object.fromEntries(view.nodes.map((node) => [nameOf(node), view.tone(node)]))).toMatchObject({
    staff: "permission",
    ned: "permission",
    "record/vip": "permission",
    doctor: "both",
    sue: "both",
    log: "both",
    intern: "obligation",
    ian: "obligation",
    notify: "obligation",
    "notify log": "obligation",
    tell: "obligation",
    vic: "neither",
    spare: "neither",
  });
});

test("a ban colours the broader categories that it reaches, and not the narrower", () => {
  const view = viewFrom("action a\nresource r\ncategory top\ncategory mid in top\ncategory low in mid\nban mid to a r");
  const categories = view.nodes.filter((node) => node.type === "C");
  expect(categories.map(view.tone)).toEqual(["permission", "permission", "neither"]);
});

test("colouring leaves the graph as it was", () => {
  const { graph } = policyGraphOf(CLINIC);
  const before = graphJson(graph);
  pictureOf(viewOf(graph));
  expect(graphJson(graph)).toEqual(before);
});

test("`paint` gives the colours of a picture that nothing has painted", () => {
  const colours = (view) => written((write) => writeDot(pictureOf(view), write)).match(/color="#\w+"/g);
  expect(colours(viewAfter("#paint#"))).toEqual(colours(viewFrom(CLINIC)));
});

test.each([
  ["Salmon", "#fa8072"],
  ["#1A2", "#11aa22"],
  ["(1, 2, 3, 255)", "#010203"],
])("a node and an edge with the `viewColor` %s are drawn in it", async (name, colour) => {
  const view = compact(viewAfter(painting(name)));
  const svg = await drawSvg(pictureOf(view), { title: "" });
  expect(svg).toContain(`class="shape" fill="${colour}"`);
  expect(svg).toContain(`fill="none" stroke="${colour}"`);
  expect(written((write) => writeDot(pictureOf(view), write)).split(colour)).toHaveLength(3);
  expect(written((write) => writeGraphml(view, write)).split(colour)).toHaveLength(3);
});

test.each(["constructor", "red' onload='x", "(300,0,0)"])("%s is no colour, and the picture says so", (name) => {
  const picture = pictureOf(withColoursChecked(viewAfter(painting(name))));
  expect([...picture.nodes, ...picture.edges].filter(({ colour }) => colour)).toEqual([]);
  expect(picture.notes).toEqual([expect.stringContaining("is not drawn")]);
});

test("a `viewPart` of the user's own counts, and a query's answer and path are marked", () => {
  const own = 'rule r { match p: P { ent == "vic" } set p.viewPart = "obligation" }';
  const { nodes } = pictureOf(viewAfter(`${own} one(r); one(ask("P", "ian")); #whoIsObliged#`));
  const marked = (mark) => nodes.filter(({ marks }) => marks.includes(mark)).map(({ label }) => label[0]);
  expect(nodes.find(({ label }) => label[0] === "vic").tone).toBe("obligation");
  expect(marked("answer")).toEqual(["ian", "tell"]);
  expect(marked("path")).toEqual(expect.arrayContaining(["intern", "doctor"]));
});
