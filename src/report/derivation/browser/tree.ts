// In the browser: the tree of steps.

import { element, svgElement } from "../../page/browser/dom.js";
import type { StepData } from "../data.js";

const LANE = 14;
const ROW = 30;
const DEEPEST = 9;

const SIGNS: Readonly<Record<StepData["kind"], string>> = {
  rule: "M0 -4.5a4.5 4.5 0 1 0 0.01 0Z",
  direct: "M-4 -4h8v8h-8Z",
  locate: "M0 -5L5 0L0 5L-5 0Z",
  test: "M0 -4a4 4 0 1 0 0.01 0Z",
  failure: "M-4 -4L4 4M-4 4L4 -4",
  success: "M-5 0L-1.5 4L5 -4",
};

/** A step's last child goes on in its lane, and each earlier child starts a branch in the next. */
export function treeRows(steps: readonly StepData[]): HTMLLIElement[] {
  const lastChild = new Map(steps.map(({ parent, id }) => [parent, id]));
  const lanes = new Map<number | null, number>();
  return steps.map((step) => {
    const branches = lastChild.get(step.parent) !== step.id;
    const lane = (lanes.get(step.parent) ?? 0) + Number(branches);
    lanes.set(step.id, lane);
    const text = element("span", { class: "words" }, element("b", {}, step.name), ` ${step.summary}`);
    const number = element("span", { class: "number" }, String(step.id));
    const drawn = rails(Math.min(lane, DEEPEST), branches, lastChild.has(step.id), step.kind);
    const title = `${step.name} ${step.summary}`.trim();
    return element(
      "li",
      { "data-lane": lane },
      element("a", { href: `#${step.id}`, class: step.kind, title }, number, drawn, text),
    );
  });
}

function rails(lane: number, branches: boolean, goesOn: boolean, kind: StepData["kind"]): SVGSVGElement {
  const x = (each: number): number => each * LANE + LANE / 2;
  const passing = Array.from({ length: lane }, (_, each) => `M${x(each)} 0V${ROW}`);
  const arriving = branches
    ? `M${x(lane - 1)} 0Q${x(lane - 1)} ${ROW / 2} ${x(lane)} ${ROW / 2}`
    : `M${x(lane)} 0V${ROW / 2}`;
  return svgElement(
    "svg",
    { width: (lane + 1) * LANE, height: ROW, "aria-hidden": "true" },
    svgElement("path", { class: "rail", d: `${passing.join("")}${arriving}${goesOn ? `V${ROW}` : ""}` }),
    svgElement("path", { class: "sign", d: SIGNS[kind], transform: `translate(${x(lane)} ${ROW / 2})` }),
  );
}
