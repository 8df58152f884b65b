import { expect, test } from "vitest";
import { writeGraphml } from "../../../../src/report/picture/formats/graphml.js";
import { CLINIC, elementsOf, HOSTILE, HOSTILE_POLICY, viewFrom, written } from "../../../support/pictures.js";

function read(text: string) {
  const elements = elementsOf(written((write) => writeGraphml(viewFrom(text), write)));
  const all = (name: string) => elements.filter((each) => each.name === name);
  const key = (domain: string, name: string) =>
    all("key").find(({ attributes }) => attributes.for === domain && attributes["attr.name"] === name).attributes;
  const values = (domain: string, name: string) =>
    all("data").flatMap(({ attributes, text }) => (attributes.key === key(domain, name).id ? text : []));
  return { all, key, values };
}

test("it has every node, port and edge, with typed attributes", () => {
  const { all, key, values } = read(CLINIC);
  const { nodes, edges } = viewFrom(CLINIC);
  expect([all("node").length, all("edge").length]).toEqual([nodes.length, edges.length]);
  expect(all("port")).toHaveLength(nodes.flatMap((node) => node.ports).length);
  expect(all("edge").map(({ attributes }) => `${attributes.sourceport} ${attributes.targetport}`)).toContain("Out In");
  expect(values("node", "within")).toEqual(["7200000000"]);
  // `auth` is a boolean on one type of edge and a letter on another.
  expect([key("node", "within"), key("edge", "obl"), key("edge", "auth")].map((each) => each["attr.type"])).toEqual([
    "double",
    "boolean",
    "string",
  ]);
});

test("names stay text, whole", () => {
  expect(read(HOSTILE_POLICY).values("node", "ent")).toEqual(
    expect.arrayContaining([HOSTILE[0], HOSTILE[1], HOSTILE[3]]),
  );
});

test("an attribute does not clash with the look", () => {
  const { values } = read('principal p with color = "red"');
  expect([values("node", "_color"), values("node", "color")]).toEqual([["red"], ["#ffffff"]]);
});
