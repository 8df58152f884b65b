// In the browser: the panel that shows the chosen step.

import { type Child, element } from "../../page/browser/dom.js";
import type { DerivationData, RuleData, StateData, StepData } from "../data.js";

const CHANGES: ReadonlyMap<string, string> = new Map(Object.entries({ "+ ": "added", "- ": "removed", "~ ": "set" }));
/** Two pictures stand side by side if that shrinks them no further than this. */
const SMALLEST = 0.75;

export function stepDetail(step: StepData, { pictures }: DerivationData): Child {
  const origin = step.parent === null ? "the start" : element("a", { href: `#${step.parent}` }, `step ${step.parent}`);
  const bindings = [...step.match, ...step.parameters.map(([name, value]) => [`$${name}`, value])];
  const state = (title: string, { picture, position, banned }: StateData): HTMLElement =>
    element(
      "figure",
      { class: `state ${title.toLowerCase()}` },
      element("h3", {}, title),
      drawing(pictures[picture ?? -1] ?? ""),
      element("dl", {}, term("Position", position), term("Banned", banned)),
    );
  const changes = step.changes.map((line) =>
    element("li", { class: CHANGES.get(line.slice(0, 2)) }, element("code", {}, line)),
  );
  const states =
    step.kind === "rule" || changes.length > 0
      ? [state("Before", step.before), state("After", step.after)]
      : [state("State", step.after)];
  for (const each of states) {
    each.style.flexBasis = `${SMALLEST * Number(each.querySelector("svg")?.getAttribute("width")) + 26}px`;
  }
  return [
    element("h2", {}, `Step ${step.id}: ${step.name}`),
    element("p", { class: "muted" }, "From ", origin, step.place && ` · ${step.place}`),
    element(
      "ul",
      { class: "bindings" },
      bindings.map(([name, value]) => element("li", {}, element("code", {}, name), ` = ${value}`)),
    ),
    element("div", { class: "states" }, states),
    element("p", { class: "muted narrow-only" }, "Tap a picture to enlarge it."),
    step.extent && element("p", { class: "muted" }, step.extent),
    changes.length > 0 && [element("h3", {}, "Changes"), element("ul", { class: "changes" }, changes)],
  ];
}

export function ruleDetail({ svg, text }: RuleData): Child {
  const lines = text.split(/\r?\n/).map((line) => element("span", {}, line.replaceAll("\t", "  ")));
  return [element("h2", {}, "The rule"), svg && drawing(svg), element("pre", {}, lines)];
}

function term(name: string, value: string): Child {
  return [element("dt", {}, name), element("dd", {}, value)];
}

/** It fits its pane, and a click shows it at its full size. The markup is cbaco's own, with every name escaped. */
function drawing(svg: string): HTMLElement {
  const frame = element("div", { class: "drawing" });
  frame.innerHTML = svg;
  frame.addEventListener("click", () => frame.classList.toggle("enlarged"));
  return frame;
}
