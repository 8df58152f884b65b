import { type Child, element } from "../../page/browser/dom.js";
import type { Step } from "../data.js";
import { SIGNS, type Signed } from "../signs.js";
import { eventAt, shortTime } from "./audit.js";

const WORDS: Partial<Record<Signed, string>> = { grant: "granted", deny: "denied" };

export function badge(state: Signed): HTMLElement {
  const sign = element("span", { "aria-hidden": "true" }, `${SIGNS[state]} `);
  return element("span", { class: `badge ${state}` }, sign, WORDS[state] ?? state);
}

/** Moves the slider there. */
export function stepLink(step: Step, text: string = `event ${eventAt(step)?.number}`): HTMLElement {
  return element("a", { href: "#graph", "data-step": step, title: "Show this moment in the graph" }, text);
}

export function timeCell(time: number | undefined, below?: Child): Child {
  if (time === undefined) return element("span", { class: "muted" }, "–");
  const parts = shortTime(time).split(/ (?=\d)/);
  const text = parts.map((part, at) => [at > 0 && " ", element("span", { class: "whole" }, part)]);
  return [text, below !== undefined && element("small", {}, below)];
}
