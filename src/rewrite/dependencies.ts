// Finds what a condition reads, so that it can be tested early or answered by an index.

import type { Formula, Pattern } from "../syntax/strategy/script.js";
import { BUILT_INS } from "./formula.js";

export function partsOf(formula: Formula): Formula[] {
  return "operands" in formula ? formula.operands.flatMap(partsOf).concat(formula) : [formula];
}

/** The slots that must be filled before a formula can be computed. */
export function slotsOf(formula: Formula): number[] {
  return [...new Set(partsOf(formula).flatMap((part) => ("slot" in part ? part.slot : [])))];
}

/** The slots of the left side that an `unless` refers to. */
export function outerSlotsOf({ nodes, edges, conditions }: Pattern): number[] {
  const own = new Set([...nodes, ...edges].map(({ slot }) => slot));
  const used = edges.flatMap(({ from, to }) => [from.slot, to.slot]).concat(conditions.flatMap(slotsOf));
  return [...new Set(used)].filter((slot) => !own.has(slot));
}

/** `slot.attribute` against a value, for a stored attribute and a value that stays put: what an index can answer. */
export interface Constraint {
  readonly slot: number;
  readonly attribute: string;
  readonly relation: "equal" | "below" | "above";
  readonly strict: boolean;
  readonly value: Formula;
  readonly needs: readonly number[];
}

export function constraintsIn(condition: Formula): Constraint[] {
  if (condition.kind === "and") return condition.operands.flatMap(constraintsIn);
  if (condition.kind !== "compare" || condition.operator === "!=" || condition.operator === "=~") return [];
  if (partsOf(condition).some((part) => part.kind === "call" && part.name === "random")) return [];
  const { operator, operands } = condition;
  return operands.flatMap((side, i) => {
    if (side.kind !== "attribute" || side.port !== undefined || BUILT_INS.has(side.name)) return [];
    const value = operands[1 - i] as Formula;
    const relation = operator === "==" ? "equal" : operator.startsWith("<") === (i === 0) ? "below" : "above";
    const strict = !operator.endsWith("=");
    return { slot: side.slot, attribute: side.name, relation, strict, value, needs: slotsOf(value) } as const;
  });
}
