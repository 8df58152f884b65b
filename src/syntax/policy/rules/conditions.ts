import { DEEPEST_NESTING } from "../../../source/nesting.js";
import type * as Ast from "../ast.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { ATTRIBUTE, CATEGORY, TermRules } from "./terms.js";

export abstract class ConditionRules extends TermRules {
  protected readonly condition = this.RULE(
    "condition",
    (depth: number = 0): Ast.Condition =>
      this.junction("or", (index) => this.subrule(index, this.conjunction, { ARGS: [depth] })),
  );

  private readonly conjunction = this.RULE(
    "conjunction",
    (depth: number): Ast.Condition =>
      this.junction("and", (index) => this.subrule(index, this.factor, { ARGS: [depth] })),
  );

  private junction(kind: "and" | "or", operand: (index: number) => Ast.Condition): Ast.Condition {
    const start = this.start();
    const first = operand(0);
    const operands = [first];
    this.MANY(() => {
      this.CONSUME(T.K[kind]);
      operands.push(operand(1));
    });
    return operands.length === 1 ? first : { kind, source: this.source, start, end: this.end(), operands };
  }

  private readonly factor = this.RULE("factor", (depth: number = 0): Ast.Condition => {
    const start = this.start();
    const deeper = (): { ARGS: [number] } => {
      if (depth < DEEPEST_NESTING) return { ARGS: [depth + 1] };
      const message = `brackets and \`not\` are nested more than ${DEEPEST_NESTING} deep`;
      throw new Mistake(start, this.end(), message, "flatten the condition, or split it over several statements");
    };
    const negation = (): Ast.Condition => {
      this.CONSUME(T.K.not);
      const operand = this.SUBRULE(this.factor, deeper());
      return { kind: "not", source: this.source, start, end: this.end(), operand };
    };
    const bracketed = (): Ast.Condition => {
      this.open(T.OPEN_ROUND);
      const inner = this.SUBRULE(this.condition, deeper());
      this.close(T.CLOSE_ROUND, "`and`, `or` or `)`");
      return inner;
    };
    return this.OR({
      DEF: [
        { GATE: () => !this.sees(2, T.COMPARATOR) && !this.sees(2, T.DOT), IGNORE_AMBIGUITIES: true, ALT: negation },
        { ALT: bracketed },
        { ALT: () => this.comparison(0, this.SUBRULE(this.path, ATTRIBUTE) as Ast.Name) },
        { ALT: () => this.aboutVariable(this.variable(0)) },
      ],
      ERR_MSG: "a condition",
    });
  });

  private aboutVariable(who: Ast.Variable): Ast.Condition {
    const membership = (): Ast.Condition => {
      this.CONSUME(T.K.in);
      const category = this.term(0, CATEGORY);
      return { kind: "membership", source: this.source, start: who.start, end: category.end, who, category };
    };
    return this.OR1({
      DEF: [{ ALT: () => this.comparison(1, who) }, { ALT: membership }],
      ERR_MSG: "a comparison such as `==`, or `in`",
    });
  }

  private comparison(index: number, left: Ast.Name | Ast.Variable): Ast.Condition {
    const comparator = this.consume(index, T.COMPARATOR).image as Ast.Comparator;
    const right = this.subrule(index, this.operand);
    return { kind: "comparison", source: this.source, start: left.start, end: right.end, left, comparator, right };
  }
}
