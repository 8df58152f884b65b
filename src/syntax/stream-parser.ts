import { EmbeddedActionsParser, type IToken, type TokenType } from "chevrotain";
import { checkMemory } from "../source/memory.js";
import { LazyLookahead } from "./lazy-lookahead.js";

export interface TokenSupply {
  /** Appends some tokens, and `EOF` for ever after the last. May insert one before the last that it gave. */
  supply(into: IToken[]): void;
  /** Says that tokens before this place in the text are not wanted. */
  skipTo?(offset: number): void;
}

/** Thrown when the next token fits no rule. It is no `Error`, since a stack trace would cost more than the parse. */
export class Unexpected {
  constructor(readonly expected: TokenType | string) {}
}

/** Tokens kept ready beyond the last one looked at. */
const SPARE = 2;

/**
 * A Chevrotain parser that draws its tokens as it goes and drops those that it has read.
 * It replaces Chevrotain's lexer adapter, and the two methods that raise errors.
 */
export abstract class StreamParser extends EmbeddedActionsParser {
  private tokens: TokenSupply | undefined;
  private buffer: IToken[] = [];
  /** The index in `buffer` of the last token read. */
  private cursor = -1;
  private dropped = 0;
  private makeFast: (() => void) | undefined;

  /** Only a test asks to `validate` the grammar, which is slow. */
  constructor(vocabulary: readonly TokenType[], validate: boolean) {
    const lookahead = validate ? {} : { lookaheadStrategy: new LazyLookahead({ maxLookahead: 1 }) };
    super([...vocabulary], { maxLookahead: 1, skipValidations: !validate, ...lookahead });
  }

  /** Chevrotain makes a parser's properties fast and then adds and deletes ninety, each of which makes V8 redo it. */
  protected override performSelfAnalysis(): void {
    super.performSelfAnalysis();
    this.makeFast?.();
  }

  protected TRACE_INIT(phase: string, work: () => void): unknown {
    if (phase !== "toFastProps") return work();
    this.makeFast = work;
    return undefined;
  }

  protected readFrom<Result>(tokens: TokenSupply, rule: () => Result): Result {
    this.input = [];
    this.tokens = tokens;
    this.cursor = -1;
    this.fill(1);
    try {
      return rule();
    } finally {
      this.tokens = undefined;
      this.buffer = [];
    }
  }

  protected override LA(ahead: number): IToken {
    if (this.cursor + ahead + SPARE > this.buffer.length) this.fill(ahead);
    return this.buffer[this.cursor + ahead] as IToken;
  }

  protected override LA_FAST(ahead: number): IToken {
    return this.buffer[this.cursor + ahead] as IToken;
  }

  protected consumeToken(): void {
    if (++this.cursor + 1 + SPARE > this.buffer.length) this.fill(1);
  }

  /** Passes over text that a rule has read by itself. */
  protected skipText(end: number): void {
    this.tokens?.skipTo?.(end);
    while (this.LA(1).startOffset < end) this.consumeToken();
  }

  protected getLexerPosition(): number {
    return this.dropped + this.cursor;
  }

  protected consumeInternalError(expected: TokenType, _found: IToken, options?: { ERR_MSG?: string }): never {
    throw new Unexpected(options?.ERR_MSG ?? expected);
  }

  protected raiseNoAltException(_occurrence: number, expected: string): never {
    throw new Unexpected(expected);
  }

  private fill(ahead: number): void {
    if (this.cursor > 0) {
      this.buffer = this.buffer.slice(this.cursor);
      this.dropped += this.cursor;
      this.cursor = 0;
    }
    while (this.cursor + ahead + SPARE > this.buffer.length) (this.tokens as TokenSupply).supply(this.buffer);
    checkMemory("a file of this size", this.buffer.length);
  }
}
