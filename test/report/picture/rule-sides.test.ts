import { expect, test } from "vitest";
import { drawRule } from "../../../src/report/picture/formats/rule-svg.js";
import { ruleSides } from "../../../src/report/picture/rule-sides.js";
import { standardScript } from "../../../src/rewrite/scripts.js";
import { elementsOf } from "../../support/pictures.js";
import { scriptOf } from "../../support/rewriting.js";

const marks = ({ nodes }) => Object.fromEntries(nodes.map(({ label, marks }) => [label.join(), marks.join()]));

test("a located rule shows W on its left, and M and N on its right", () => {
  const { left, right } = ruleSides(standardScript().rule("auxPC"));
  expect(marks(left)).toEqual({ p: "position", c: "position", d: "" });
  expect(marks(right)).toEqual({ p: "position", c: "position", d: "banned" });
  expect(left.edges.map(({ stroke }) => stroke)).toContain("absent");
  expect(left.notes).toContain("c.Out -- d.In { auth == true }");
  expect(right.edges.at(-1)).toMatchObject({ stroke: "auxiliary", marks: ["added"] });
});

test("a rule that deletes and adds shows its arrow node's ports", () => {
  const { left, right, arrow } = ruleSides(
    scriptOf(`node X { Main, A, B, C } rule r { match x: X { n > 1 }, y: Y, x -- y where x.n < y.n
      delete x add z: Y { n = x.n + 1 } set y.n = 0 wire x.A -- x.B bridge x.C -> z }`).rule("r"),
  );
  expect([marks(left), marks(right)]).toEqual([
    { x: "removed", y: "" },
    { y: "", z: "added" },
  ]);
  expect([...left.nodes, ...right.nodes].map(({ detail }) => detail.join())).toEqual([
    "n > 1",
    "",
    "n = 0",
    "n = x.n + 1",
  ]);
  expect([left.notes, right.edges]).toEqual([["where x.n < y.n"], []]);
  expect(arrow).toEqual(["bridge x.C → z.Main", "wire x.A -- x.B"]);
});

test("every standard rule can be drawn", async () => {
  const script = standardScript();
  for (const name of script.names().filter((each) => script.rule(each))) {
    const texts = elementsOf(await drawRule(script.rule(name))).map(({ text }) => text);
    expect(texts).toEqual(expect.arrayContaining(["Left side", "Right side"]));
  }
});

test("each `unless` has nodes of its own", () => {
  const { left } = ruleSides(scriptOf("rule r { match x: X unless a: A, x -- a unless b: B, x -- b }").rule("r"));
  expect(marks(left)).toEqual({ x: "", a: "absent", b: "absent" });
  expect(new Set([...left.nodes, ...left.edges].map(({ id }) => id)).size).toBe(5);
});
