// The conditions of a policy as they are written, for the checks that read them and for `diff`.
import type { Policy } from "../../../compile/policy.js";
import type { Condition, Statement } from "../../../syntax/policy/ast.js";

export interface StatedCondition {
  readonly condition: Condition;
  readonly statement: Statement;
}

export function conditionsOf({ files }: Policy): StatedCondition[] {
  return files
    .flatMap(({ statements }) => statements)
    .flatMap((statement) =>
      conditionsIn(statement).flatMap((condition) => (condition ? { condition, statement } : [])),
    );
}

function conditionsIn(statement: Statement): (Condition | undefined)[] {
  if (statement.kind === "category") return [statement.when];
  return statement.kind === "event" ? [statement.pattern?.where] : [];
}

/** A condition and all the conditions inside it, the outer ones first. */
export function partsOf(condition: Condition): Condition[] {
  const parts = [condition];
  for (const part of parts) {
    if (part.kind === "not") parts.push(part.operand);
    else if ("operands" in part) for (const operand of part.operands) parts.push(operand);
  }
  return parts;
}
