// The grammar of conditions, and of the look-backs in them.
import { MIRRORED } from "../../../source/comparison.js";
import { DEEPEST_NESTING } from "../../../source/nesting.js";
import type * as Ast from "../ast.js";
import { literalOf, refusal, role } from "../leaves.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { PeriodRules } from "./periods.js";
import { ATTRIBUTE, CATEGORY } from "./terms.js";

const SHAPE = role("a name, a pattern or a template", "patterns", "templates");

type Past = Pick<Ast.LookBack, "scheme" | "window" | "since" | "where">;

export abstract class ConditionRules extends PeriodRules {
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
    const negation = (): Ast.Condition => {
      this.CONSUME(T.K.not);
      const operand = this.SUBRULE(this.factor, this.deeper(depth, start));
      return { kind: "not", source: this.source, start, end: this.end(), operand };
    };
    const bracketed = (): Ast.Condition => {
      this.open(T.OPEN_ROUND);
      const inner = this.SUBRULE(this.condition, this.deeper(depth, start));
      this.close(T.CLOSE_ROUND, "`and`, `or` or `)`");
      return inner;
    };
    const earlier = (): Ast.Condition => {
      this.CONSUME(T.K.earlier);
      this.open(T.OPEN_ROUND, 1);
      const past = this.SUBRULE(this.past, this.deeper(depth, start));
      const found: Ast.LookBack = { kind: "look-back", function: "earlier", ...this.spanFrom(start), ...past };
      if (this.RECORDING_PHASE || !this.sees(1, T.COMPARATOR)) return found;
      throw refusal(
        found,
        "`earlier` holds or not, and cannot be compared",
        "write `not earlier(…)`, or use `count(…)`",
      );
    };
    return this.OR({
      DEF: [
        { GATE: () => !this.sees(2, T.COMPARATOR) && !this.sees(2, T.DOT), ALT: negation },
        { ALT: bracketed },
        { GATE: () => this.sees(2, T.OPEN_ROUND), ALT: earlier },
        { ALT: () => this.SUBRULE(this.relation, { ARGS: [depth] }) },
      ],
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "a condition",
    });
  });

  /** A comparison, a `matches` or a test of membership. */
  private readonly relation = this.RULE("relation", (depth: number = 0): Ast.Condition => {
    const start = this.start();
    const compared = (index: number, left: Ast.Comparison["left"]): Ast.Condition => {
      const comparator = this.consume(index, T.COMPARATOR).image as Ast.Comparator;
      const right = this.subrule(index, this.comparand, { ARGS: [depth] });
      return { kind: "comparison", ...this.spanFrom(start), left, comparator, right };
    };
    const matched = (index: number, left: Ast.Match["left"]): Ast.Condition => {
      this.consume(index, T.K.matches);
      const right = this.subrule(index, this.shapes);
      return { kind: "matches", ...this.spanFrom(start), left, right };
    };
    const aboutAttribute = (): Ast.Condition => {
      const left = this.SUBRULE(this.path, ATTRIBUTE) as Ast.Name;
      return this.OR1({
        DEF: [{ ALT: () => compared(1, left) }, { ALT: () => matched(1, left) }],
        ERR_MSG: "a comparison such as `==`, or `matches`",
      });
    };
    const aboutVariable = (): Ast.Condition => {
      const who = this.variable(0);
      const membership = (): Ast.Condition => {
        this.CONSUME(T.K.in);
        const category = this.term(0, CATEGORY);
        return { kind: "membership", ...this.spanFrom(start), who, category };
      };
      return this.OR2({
        DEF: [{ ALT: () => compared(2, who) }, { ALT: () => matched(2, who) }, { ALT: membership }],
        ERR_MSG: "a comparison such as `==`, `matches` or `in`",
      });
    };
    const numberFirst = (): Ast.Condition => {
      const right = literalOf(this.source, this.CONSUME(T.NUMBER));
      const comparator = MIRRORED[this.CONSUME3(T.COMPARATOR).image as Ast.Comparator];
      const left = this.SUBRULE1(this.lookBack, { ARGS: [depth] });
      return { kind: "comparison", ...this.spanFrom(start), left, comparator, right };
    };
    return this.OR({
      DEF: [
        {
          GATE: () => this.sees(2, T.OPEN_ROUND),
          ALT: () => compared(0, this.SUBRULE(this.lookBack, { ARGS: [depth] })),
        },
        { ALT: aboutAttribute },
        { ALT: aboutVariable },
        { ALT: numberFirst },
      ],
      IGNORE_AMBIGUITIES: true,
    });
  });

  private readonly comparand = this.RULE("comparand", (depth: number): Ast.Comparison["right"] =>
    this.OR<Ast.Comparison["right"]>({
      DEF: [
        { GATE: () => this.sees(2, T.OPEN_ROUND), ALT: () => this.SUBRULE(this.lookBack, { ARGS: [depth] }) },
        { ALT: () => this.SUBRULE(this.operand) },
      ],
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "a value",
    }),
  );

  private readonly shapes = this.RULE("shapes", (): Ast.Match["right"] =>
    this.OR<Ast.Match["right"]>({
      DEF: [{ ALT: () => this.wildcard() }, { ALT: () => this.SUBRULE(this.terms, SHAPE) }],
      ERR_MSG: SHAPE.ERR_MSG,
    }),
  );

  /** One of the four look-backs that come to a value. */
  private readonly lookBack = this.RULE("look-back", (depth: number = 0): Ast.LookBack => {
    const { image, startOffset: start } = this.LA(1);
    const count = (): undefined => {
      this.CONSUME(T.K.count);
      this.open(T.OPEN_ROUND);
    };
    const ofVariable = (): Ast.Variable => {
      this.OR1(this.keywords("last", "distinct", "sum"));
      this.open(T.OPEN_ROUND, 1);
      const value = this.variable(0);
      this.CONSUME(T.K.of);
      return value;
    };
    const value = this.OR<Ast.Variable | undefined>({
      DEF: [{ ALT: count }, { ALT: ofVariable }],
      ERR_MSG: "`count`, `distinct`, `sum` or `last`",
    });
    const past = this.SUBRULE(this.past, this.deeper(depth, start));
    return { kind: "look-back", function: image as Ast.LookBack["function"], ...this.spanFrom(start), value, ...past };
  });

  /** The rest of a look-back, with its closing bracket. */
  private readonly past = this.RULE("past", (depth: number): Past => {
    const scheme = this.SUBRULE(this.scheme);
    const window = this.clause(0, "within", () => this.SUBRULE(this.window));
    const since = this.clause(1, "since", () => this.SUBRULE1(this.scheme));
    const where = this.clause(2, "where", () => this.SUBRULE(this.condition, { ARGS: [depth] }));
    this.close(T.CLOSE_ROUND, "`)`");
    return { scheme, window, since, where };
  });

  private readonly window = this.RULE("window", (): Ast.Period | Ast.AgeRange => {
    const range = (): Ast.AgeRange => {
      const start = this.start();
      const from = this.duration();
      this.CONSUME(T.K.to);
      const to = this.duration(1);
      const found: Ast.AgeRange = { kind: "range", ...this.spanFrom(start), from, to };
      if (this.RECORDING_PHASE || from.microseconds <= to.microseconds) return found;
      throw refusal(found, "no age lies in this range", "put the shorter first");
    };
    return this.OR<Ast.Period | Ast.AgeRange>({
      DEF: [{ GATE: () => this.sees(2, T.K.to), ALT: range }, { ALT: () => this.SUBRULE(this.period) }],
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "a duration such as `24h`, or a period such as `30 days`",
    });
  });

  private deeper(depth: number, start: number): { ARGS: [number] } {
    if (depth < DEEPEST_NESTING) return { ARGS: [depth + 1] };
    const message = `brackets and \`not\` are nested more than ${DEEPEST_NESTING} deep`;
    throw new Mistake(start, this.end(), message, "flatten the condition, or split it over several statements");
  }
}
