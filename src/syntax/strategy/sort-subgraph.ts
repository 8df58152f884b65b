// Checks a term that must be a subgraph.

import { type Span, textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Name, Path, Term } from "./ast.js";
import { checkFormula, type FormulaScope } from "./check-formula.js";
import { fault, spanOf, suggestion } from "./fault.js";
import type { Formula, Selection, Subgraph } from "./script.js";
import { choiceOf, onlyOperand, operatorsOf, wordOf } from "./term-parts.js";

const CONSTANTS = new Map<string, Subgraph>([
  ["crtgraph", { kind: "graph" }],
  ["crtpos", { kind: "position" }],
  ["crtban", { kind: "banned" }],
]);
const SELECTORS = ["property", "ngb", "ngbIn", "ngbOut"] as const;
const ELEMENTS = ["node", "port", "edge"] as const;
const SET_OPERATORS = ["union", "intersection", "difference"] as const;

/** In `property` and `ngb`, every name is an attribute of the element at hand. */
const SELECTED: FormulaScope = {
  hasSubject: true,
  attribute: (path: Path): Formula => {
    const name = path.names.map(({ text }) => text).join(".");
    return { kind: "attribute", slot: 0, port: undefined, name, span: spanOf(path) };
  },
  variable: (name: string, span: Span): never => {
    throw fault(span, `nothing binds ${quoted(name)}`, "only rules have variables", "unbound-variable");
  },
  slotOf: (name: Name): never => {
    throw fault(name, "`id` can be used only in a rule");
  },
};

/** The words that always mean the same, so that no rule or strategy may take them as its name. */
export function isConstant(name: string): boolean {
  return CONSTANTS.has(name.toLowerCase()) || /^(?:id|fail)$/i.test(name);
}

/** True for a term that can be nothing else. */
export function isSubgraph(term: Term): boolean {
  if (term.kind === "chain") return SET_OPERATORS.some((operator) => operator === operatorsOf(term).operator);
  return term.kind === "empty" || term.kind === "select" || CONSTANTS.has(wordOf(term));
}

export function sortSubgraph(term: Term): Subgraph {
  const word = wordOf(term);
  if (term.kind === "empty") return { kind: "empty" };
  if (term.kind === "ppick") return choiceOf(term, sortSubgraph);
  if (term.kind === "select") return selection(term);
  if (term.kind === "chain") {
    const { operator, operands } = operatorsOf(term);
    const kind = SET_OPERATORS.find((known) => known === operator);
    if (kind) return { kind, operands: operands.map(sortSubgraph) };
  }
  if (term.kind === "name" && term.operands) {
    if (word === "all") return sortSubgraph(onlyOperand(term));
    if (word === "one") return { kind: "one", of: sortSubgraph(onlyOperand(term)) };
  } else if (CONSTANTS.has(word)) return CONSTANTS.get(word) as Subgraph;
  const meant =
    term.kind === "name" ? suggestion(term.name.text, ["crtGraph", "crtPos", "crtBan", ...SELECTORS]) : undefined;
  const hint = meant ?? "a subgraph is `crtGraph`, `crtPos`, `crtBan`, `[emptySet]`, `property(…)` or `ngb(…)`";
  throw fault(term, `expected a subgraph, found ${quoted(textOf(term))}`, hint);
}

function selection(term: Term & { kind: "select" }): Selection {
  const kind = SELECTORS.find((selector) => selector.toLowerCase() === wordOf(term)) as Selection["kind"];
  const element = ELEMENTS.find((known) => known === term.element.text.toLowerCase());
  if (!element)
    throw fault(term.element, `expected \`node\`, \`port\` or \`edge\`, found ${quoted(term.element.text)}`);
  return {
    kind,
    of: sortSubgraph(term.of),
    element,
    condition: term.condition && checkFormula(term.condition, SELECTED),
  };
}
