// The conditions in a `log` statement. They test one row's columns, and have no variables.
import type { Value } from "../../source/event.js";
import type { Comparator, Condition, Term } from "./ast.js";
import type { ReportMistake } from "./log-description.js";

/** `literals[0] … literals[1] …`, where each gap stands for at least one character. */
export interface TextShape {
  readonly literals: readonly string[];
  /** Any text may follow. */
  readonly pattern: boolean;
}

export type RowTest =
  | { readonly kind: "compare"; readonly column: string; readonly comparator: Comparator; readonly value: Value }
  /** No `shapes` is `matches _`: the column has a value. */
  | { readonly kind: "matches"; readonly column: string; readonly shapes: readonly TextShape[] | undefined }
  | { readonly kind: "and" | "or"; readonly operands: readonly RowTest[] }
  | { readonly kind: "not"; readonly operand: RowTest };

export function rowTestOf(condition: Condition, report: ReportMistake): RowTest {
  if (condition.kind === "and" || condition.kind === "or") {
    return { kind: condition.kind, operands: condition.operands.map((operand) => rowTestOf(operand, report)) };
  }
  if (condition.kind === "not") return { kind: "not", operand: rowTestOf(condition.operand, report) };
  if (condition.kind === "comparison" && condition.left.kind === "name" && condition.right.kind === "literal") {
    const { left, comparator, right } = condition;
    return { kind: "compare", column: left.text, comparator, value: right.value };
  }
  if (condition.kind === "matches" && condition.left.kind === "name") {
    const { left, right } = condition;
    return { kind: "matches", column: left.text, shapes: right.kind === "list" ? right.items.map(shapeOf) : undefined };
  }
  const hint = "variables, categories and look-backs belong in an `event`";
  report(condition, "a condition in a `log` can only test a column against fixed values", hint);
  return { kind: "or", operands: [] };
}

function shapeOf(term: Term): TextShape {
  if (term.kind === "variable") return { literals: ["", ""], pattern: false };
  return { literals: term.kind === "name" ? [term.text] : term.literals, pattern: term.pattern };
}
