// Decides which line ends end a statement, and sets comments aside.
import { EOF, type IToken, type TokenType } from "chevrotain";
import type { Source, Span } from "../../source/source.js";
import type { TokenSupply } from "../stream-parser.js";
import { retype, Scanner } from "./lexer.js";
import { CONTINUING_WORDS, EFFECT_WORDS, STATEMENT_WORDS, TEST_WORDS } from "./line-starts.js";
import * as T from "./tokens.js";

const FIRST_WORDS: ReadonlySet<string> = new Set([...STATEMENT_WORDS, ...EFFECT_WORDS, ...TEST_WORDS]);
/** The only words that can stand beside a name inside brackets, or in a list that a comma continues. */
const JOINING_WORDS: ReadonlySet<string> = new Set([
  ...CONTINUING_WORDS,
  "in",
  "not",
  "for",
  "when",
  "with",
  "matches",
  "since",
]);

/** The tokens that the parser reads: without comments, and with an `END` wherever a statement ends. */
export class TokenStream implements TokenSupply {
  readonly comments: Span[] = [];
  private readonly scanner: Scanner;
  private previous: IToken | undefined;
  private depth = 0;
  /** A line end since `previous`. */
  private lineEnd: IToken | undefined;
  /** The line end just before `previous`, if a comma or an open bracket bridged it. */
  private bridged: IToken | undefined;

  constructor(private readonly source: Source) {
    this.scanner = new Scanner(source.text);
  }

  supply(into: IToken[]): void {
    if (this.scanner.done) {
      const end = this.source.text.length;
      if (this.previous) into.push(blank(T.END, end));
      this.previous = undefined;
      into.push(blank(EOF, end));
      return;
    }
    const tokens = this.scanner.next();
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index] as IToken;
      const type = token.tokenType;
      if (type === T.LINE_END) this.lineEnd ??= token;
      else if (type === T.LINE_COMMENT || type === T.BLOCK_COMMENT) this.skipComment(token, into);
      else {
        if (this.lineEnd || this.bridged) this.endLine(token, into);
        if (type === T.OPEN_LIST || type === T.OPEN_ROUND) this.depth++;
        else if (this.depth > 0) {
          if (type === T.CLOSE_LIST || type === T.CLOSE_ROUND) this.depth--;
          else if (type === T.OPEN_BLOCK || type === T.CLOSE_BLOCK) this.depth = 0;
        }
        into.push(token);
        this.previous = token;
      }
    }
  }

  /** What is skipped must hold no comment and no bracket, and must not end a statement. */
  skipTo(offset: number): void {
    if (!this.scanner.skipTo(offset)) return;
    this.lineEnd = undefined;
    this.bridged = undefined;
  }

  private skipComment(token: IToken, into: IToken[]): void {
    const { source, previous } = this;
    this.comments.push({ source, start: token.startOffset, end: T.endOf(token) });
    if (token.tokenType !== T.BLOCK_COMMENT || !/[\r\n]/.test(token.image)) return;
    // A bare `record/*` would otherwise hide, in silence, every statement up to the end of the next comment.
    if (previous && T.touchesWord(token, previous)) {
      this.previous = { ...blank(T.UNCLOSED_COMMENT, token.startOffset), image: "/*" };
      into.push(this.previous);
    }
    this.lineEnd ??= token;
  }

  private endLine(next: IToken, into: IToken[]): void {
    const { lineEnd, bridged, previous } = this;
    this.lineEnd = undefined;
    this.bridged = undefined;
    if (!previous) return;
    if (lineEnd) {
      if (CONTINUING_WORDS.has(next.image)) return;
      if (this.depth > 0 || previous.tokenType === T.COMMA) this.bridged = lineEnd;
      else into.push(retype(lineEnd, T.END));
    } else if (bridged && this.startsStatement(previous, next)) {
      into.splice(-1, 0, retype(bridged, T.END));
      this.depth = 0;
    }
  }

  /** True of no valid continued line, so that a bracket left open or a comma too many spoils only its own statement. */
  private startsStatement(first: IToken, second: IToken): boolean {
    const type = second.tokenType;
    if (!T.isName(second) && type !== T.OPEN_LIST && type !== T.VARIABLE && type !== T.DURATION) return false;
    if (JOINING_WORDS.has(second.image)) return false;
    const before = this.source.text[first.startOffset - 1];
    return FIRST_WORDS.has(first.image) || (first.tokenType === T.WORD && (before === "\n" || before === "\r"));
  }
}

function blank(tokenType: TokenType, startOffset: number): IToken {
  return { image: "", startOffset, tokenTypeIdx: tokenType.tokenTypeIdx as number, tokenType };
}
