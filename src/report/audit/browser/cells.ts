// What the cells of several tables have in common.
import { type Child, element } from "../../page/browser/dom.js";
import type { Step } from "../data.js";
import { BADGES } from "../outcomes.js";
import { data, eventAt, times } from "./audit.js";

export function badge(name: keyof typeof BADGES, words: string = BADGES[name][1]): HTMLElement {
  const sign = element("span", { "aria-hidden": "true" }, `${BADGES[name][0]} `);
  return element("span", { class: `badge ${name}` }, sign, words);
}

/** Moves the slider there, if the page has one. */
export function stepLink(step: Step, text: string = `event ${eventAt(step)?.number}`): HTMLElement {
  if (!data.graph) return element("span", { class: "whole" }, text);
  const title = "Show this moment in the graph";
  return element("a", { class: "whole", href: "#graph", "data-step": step, title }, text);
}

export function timeCell(time: number | undefined, below?: Child): Child {
  if (time === undefined) return element("span", { class: "muted" }, "–");
  const parts = times.short(time).split(" ");
  const text = parts.map((part, at) => [at > 0 && " ", element("span", { class: "whole" }, part)]);
  return [text, below !== undefined && element("small", {}, below)];
}
