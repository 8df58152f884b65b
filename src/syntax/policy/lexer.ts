// Cuts a policy's text into tokens.
import { type IToken, Lexer, type TokenType } from "chevrotain";
import { DURATION } from "./numbers.js";
import { strayCharacter } from "./spelling.js";
import * as T from "./tokens.js";

const WINDOW = 1 << 13;
/** After a skip, since another is then likely soon, and what was cut beyond its start would be wasted. */
const SMALL_WINDOW = 64;
/** A token that ends this near the edge of a window may have been cut, as `1e+5` at `1e`. */
const MARGIN = 4;
const NOT_ASCII = /[\u0080-\uffff]/;
const NUMBER = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

const lexers = new Map<TokenType, Lexer>();

/** `comment` is what a `/*` starts. */
export function buildLexer(comment: TokenType, skipValidations: boolean): Lexer {
  const types = [T.BLANK, T.SPACE, T.WORDLIKE, T.LINE_END, T.STRING, T.NUMBERLIKE, T.VARIABLE, T.LINE_COMMENT, comment];
  return new Lexer([...types, T.COMPARATOR, ...T.MARKS, T.INVALID], {
    positionTracking: "onlyOffset",
    ensureOptimizations: true,
    skipValidations,
  });
}

/** Cuts a text into tokens a window at a time, so that those of a large file are never all alive. */
export class Scanner {
  private offset = 0;
  private size = WINDOW;
  private comment = T.BLOCK_COMMENT;

  constructor(private readonly text: string) {}

  get done(): boolean {
    return this.offset >= this.text.length;
  }

  /** Goes on from a later place, which must lie between two tokens. False if it has passed that place already. */
  skipTo(offset: number): boolean {
    if (offset < this.offset) return false;
    this.offset = offset;
    this.size = SMALL_WINDOW;
    return true;
  }

  /** The next tokens, with comments and line ends. There may be none even before the end. */
  next(): IToken[] {
    const start = this.offset;
    for (let size = this.size; ; size *= 2) {
      const window = this.text.slice(start, start + size);
      const { tokens } = this.lexer().tokenize(window);
      let taken = window.length;
      const last = tokens.at(-1);
      if (last?.tokenType === T.BLOCK_COMMENT && !this.text.includes("*/", start + last.startOffset + 2)) {
        // No later comment can close either, so from here on each is taken to end with its line.
        this.comment = T.UNCLOSED_COMMENT;
        taken = last.startOffset;
        tokens.pop();
      } else if (start + size < this.text.length) {
        while (tokens.length > 0 && T.endOf(tokens.at(-1) as IToken) > size - MARGIN) {
          taken = (tokens.pop() as IToken).startOffset;
        }
        if (taken === 0) continue;
      }
      this.offset = start + taken;
      this.size = Math.min(2 * this.size, WINDOW);
      settle(tokens, this.text, start, NOT_ASCII.test(window));
      return tokens;
    }
  }

  private lexer(): Lexer {
    const lexer = lexers.get(this.comment) ?? buildLexer(this.comment, true);
    lexers.set(this.comment, lexer);
    return lexer;
  }
}

/** Gives each token its place in the whole text, and its final type. */
function settle(tokens: readonly IToken[], text: string, start: number, foreign: boolean): void {
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as IToken;
    const { tokenType, image } = token;
    token.startOffset += start;
    if (tokenType === T.WORDLIKE) {
      if (foreign && strayCharacter(image) !== undefined) retype(token, T.INVALID);
      else retype(token, image === "_" ? T.WILDCARD : (T.KEYWORDS.get(image) ?? T.WORD));
    } else if (tokenType === T.NUMBERLIKE && text[token.startOffset - 1] === ".") {
      // The `0.id` of the path `target.0.id` is no number.
      retype(token, T.WORD);
    } else if (tokenType === T.NUMBERLIKE) {
      retype(token, NUMBER.test(image) ? T.NUMBER : DURATION.test(image) ? T.DURATION : T.INVALID);
    } else if (foreign && tokenType === T.VARIABLE && strayCharacter(image.slice(1)) !== undefined) {
      retype(token, T.INVALID);
    }
  }
}

export function retype(token: IToken, type: TokenType): IToken {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx as number;
  return token;
}
