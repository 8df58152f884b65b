import { expect, test } from "vitest";
import { drawSvg } from "../../../../src/report/picture/formats/svg.js";
import { STROKES, TONES } from "../../../../src/report/picture/look.js";
import { pictureOf } from "../../../../src/report/picture/picture-of.js";
import { CLINIC, elementsOf, HOSTILE, HOSTILE_POLICY, viewFrom } from "../../../support/pictures.js";

const drawn = async (text: string) => elementsOf(await drawSvg(pictureOf(viewFrom(text)), { title: HOSTILE[0] }));
const texts = (elements) => elements.filter(({ name }) => name === "text").map(({ text }) => text);

test("each node and edge can be found by its id", async () => {
  const { nodes, edges } = pictureOf(viewFrom(CLINIC));
  const ids = (await drawn(CLINIC)).flatMap(({ attributes }) => attributes["data-id"] ?? []);
  expect(ids.sort()).toEqual([...nodes, ...edges].map(({ id }) => id).sort());
});

test("the legend explains what is drawn, and nothing else", async () => {
  const words = texts(await drawn(CLINIC));
  expect(words).toEqual(
    expect.arrayContaining(["principal", "event scheme", "ban", "forbid", "closed by", "in both", "In", "Out"]),
  );
  expect(words).not.toContain("duty");
});

test("no two meanings differ by colour alone", () => {
  for (const looks of [STROKES, TONES]) {
    const forms = Object.values(looks).flatMap(({ meaning, dash, tip, width }) =>
      meaning ? `${dash} ${tip} ${width}` : [],
    );
    expect(new Set(forms).size).toBe(forms.length);
  }
});

test("names stay text, and long ones are cut", async () => {
  const elements = await drawn(HOSTILE_POLICY);
  expect(new Set(elements.map(({ name }) => name))).toEqual(
    new Set(["svg", "rect", "g", "title", "path", "circle", "text"]),
  );
  expect(texts(elements)).toContain(HOSTILE[1]);
  expect(Math.max(...elements.map(({ text }) => text.length))).toBeLessThan(1500);
});

test("an empty policy is an empty picture", async () => {
  expect((await drawn(""))[0].attributes.viewBox).toMatch(/^0 0 \d+ \d+$/);
});
