// What the checks of strategies and subgraphs share.

import { numberIn } from "../../source/number.js";
import { textOf } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import type { Expression, Name, Term } from "./ast.js";
import { fault } from "./fault.js";
import { INSTEAD_OF_PYTHON } from "./parse.js";
import { splitLoosest } from "./precedence.js";
import type { Choice, Literal } from "./script.js";

type Operator = "orelse" | "equal" | "unequal" | "subset" | "parallel" | "union" | "intersection" | "difference";

const COMPARISON = 1;
/** Each with its level, the loosest first. */
const OPERATORS = new Map<string, readonly [Operator, number]>([
  ["orelse", ["orelse", 0]],
  ["=", ["equal", COMPARISON]],
  ["==", ["equal", COMPARISON]],
  ["!=", ["unequal", COMPARISON]],
  ["[subset]", ["subset", COMPARISON]],
  ["||", ["parallel", 2]],
  ["[cup]", ["union", 3]],
  ["[cap]", ["intersection", 4]],
  ["\\", ["difference", 5]],
]);

/** Thirds written as 0.33 pass. */
const ROUNDING = 0.0101;

const operatorOf = ({ text }: Name): readonly [Operator, number] =>
  OPERATORS.get(text.toLowerCase().replace(/\s/g, "")) as [Operator, number];

/** A chain's loosest operator, and what it joins. */
export function operatorsOf(chain: Term & { kind: "chain" }): { operator: Operator; operands: Term[] } {
  const { level, operators, operands } = splitLoosest(chain, (operator) => operatorOf(operator)[1]);
  if (level === COMPARISON && operators[1])
    throw fault(operators[1], "comparisons cannot be chained", "join them with `;`");
  return { operator: operatorOf(operators[0] as Name)[0], operands };
}

/** Keywords are read in any letter case. */
export function wordOf(term: Term): string {
  return term.kind === "name" || term.kind === "select" ? term.name.text.toLowerCase() : "";
}

export function onlyOperand(term: Term & { kind: "name" }): Term {
  const operands = term.operands ?? [];
  if (operands.length === 1) return operands[0] as Term;
  throw fault(term, `${quoted(term.name.text)} takes one argument, not ${operands.length}`);
}

export function refusePython(term: Term): void {
  if (term.kind === "literal" && /\.py$/i.test(String(term.value))) {
    throw fault(term, `${quoted(String(term.value))} is a Python script, which cbaco does not run`, INSTEAD_OF_PYTHON);
  }
}

export function literalOf(term: Term): Literal {
  if (term.kind === "literal") return term.value;
  if (wordOf(term) === "true" || wordOf(term) === "false") return wordOf(term) === "true";
  throw fault(term, `expected a string, a number, \`true\` or \`false\`, found ${quoted(textOf(term))}`);
}

function numberOf(term: Term): number {
  refusePython(term);
  const number = term.kind === "literal" ? numberIn(String(term.value).trim()) : undefined;
  if (number !== undefined && number >= 0) return number;
  throw fault(term, `expected a number that is not negative, found ${quoted(textOf(term))}`);
}

export function boundOf(term: Term | undefined): number {
  if (term && !Number.isInteger(numberOf(term))) throw fault(term, "a loop's bound is a whole number");
  return term ? numberOf(term) : Infinity;
}

/** `ppick(a, b, {0.5, 0.5})`, or `ppick(a, 0.5, b, 0.5)`. */
export function choiceOf<Option>(term: Term & { kind: "ppick" }, sort: (option: Term) => Option): Choice<Option> {
  for (const operand of term.operands) refusePython(operand);
  const options = term.weights ? term.operands : term.operands.filter((operand) => operand.kind !== "literal");
  const weights = (term.weights ?? term.operands.filter((operand) => operand.kind === "literal")).map(numberOf);
  if (weights.length !== options.length) {
    const message = `this \`ppick\` has ${counted(options.length, "choice")} and ${counted(weights.length, "weight")}`;
    throw fault(term, message, "give each choice a weight, as in `ppick(a, b, {0.3, 0.7})`");
  }
  const sum = weights.reduce((total, weight) => total + weight, 0);
  if (Math.abs(sum - 1) > ROUNDING) throw fault(term, `the weights sum to ${Number(sum.toPrecision(6))}, not to 1`);
  return { kind: "ppick", options: options.map(sort), weights: weights.map((weight) => weight / sum) };
}

export function updateOf({ name, parameters }: Term & { kind: "update" }): {
  kind: "update";
  name: string;
  parameters: Map<string, Literal>;
} {
  refusePython({ ...name, kind: "literal", value: name.text });
  const entries = parameters.map(({ target, value }): [string, Literal] => [
    target.names.map(({ text }) => text).join("."),
    constantOf(value),
  ]);
  return { kind: "update", name: name.text, parameters: new Map(entries) };
}

/** A bare word is text, as in PORGY. */
function constantOf(value: Expression): Literal {
  if (value.kind === "literal") return value.value;
  const text = textOf(value);
  if (value.kind === "path") return text === "true" || text === "false" ? text === "true" : text;
  const number = numberIn(text);
  if (number !== undefined) return number;
  throw fault(value, `expected a string, a number, \`true\` or \`false\`, found ${quoted(text)}`);
}
