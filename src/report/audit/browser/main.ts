import { byId } from "../../page/browser/dom.js";
import { data } from "./audit.js";
import { Slider } from "./slider.js";
import { showRowsOf, showTables } from "./tables.js";

const NEIGHBOURS: Readonly<Record<string, "previousElementSibling" | "nextElementSibling">> = {
  ArrowLeft: "previousElementSibling",
  ArrowRight: "nextElementSibling",
};

showTables();
const slider = data.graph && new Slider(data.graph);
const story = byId<HTMLDialogElement>("story");

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target === story || target === byId("story-close")) story.close();
  const bar = target instanceof Element && target.closest<HTMLElement | SVGElement>("[data-bar]");
  if (bar) showRowsOf(bar);
  if (!(target instanceof HTMLAnchorElement) || target.dataset.step === undefined) return;
  event.preventDefault();
  story.close();
  slider?.moveTo(Number(target.dataset.step));
  byId("graph").scrollIntoView();
  byId("slider").focus({ preventScroll: true });
});

// A chart of periods is one stop for the tab key, and the arrow keys move among its columns.
document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!(target instanceof SVGGElement) || target.dataset.bar === undefined) return;
  const way = NEIGHBOURS[key];
  const neighbour = way && target[way];
  if (neighbour instanceof SVGGElement) neighbour.focus();
  else if (key === "Enter" || key === " ") showRowsOf(target);
  else return;
  event.preventDefault();
});
