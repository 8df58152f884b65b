import { byId } from "../../page/browser/dom.js";
import { Slider } from "./slider.js";
import { showTables } from "./tables.js";

showTables();
const slider = new Slider();
const story = byId<HTMLDialogElement>("story");

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target === story || target === byId("story-close")) story.close();
  if (!(target instanceof HTMLAnchorElement) || target.dataset.step === undefined) return;
  event.preventDefault();
  story.close();
  slider.moveTo(Number(target.dataset.step));
  byId("graph").scrollIntoView();
  byId("slider").focus({ preventScroll: true });
});
