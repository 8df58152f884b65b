import { expect, test } from "vitest";
import { nameOf } from "../../../../src/report/picture/captions.js";
import { CLINIC, viewFrom } from "../../../support/pictures.js";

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
