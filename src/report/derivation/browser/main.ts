// In the browser: starts a derivation's page, and handles its keys.

import { byId, fill, pageData } from "../../page/browser/dom.js";
import type { DerivationData } from "../data.js";
import { ruleDetail, stepDetail } from "./detail.js";
import { treeRows } from "./tree.js";

const data = pageData<DerivationData>();
const { steps } = data;
const first = steps[0]?.id ?? 0;
const rows = treeRows(steps);
const [tree, back, on] = [byId("tree"), byId<HTMLButtonElement>("back"), byId<HTMLButtonElement>("on")];
let current = first;

function isShown(id: number | null | undefined): id is number {
  return typeof id === "number" && steps[id - first] !== undefined;
}

/** The address names the step, so that it can be sent to someone. */
function go(id: number | null | undefined): void {
  if (!isShown(id)) return;
  history.replaceState(null, "", `#${id}`);
  show(id);
}

function show(id: number): void {
  const [step, row] = [steps[id - first], rows[id - first]];
  if (!step || !row) return;
  rows[current - first]?.removeAttribute("aria-current");
  current = id;
  row.setAttribute("aria-current", "step");
  const top = row.offsetTop - tree.offsetTop;
  tree.scrollTop = Math.min(top, Math.max(tree.scrollTop, top + row.offsetHeight - tree.clientHeight));
  back.disabled = !isShown(step.parent);
  on.disabled = !isShown(id + 1);
  fill(byId("step"), stepDetail(step, data));
  const rule = data.rules[step.rule ?? -1];
  byId("rule").hidden = !rule;
  fill(byId("rule"), rule && ruleDetail(rule));
}

function follow(): void {
  const id = Number(location.hash.slice(1) || Number.NaN);
  show(isShown(id) ? id : current);
}

const MOVES = new Map<string, () => number | null | undefined>([
  ["ArrowUp", () => current - 1],
  ["ArrowDown", () => current + 1],
  ["ArrowLeft", () => steps[current - first]?.parent],
  ["ArrowRight", () => steps.find(({ parent }) => parent === current)?.id],
]);

fill(tree, rows);
back.addEventListener("click", () => go(steps[current - first]?.parent));
on.addEventListener("click", () => go(current + 1));
addEventListener("hashchange", follow);
tree.parentElement?.addEventListener("keydown", (event) => {
  const move = MOVES.get(event.key);
  if (!move || event.altKey || event.metaKey || event.ctrlKey) return;
  event.preventDefault();
  go(move());
  rows[current - first]?.querySelector("a")?.focus();
});
follow();
