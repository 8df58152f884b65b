import type { IToken } from "chevrotain";
import { Source } from "../../source/source.js";
import { CONTINUING_WORDS, EFFECT_WORDS, STATEMENT_WORDS } from "../../syntax/policy/line-starts.js";
import { isClosed } from "../../syntax/policy/strings.js";
import { TokenStream } from "../../syntax/policy/token-stream.js";
import * as T from "../../syntax/policy/tokens.js";
import { EFFECT, STATEMENT, TEST_LINE } from "./policy-grammar.js";
import { type Expected, expectedAfter, type Part } from "./steps.js";

/** Put at the cursor, so that there is always a token there, and the lexer says which line it belongs to. */
export const PROBE = "x";

const VARIABLES = /\$\{?([\p{L}_][\p{L}\p{M}\p{N}_-]*)/gu;

export interface PolicyPlace extends Expected {
  /** The word that is being written. */
  readonly start: number;
  readonly end: number;
  /** Those that the statement has so far, without `$`. */
  readonly variables: readonly string[];
}

/** Follows the tokens of a file, and keeps those of the current line. */
class Lines {
  line: IToken[] = [];
  previous: IToken[] = [];
  /** What stands before the `{` of an open block. */
  head: IToken[] = [];

  get grammar(): Part {
    if (this.head.length === 0) return STATEMENT;
    return this.head[0]?.image === "test" ? TEST_LINE : EFFECT;
  }

  add(token: IToken): void {
    const type = token.tokenType;
    if (type === T.OPEN_BLOCK) this.head = this.line;
    else if (type === T.CLOSE_BLOCK) this.head = [];
    else if (type !== T.END) {
      if (this.line.length === 0 && this.head.length > 0 && this.leavesBlock(token)) this.head = [];
      this.line.push(token);
      return;
    }
    this.previous = type === T.END ? this.line : [];
    this.line = [];
  }

  /** A block that was never closed ends where a statement starts. */
  private leavesBlock({ image }: IToken): boolean {
    return STATEMENT_WORDS.includes(image) && !(this.grammar === EFFECT && EFFECT_WORDS.includes(image));
  }
}

/** What fits at an offset, going by the text before it. None in a comment. */
export function policyPlace({ path, text }: Source, offset: number): PolicyPlace | undefined {
  const stream = new TokenStream(new Source(path, text.slice(0, offset) + PROBE + text.slice(offset)));
  const lines = new Lines();
  for (;;) {
    const tokens: IToken[] = [];
    stream.supply(tokens);
    for (const [at, token] of tokens.entries()) {
      if (token.startOffset > offset) return undefined;
      if (T.endOf(token) <= offset) lines.add(token);
      else
        return token.tokenType === T.UNCLOSED_COMMENT ? undefined : placeOf(token, lines, tokens.slice(at + 1), offset);
    }
  }
}

function placeOf(token: IToken, lines: Lines, later: readonly IToken[], offset: number): PolicyPlace {
  const { line, previous, head, grammar } = lines;
  const { words, slots } = expectedAfter(line, grammar);
  if (line.length === 0) {
    for (const word of expectedAfter(previous, grammar).words) if (CONTINUING_WORDS.has(word)) words.add(word);
  }
  const rest = later.slice(
    0,
    Math.max(
      0,
      later.findIndex(({ tokenType }) => tokenType === T.END),
    ),
  );
  const written = head.concat(line, rest).flatMap(({ image }) => [...image.matchAll(VARIABLES)]);
  const variables = written.map(([, name]) => name as string).concat(line[0]?.image === "obligation" ? ["self"] : []);
  const whole = token.tokenType === T.STRING && isClosed(token.image);
  const end = whole ? T.endOf(token) - PROBE.length : offset;
  return { words, slots, variables, start: token.startOffset, end };
}
