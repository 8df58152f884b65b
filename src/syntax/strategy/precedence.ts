// Operator precedence, for expressions and for strategies.

import type { Span } from "../../source/source.js";
import type { Name } from "./ast.js";

export interface Chain<Operand> extends Span {
  readonly kind: "chain";
  readonly operators: readonly Name[];
  readonly operands: readonly Operand[];
}

/** Cuts a flat run of operators at the loosest of them, which are those of the lowest level. */
export function splitLoosest<Operand extends Span>(
  { operators, operands }: Chain<Operand>,
  levelOf: (operator: Name) => number,
): { level: number; operators: Name[]; operands: (Operand | Chain<Operand>)[] } {
  const level = operators.reduce((least, operator) => Math.min(least, levelOf(operator)), Infinity);
  const cut = { level, operators: [] as Name[], operands: [] as (Operand | Chain<Operand>)[] };
  for (let from = 0, to = 0; to < operands.length; to++) {
    const operator = operators[to];
    if (operator && levelOf(operator) > level) continue;
    const first = operands[from] as Operand;
    const span = { source: first.source, start: first.start, end: (operands[to] as Operand).end };
    cut.operands.push(
      from === to
        ? first
        : { kind: "chain", operators: operators.slice(from, to), operands: operands.slice(from, to + 1), ...span },
    );
    if (operator) cut.operators.push(operator);
    from = to + 1;
  }
  return cut;
}
