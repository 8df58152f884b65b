// The grammar of expressions.

import { EmbeddedActionsParser, EOF, type IParserErrorMessageProvider, type IToken, type TokenType } from "chevrotain";
import { nfc } from "../../source/normal-form.js";
import { readNumber } from "../../source/number.js";
import { Source, type Span } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { LazyLookahead } from "../lazy-lookahead.js";
import type { Assignment, Expression, Name, Path } from "./ast.js";
import * as T from "./tokens.js";

// What was found is added by the caller, which can see past the end of one definition.
const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => `expected ${expected.LABEL}`,
  buildNotAllInputParsedMessage: () => "expected `;` or a definition",
  buildNoViableAltMessage: ({ customUserDescription }) => `expected ${customUserDescription}`,
  buildEarlyExitMessage: ({ customUserDescription }) => `expected ${customUserDescription ?? "a name"}`,
};

export function describeToken(token: IToken | undefined): string {
  return token === undefined || token.tokenType === EOF ? "the end of the file" : quoted(token.image);
}

/** Conditions and computed values, which rules and strategies share. Operators are left flat, without precedence. */
export class ExpressionParser extends EmbeddedActionsParser {
  source = new Source("", "");

  constructor() {
    super(T.VOCABULARY, {
      lookaheadStrategy: new LazyLookahead({ maxLookahead: 1 }),
      skipValidations: true,
      errorMessageProvider: MESSAGES,
    });
  }

  protected readonly expression = this.RULE("expression", (): Expression => {
    const first = this.LA(1);
    const operands = [this.SUBRULE(this.operand)];
    const operators: Name[] = [];
    this.MANY(() => {
      operators.push(this.nameOf(this.CONSUME(T.ValueOperator)));
      operands.push(this.SUBRULE2(this.operand));
    });
    return operators.length > 0
      ? { kind: "chain", operators, operands, ...this.since(first) }
      : (operands[0] as Expression);
  });

  private readonly operand = this.RULE("operand", (): Expression => {
    const first = this.LA(1);
    const sign = this.OPTION(() =>
      this.OR([{ ALT: () => this.CONSUME(T.Bang) }, { ALT: () => this.CONSUME(T.Minus) }]),
    );
    const value = this.SUBRULE(this.value);
    return sign ? { kind: "call", name: this.nameOf(sign), operands: [value], ...this.since(first) } : value;
  });

  private readonly value = this.RULE("value", (): Expression => {
    const first = this.LA(1);
    return this.OR<Expression>({
      ERR_MSG: "a value",
      DEF: [
        { ALT: () => ({ kind: "literal", value: readNumber(this.CONSUME(T.Numeral).image), ...this.since(first) }) },
        { ALT: () => ({ kind: "literal", value: this.nameOf(this.CONSUME(T.Text)).text, ...this.since(first) }) },
        { ALT: () => ({ kind: "variable", name: this.nameOf(this.CONSUME(T.Variable)).text, ...this.since(first) }) },
        {
          GATE: () => this.isNext(2, T.Open),
          ALT: () => {
            const name = this.nameOf(this.CONSUME(T.Name));
            const operands: Expression[] = [];
            this.CONSUME(T.Open);
            this.MANY_SEP({ SEP: T.Comma, DEF: () => operands.push(this.SUBRULE(this.expression)) });
            this.CONSUME(T.Close);
            return { kind: "call", name, operands, ...this.since(first) };
          },
        },
        { ALT: () => ({ ...this.SUBRULE(this.path), kind: "path" }) },
        {
          ALT: () => {
            this.CONSUME2(T.Open);
            const inner = this.SUBRULE2(this.expression);
            this.CONSUME2(T.Close);
            return inner;
          },
        },
      ],
    });
  });

  protected readonly path = this.RULE("path", (): Path => {
    const first = this.LA(1);
    const names: [Name, ...Name[]] = [this.nameOf(this.CONSUME(T.Label))];
    this.MANY(() => {
      this.CONSUME(T.Dot);
      names.push(this.nameOf(this.CONSUME2(T.Label)));
    });
    return { names, ...this.since(first) };
  });

  protected readonly assignment = this.RULE("assignment", (): Assignment => {
    const first = this.LA(1);
    const target = this.SUBRULE(this.path);
    this.CONSUME(T.Is);
    return { target, value: this.SUBRULE(this.expression), ...this.since(first) };
  });

  protected isNext(distance: number, type: TokenType): boolean {
    return this.LA(distance).tokenType === type;
  }

  /** From a token to the last one consumed. */
  protected since(first: IToken): Span {
    const last = this.LA(0);
    return { source: this.source, start: first.startOffset, end: last.startOffset + last.image.length };
  }

  /** While Chevrotain records the grammar, the token may be a stand-in with no image. */
  protected nameOf({ tokenType, image = "", startOffset }: IToken): Name {
    const text = nfc(tokenType === T.Text ? T.unquoted(image) : image);
    return { text, source: this.source, start: startOffset, end: startOffset + image.length };
  }
}
