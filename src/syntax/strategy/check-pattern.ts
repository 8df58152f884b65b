// Checks the parts of a `match` or an `unless`.

import type { Diagnostic } from "../../source/diagnostic.js";
import type { Expression, Name, Part } from "./ast.js";
import { asAttribute, checkFormula, conjuncts, type FormulaScope } from "./check-formula.js";
import { attempt, fault } from "./fault.js";
import type { RuleScope } from "./rule-scope.js";
import type { Formula, Pattern, PatternEdge, PatternNode } from "./script.js";

/** The type in `name: Type`. */
export function typeOf(part: Part<unknown>): Name {
  const [type, extra] = part.first.names;
  if (extra) throw fault(part, "this is neither a node nor an edge", "write `name: Type`, or `name: a.Port -- b.Port`");
  return type;
}

export const declaresNode = (part: Part<unknown>): boolean => part.label !== undefined && !part.second;

/** The left side of a rule, or one `unless`. Its nodes, edges and variables are declared in `scope`. */
export function checkPattern(
  parts: readonly Part<Expression>[],
  where: readonly Expression[],
  scope: RuleScope,
  diagnostics: Diagnostic[],
): Pattern {
  const nodes: PatternNode[] = [];
  const edges: Omit<PatternEdge, "type">[] = [];
  const written = where.flatMap(conjuncts).map((condition) => ({ condition, names: scope.formulas() }));
  for (const part of parts.filter(declaresNode)) {
    attempt(diagnostics, () => {
      const { text } = typeOf(part);
      const type = text === "_" ? undefined : text;
      const slot = scope.declare(part.label, part, { kind: "node", type, isNew: false });
      nodes.push({ slot, name: (part.label as Name).text, type });
    });
  }
  const inBraces = parts.flatMap((part) => {
    const subject = attempt(diagnostics, () => {
      if (part.second) {
        const ends = { from: scope.end(part.first), to: scope.end(part.second) };
        const slot = scope.declare(part.label, part, { kind: "edge", type: undefined, isNew: false });
        edges.push({ slot, name: part.label?.text, ...ends, directed: part.directed });
        return { slot };
      }
      if (part.label) return scope.has(part.label.text) ? { slot: scope.element(part.label).slot } : undefined;
      const { slot } = scope.element(part.first.names[0]);
      if (part.details.length === 0)
        throw fault(part, "this is neither a node nor an edge", "write `p: P` or `p -- c`");
      return part.first.names.length > 1 ? scope.end(part.first) : { slot };
    });
    const names = scope.formulas(subject);
    return subject ? part.details.flatMap(conjuncts).map((condition) => ({ condition, names })) : [];
  });

  // Variables are bound first, so that the order of conditions does not matter.
  const pending = inBraces.concat(written).map(({ condition, names }) => ({
    check: (): Formula => checkFormula(condition, names),
    bound: attempt([], () => bind(condition, names, scope)),
  }));
  const conditions = pending.flatMap(({ check, bound }) => bound ?? attempt(diagnostics, check) ?? []);
  return { nodes, edges: edges.map((edge) => ({ ...edge, type: edgeType(edge.slot, conditions) })), conditions };
}

/** The first `attribute == $x` makes `$x` another name for the attribute, and asks only that it is there. */
function bind(condition: Expression, names: FormulaScope, scope: RuleScope): Formula | undefined {
  if (condition.kind !== "chain" || condition.operators.length > 1 || condition.operators[0]?.text !== "==")
    return undefined;
  const [left, right] = condition.operands as [Expression, Expression];
  const [variable, other] = right.kind === "variable" ? [right, asAttribute(left, names)] : [left, right];
  if (variable.kind !== "variable" || other.kind !== "path" || scope.variables.has(variable.name)) return undefined;
  const attribute = checkFormula(other, names);
  if (attribute.kind !== "attribute") return undefined;
  scope.variables.set(variable.name, attribute);
  return { kind: "call", name: "has", operands: [attribute], span: attribute.span };
}

function edgeType(slot: number, conditions: readonly Formula[]): string | undefined {
  for (const condition of conditions) {
    if (condition.kind !== "compare" || condition.operator !== "==") continue;
    const [left, right] = condition.operands;
    if (left.kind !== "attribute" || left.slot !== slot || left.name !== "type") continue;
    if (right.kind === "literal" && typeof right.value === "string") return right.value;
  }
  return undefined;
}
