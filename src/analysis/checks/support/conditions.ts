// The conditions of a policy as they are written, for the checks that read them and for `diff`.
import type { Policy } from "../../../compile/policy.js";
import type { Comparison, Condition, Statement } from "../../../syntax/policy/ast.js";

export interface StatedCondition {
  readonly condition: Condition;
  readonly statement: Statement;
}

/** The `where` inside a look-back is a condition of its own. */
export function conditionsOf({ files }: Policy): StatedCondition[] {
  const found: StatedCondition[] = [];
  const add = (condition: Condition | undefined, statement: Statement): void => {
    if (!condition) return;
    found.push({ condition, statement });
    for (const part of partsOf(condition)) {
      for (const side of part.kind === "comparison" ? [part.left, part.right] : [part]) {
        if (side.kind === "look-back") add(side.where, statement);
      }
    }
  };
  for (const { statements } of files) {
    for (const statement of statements) for (const condition of conditionsIn(statement)) add(condition, statement);
  }
  return found;
}

function conditionsIn(statement: Statement): (Condition | undefined)[] {
  switch (statement.kind) {
    case "category":
      return [statement.when];
    case "event":
      return [statement.pattern?.where];
    case "obligation":
      return [statement.where];
    case "never":
      return [statement.where, statement.unless];
    case "log":
      return statement.lines.map((line) =>
        "condition" in line ? line.condition : "where" in line ? line.where : undefined,
      );
    default:
      return [];
  }
}

/** A condition and all that `and`, `or` and `not` make it of, the outer parts first. */
export function partsOf(condition: Condition): Condition[] {
  const parts = [condition];
  for (const part of parts) for (const operand of operandsOf(part)) parts.push(operand);
  return parts;
}

export function operandsOf(condition: Condition): readonly Condition[] {
  return condition.kind === "not" ? [condition.operand] : "operands" in condition ? condition.operands : [];
}

export function comparisonsIn(condition: Condition): Comparison[] {
  return partsOf(condition).filter((part) => part.kind === "comparison");
}
