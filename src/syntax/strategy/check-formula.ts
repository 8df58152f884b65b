// Checks a condition or a computed value, and gives its operators their precedence.

import type { Span } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import type { Arithmetic, Comparison, Expression, Name, Path } from "./ast.js";
import { fault, spanOf, suggestion } from "./fault.js";
import { type Chain, splitLoosest } from "./precedence.js";
import { compileRegex, REGEX_HINT } from "./regex.js";
import type { Formula, FunctionName } from "./script.js";

/** What the names in an expression stand for. Each throws a `Fault` for one that stands for nothing. */
export interface FormulaScope {
  /** True inside braces and in `property`, where a bare name is an attribute of the element at hand. */
  readonly hasSubject: boolean;
  attribute(path: Path): Formula;
  variable(name: string, span: Span): Formula;
  slotOf(name: Name): number;
}

const SPELLINGS = new Map([
  ["or", "||"],
  ["and", "&&"],
  ["=<", "<="],
  ["=>", ">="],
]);
const LEVELS = [["||"], ["&&"], ["==", "!=", "<", "<=", ">", ">=", "=~"], ["+", "-"], ["*", "/", "%"]];
const [OR, AND, COMPARISON] = [0, 1, 2];

/** The least and the most operands of each function. */
const FUNCTIONS = new Map<string, readonly [FunctionName, number, number]>([
  ["!", ["not", 1, 1]],
  ["-", ["negate", 1, 1]],
  ["not", ["not", 1, 1]],
  ["has", ["has", 1, 1]],
  ["coalesce", ["coalesce", 1, Infinity]],
  ["min", ["min", 1, Infinity]],
  ["max", ["max", 1, Infinity]],
  ["random", ["random", 0, 1]],
  ["floor", ["floor", 1, 1]],
  ["concat", ["concat", 1, Infinity]],
  ["startsWith", ["startsWith", 2, 2]],
]);

const spelling = ({ text }: Name): string => SPELLINGS.get(text.toLowerCase()) ?? text;
const levelOf = (operator: Name): number => LEVELS.findIndex((level) => level.includes(spelling(operator)));

export function checkFormula(expression: Expression, scope: FormulaScope): Formula {
  const span = spanOf(expression);
  switch (expression.kind) {
    case "literal":
      return { kind: "literal", value: expression.value, span };
    case "variable":
      return scope.variable(expression.name, span);
    case "path": {
      const word = expression.names.length === 1 ? expression.names[0].text.toLowerCase() : "";
      if (word === "true" || word === "false") return { kind: "literal", value: word === "true", span };
      return scope.attribute(expression);
    }
    case "call":
      return checkCall(expression.name, expression.operands, span, scope);
    case "chain":
      return checkChain(expression, scope);
  }
}

/** The conditions that an expression joins with `&&`. */
export function conjuncts(expression: Expression): Expression[] {
  if (expression.kind !== "chain") return [expression];
  const { level, operands } = splitLoosest(expression, levelOf);
  return level === AND ? operands.flatMap(conjuncts) : [expression];
}

/** A string where an attribute is expected names one: `"org:group" == "A"`. */
export function asAttribute(expression: Expression, scope: FormulaScope): Expression {
  if (!scope.hasSubject || expression.kind !== "literal" || typeof expression.value !== "string") return expression;
  return { kind: "path", names: [{ text: expression.value, ...spanOf(expression) }], ...spanOf(expression) };
}

function checkChain(chain: Chain<Expression>, scope: FormulaScope): Formula {
  const span = spanOf(chain);
  const { level, operators, operands } = splitLoosest(chain, levelOf);
  if (level !== COMPARISON) {
    const checked = operands.map((operand) => checkFormula(operand, scope));
    if (level === OR || level === AND) return { kind: level === OR ? "or" : "and", operands: checked, span };
    return { kind: "arithmetic", operators: operators.map(spelling) as Arithmetic[], operands: checked, span };
  }
  if (operators[1]) throw fault(operators[1], "comparisons cannot be chained", "join them with `&&`");
  const operator = spelling(operators[0] as Name) as Comparison;
  const left = checkFormula(asAttribute(operands[0] as Expression, scope), scope);
  const right = checkFormula(operands[1] as Expression, scope);
  const regex =
    operator === "=~" && right.kind === "literal" ? compileRegex(String(right.value), span.source) : undefined;
  if (typeof regex === "string") throw fault(right.span, `this regular expression is not valid: ${regex}`, REGEX_HINT);
  return { kind: "compare", operator, operands: [left, right], span };
}

function checkCall(name: Name, given: readonly Expression[], span: Span, scope: FormulaScope): Formula {
  const [first] = given;
  if (name.text === "id") {
    if (first?.kind !== "path" || first.names.length > 1 || given.length > 1) {
      throw fault(span, "`id` takes the name of one node or edge");
    }
    return { kind: "id", slot: scope.slotOf(first.names[0]), span };
  }
  const known = FUNCTIONS.get(name.text);
  if (!known) {
    const hint = suggestion(name.text, [...FUNCTIONS.keys(), "id"].slice(2));
    throw fault(name, `there is no function ${quoted(name.text)}`, hint, "undeclared");
  }
  const [called, least, most] = known;
  if (given.length < least || given.length > most) {
    const wanted = given.length < least ? `at least ${counted(least, "value")}` : `at most ${counted(most, "value")}`;
    throw fault(span, `${quoted(name.text)} takes ${wanted}, not ${given.length}`, undefined, "arity");
  }
  const operands = given.map((operand) =>
    checkFormula(called === "has" ? asAttribute(operand, scope) : operand, scope),
  );
  const [only] = operands;
  if (called === "negate" && only?.kind === "literal" && typeof only.value === "number") {
    return { kind: "literal", value: 0 - only.value, span };
  }
  return { kind: "call", name: called, operands, span };
}
