// The grammar of strategies and of whole files.

import { tokenMatcher } from "chevrotain";
import type { Assignment, Item, Name, Term } from "./ast.js";
import { RuleParser } from "./rule-parser.js";
import * as T from "./tokens.js";

const SELECTORS = [T.Property, T.Ngb, T.NgbIn, T.NgbOut];

/** The whole `.strat` grammar. Strategies, rules and subgraphs are all terms here. */
export class StrategyParser extends RuleParser {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly file = this.RULE("file", (): Item[] => {
    const items: Item[] = [];
    this.MANY(() => {
      items.push(this.SUBRULE(this.definition));
      this.OPTION(() => this.CONSUME(T.Semicolon));
    });
    return items;
  });

  private readonly definition = this.RULE("definition", (): Item => {
    const first = this.LA(1);
    const named = (): boolean => tokenMatcher(this.LA(2), T.Label);
    return this.OR<Item>([
      {
        GATE: named,
        ALT: () => {
          this.CONSUME(T.Use);
          return { kind: "use", path: this.nameOf(this.CONSUME(T.Text)), ...this.since(first) };
        },
      },
      { GATE: named, ALT: () => this.SUBRULE(this.nodeType) },
      { GATE: named, ALT: () => this.SUBRULE(this.ruleDefinition) },
      {
        GATE: named,
        ALT: () => {
          this.CONSUME(T.Strategy);
          const name = this.nameOf(this.CONSUME(T.Name));
          this.CONSUME(T.OpenBrace);
          const body = this.SUBRULE(this.sequence);
          this.CONSUME(T.CloseBrace, { ERR_MSG: "expected `;` or `}`" });
          return { kind: "strategy", name, body, ...this.since(first) };
        },
      },
      { ALT: () => ({ kind: "main", body: this.SUBRULE2(this.sequence), ...this.since(first) }) },
    ]);
  });

  private readonly sequence = this.RULE("sequence", (): Term => {
    const first = this.LA(1);
    const operands = [this.SUBRULE(this.chain)];
    this.MANY(() => {
      this.CONSUME(T.Semicolon);
      this.OPTION(() => operands.push(this.SUBRULE2(this.chain)));
    });
    return operands.length > 1 ? { kind: "sequence", operands, ...this.since(first) } : (operands[0] as Term);
  });

  private readonly chain = this.RULE("chain", (): Term => {
    const first = this.LA(1);
    const operands = [this.SUBRULE(this.term)];
    const operators: Name[] = [];
    this.MANY(() => {
      operators.push(this.nameOf(this.CONSUME(T.TermOperator)));
      operands.push(this.SUBRULE2(this.term));
    });
    return operators.length > 0 ? { kind: "chain", operators, operands, ...this.since(first) } : (operands[0] as Term);
  });

  private readonly term = this.RULE("term", (): Term => {
    const first = this.LA(1);
    const applied = (): boolean => this.isNext(2, T.Open);
    return this.OR<Term>({
      ERR_MSG: "a strategy, a rule or a subgraph",
      DEF: [
        { ALT: () => this.SUBRULE(this.bracketed) },
        { GATE: applied, ALT: () => this.SUBRULE(this.conditional) },
        { GATE: applied, ALT: () => this.SUBRULE(this.loop) },
        { GATE: applied, ALT: () => this.SUBRULE(this.choice) },
        { GATE: applied, ALT: () => this.SUBRULE(this.selection) },
        { GATE: applied, ALT: () => this.SUBRULE(this.update) },
        { ALT: () => this.SUBRULE(this.application) },
        { ALT: () => this.SUBRULE(this.literal) },
        {
          ALT: () => {
            this.CONSUME(T.Hash);
            const name = this.nameOf(this.CONSUME(T.Name));
            this.CONSUME2(T.Hash);
            return { kind: "named", name, ...this.since(first) };
          },
        },
        { ALT: () => ({ kind: "empty", ...this.since(this.CONSUME(T.EmptySet)) }) },
      ],
    });
  });

  private readonly bracketed = this.RULE("bracketed", (): Term => {
    this.CONSUME(T.Open);
    const inner = this.SUBRULE(this.sequence);
    this.CONSUME(T.Close);
    return inner;
  });

