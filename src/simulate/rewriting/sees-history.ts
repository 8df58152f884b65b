// Decides whether a `run` effect needs the events and duties to be in the graph.

import { partsOf } from "../../rewrite/dependencies.js";
import type { Formula, Rule, Strategy, Transformation } from "../../syntax/strategy/script.js";

/**
 * Whether what a strategy does may depend on the events and duties in the graph, or change them. It errs towards yes.
 * One that does not does the same under the monitor, which keeps them out of the graph.
 */
export function seesHistory(strategy: Strategy): boolean {
  return partsIn(strategy).some((part) => !innerParts(part) || (part.kind === "rule" && ruleSees(part.rule)));
}

/** A strategy and all that it calls, but for the insides of what looks at the graph as a whole. */
export function partsIn(strategy: Strategy): (Strategy | Transformation)[] {
  const parts = new Set<Strategy | Transformation>([strategy]);
  for (const part of parts) for (const each of innerParts(part) ?? []) parts.add(each);
  return [...parts];
}

/** None for what looks at the graph as a whole. */
function innerParts(part: Strategy | Transformation): readonly (Strategy | Transformation)[] | undefined {
  if (part.kind === "id" || part.kind === "fail" || part.kind === "rule") return [];
  if (part.kind === "if") return [part.test, part.yes, part.no];
  if (part.kind === "loop") return part.test ? [part.test, part.body] : [part.body];
  if (part.kind === "call") return [part.target.body];
  if (part.kind === "ppick") return part.options;
  if ("transformation" in part) return [part.transformation];
  return "operands" in part ? part.operands : undefined;
}

function ruleSees(rule: Rule): boolean {
  const patterns = [rule.match, ...rule.unless];
  const nodes = [...patterns.flatMap((pattern) => pattern.nodes), ...rule.newNodes];
  if (nodes.some(({ type }) => type === undefined || type === "E" || type === "D")) return true;
  // Events and duties have edges to every type of node but `C`. Those count towards an arity, and may dangle.
  const isTouched = (slot: number): boolean => nodes.find((node) => node.slot === slot)?.type !== "C";
  const isFreed = (slot: number): boolean =>
    rule.blackholes.some((end) => end.slot === slot) || rule.bridges.some(({ from }) => from.slot === slot);
  const isNode = (slot: number): boolean => nodes.some((node) => node.slot === slot);
  if (rule.deleted.some((slot) => isNode(slot) && isTouched(slot) && !isFreed(slot))) return true;
  if (rule.wires.flat().some(({ slot }) => isTouched(slot))) return true;
  const settings = [...rule.newNodes, ...rule.newEdges].flatMap((added) => added.settings);
  const values = [...settings, ...rule.updates].flatMap(({ value }) => value ?? []);
  const conditions = patterns.flatMap((pattern) => pattern.conditions);
  // A condition draws a number for each candidate that the search tries, and which it tries depends on all the graph.
  if (conditions.flatMap(partsOf).some((part) => part.kind === "call" && part.name === "random")) return true;
  const formulas = conditions.concat(values);
  if (formulas.some(readsId)) return true;
  return formulas
    .flatMap(partsOf)
    .some((part) => part.kind === "attribute" && part.name.endsWith("Arity") && isTouched(part.slot));
}

/** Events and duties take up ids too. That changes the numbers, but not which of two is the greater. */
function readsId(formula: Formula): boolean {
  if (!("operands" in formula)) return formula.kind === "id";
  const comparesAges = formula.kind === "compare" && formula.operands.every(({ kind }) => kind === "id");
  return !comparesAges && formula.operands.some(readsId);
}
