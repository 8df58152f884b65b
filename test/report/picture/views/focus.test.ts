import { expect, test } from "vitest";
import { focused, only } from "../../../../src/report/picture/views/focus.js";
import { CLINIC, grantsIn, namesIn, viewFrom } from "../../../support/pictures.js";

const clinic = viewFrom(CLINIC);

test("each part leaves out the other", () => {
  const permissions = only(clinic, "permissions");
  expect(grantsIn(permissions)).toEqual(grantsIn(clinic));
  expect(namesIn(permissions, "C")).toEqual(["doctor", "nurse", "staff", "surgeon"]);
  expect([...namesIn(permissions, "O"), ...namesIn(permissions, "G")]).toEqual([]);
  const obligations = only(clinic, "obligations");
  expect(grantsIn(obligations)).toEqual([]);
  expect(namesIn(obligations, "P")).toEqual(["abe", "ann", "ian", "sue"]);
  expect(namesIn(obligations, "Pr")).toEqual(["notify log"]);
});

test("a principal is shown with the statements that reach it, and no others", () => {
  const sue = focused(clinic, ["sue"]);
  expect(grantsIn(sue)).toEqual([
    "permit doctor: write log",
    "permit doctor: write record/*",
    "permit staff: read record/*",
  ]);
  expect([namesIn(sue, "P"), namesIn(sue, "O"), namesIn(sue, "G")]).toEqual([["sue"], ["tell"], ["closed", "opened"]]);
  expect(grantsIn(focused(clinic, ["ann"]))).toContain("ban doctor: read record/vip");
  expect(grantsIn(focused(clinic, ["ian"]))).toEqual([]);
});

test("a category is shown with its members", () => {
  expect(namesIn(focused(clinic, ["doctor"]), "P")).toEqual(["abe", "ann", "ian", "sue"]);
});

test("a resource is shown with what is said of the patterns above it", () => {
  const vip = focused(clinic, ["record/vip"]);
  expect(grantsIn(vip)).toEqual([
    "ban doctor: read record/vip",
    "permit doctor: write record/*",
    "permit staff: read record/*",
  ]);
  expect(namesIn(focused(clinic, ["record/7"]), "R")).toContain("record/*");
  expect(namesIn(focused(clinic, ["log"]), "O")).toEqual(["tell"]);
});

test("an obligation and a scheme are shown with those whom they bind", () => {
  for (const name of ["tell", "closed"])
    expect(namesIn(focused(clinic, [name]), "P")).toEqual(["abe", "ann", "ian", "sue"]);
});

test("a kind tells apart two entities of one name", () => {
  const view = viewFrom("action log\nresource log");
  expect(focused(view, ["log"]).nodes).toHaveLength(2);
  expect(focused(view, ["resource:log"]).nodes.map((node) => node.type)).toEqual(["R"]);
});

test("a slip is refused, even where `*` would cover it", () => {
  const view = viewFrom(`${CLINIC}permit staff to read "*"`);
  expect(() => focused(view, ["surgoen"])).toThrow(expect.objectContaining({ hint: "did you mean `surgeon`?" }));
});

test("an action is shown with an obligation on anyone to do it", () => {
  const view = viewFrom(`action ring, answer, sweep
    event rung($door) = _ ring $door
    obligation let-in: anyone must answer $door after rung($door)
    obligation tidy: anyone must sweep $door after rung($door)`);
  const shown = focused(view, ["answer"]);
  expect([namesIn(shown, "O"), namesIn(shown, "G")]).toEqual([["let-in"], ["rung"]]);
});