  private readonly application = this.RULE("application", (): Term => {
    const first = this.CONSUME(T.Name);
    const operands = this.OPTION(() => {
      const found: Term[] = [];
      this.CONSUME(T.Open);
      this.MANY_SEP({ SEP: T.Comma, DEF: () => found.push(this.SUBRULE(this.sequence)) });
      this.CONSUME(T.Close);
      return found;
    });
    return { kind: "name", name: this.nameOf(first), operands, ...this.since(first) };
  });

  private readonly literal = this.RULE("literal", (): Term => {
    const token = this.OR({
      ERR_MSG: "a number",
      DEF: [{ ALT: () => this.CONSUME(T.Numeral) }, { ALT: () => this.CONSUME(T.Text) }],
    });
    const value = token.tokenType === T.Numeral ? Number(token.image) : this.nameOf(token).text;
    return { kind: "literal", value, ...this.since(token) };
  });

  private readonly conditional = this.RULE("conditional", (): Term => {
    const first = this.CONSUME(T.If);
    const test = this.SUBRULE(this.bracketed);
    this.CONSUME(T.Then);
    const yes = this.SUBRULE2(this.bracketed);
    const no = this.OPTION(() => {
      this.CONSUME(T.Else);
      return this.SUBRULE3(this.bracketed);
    });
    return { kind: "if", test, yes, no, ...this.since(first) };
  });

  private readonly loop = this.RULE("loop", (): Term => {
    const first = this.LA(1);
    let test: Term | undefined;
    this.OR([
      { ALT: () => this.CONSUME(T.Repeat) },
      {
        ALT: () => {
          this.CONSUME(T.While);
          test = this.SUBRULE(this.bracketed);
          return this.CONSUME(T.Do);
        },
      },
    ]);
    const body = this.SUBRULE2(this.bracketed);
    const bound = this.OPTION(() => {
      this.OPTION2(() => this.CONSUME(T.Max));
      this.CONSUME(T.Open);
      const count = this.SUBRULE(this.literal);
      this.CONSUME(T.Close);
      return count;
    });
    return { kind: "loop", test, body, bound, ...this.since(first) };
  });

  private readonly choice = this.RULE("choice", (): Term => {
    const first = this.CONSUME(T.Ppick);
    this.CONSUME(T.Open);
    const operands = [this.SUBRULE(this.sequence)];
    this.MANY({
      GATE: () => !this.isNext(2, T.OpenBrace),
      DEF: () => {
        this.CONSUME(T.Comma);
        operands.push(this.SUBRULE2(this.sequence));
      },
    });
    const weights = this.OPTION(() => {
      const found: Term[] = [];
      this.CONSUME2(T.Comma);
      this.CONSUME(T.OpenBrace);
      this.AT_LEAST_ONE_SEP({ SEP: T.Comma, ERR_MSG: "a weight", DEF: () => found.push(this.SUBRULE(this.literal)) });
      this.CONSUME(T.CloseBrace);
      return found;
    });
    this.CONSUME(T.Close);
    return { kind: "ppick", operands, weights, ...this.since(first) };
  });

  private readonly selection = this.RULE("selection", (): Term => {
    const first = this.OR(SELECTORS.map((keyword) => ({ ALT: () => this.CONSUME(keyword) })));
    this.CONSUME(T.Open);
    const of = this.SUBRULE(this.chain);
    this.CONSUME(T.Comma);
    const element = this.nameOf(this.CONSUME(T.Name, { ERR_MSG: "expected `node`, `port` or `edge`" }));
    const condition = this.OPTION(() => {
      this.CONSUME2(T.Comma);
      return this.SUBRULE(this.expression);
    });
    this.CONSUME(T.Close);
    return { kind: "select", name: this.nameOf(first), of, element, condition, ...this.since(first) };
  });

  private readonly update = this.RULE("updateCall", (): Term => {
    const first = this.CONSUME(T.Update);
    const parameters: Assignment[] = [];
    this.CONSUME(T.Open);
    const name = this.nameOf(this.CONSUME(T.Label));
    this.OPTION(() => {
      this.CONSUME(T.OpenBrace);
      this.MANY_SEP({
        SEP: T.Comma,
        DEF: () => {
          const start = this.LA(1);
          const target = this.SUBRULE(this.path);
          this.CONSUME(T.Colon);
          parameters.push({ target, value: this.SUBRULE(this.expression), ...this.since(start) });
        },
      });
      this.CONSUME(T.CloseBrace);
    });
    this.CONSUME(T.Close);
    return { kind: "update", name, parameters, ...this.since(first) };
  });
}
