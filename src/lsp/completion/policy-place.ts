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
  const probe = probeFor(text, offset);
  const stream = new TokenStream(new Source(path, text.slice(0, offset) + probe + text.slice(offset)));
  const lines = new Lines();
  for (;;) {
    const tokens: IToken[] = [];
    stream.supply(tokens);
    for (const [at, token] of tokens.entries()) {
      if (token.startOffset > offset) return undefined;
      if (T.endOf(token) > offset) {
        if (token.tokenType === T.UNCLOSED_COMMENT) return undefined;
        const whole = token.tokenType === T.STRING && isClosed(token.image);
        const end = whole ? T.endOf(token) - probe.length : offset;
        return { ...expectedIn(lines, tokens.slice(at + 1)), start: token.startOffset, end };
      }
      lines.add(token);
    }
  }
}

/** Before a string or a variable it would be a word of its own, and could read as the start of a statement. */
function probeFor(text: string, offset: number): string {
  return text[offset] === '"' || text[offset] === "$" ? "" : PROBE;
}

function expectedIn(lines: Lines, later: readonly IToken[]): Omit<PolicyPlace, "start" | "end"> {
  const { line, previous, head, grammar } = lines;
  const { words, slots } = expectedAfter(line, grammar);
  if (line.length === 0) {
    for (const word of expectedAfter(previous, grammar).words) if (CONTINUING_WORDS.has(word)) words.add(word);
  }
  const lineEnd = later.findIndex(({ tokenType }) => tokenType === T.END);
  const rest = lineEnd < 0 ? later : later.slice(0, lineEnd);
  const written = head.concat(line, rest).flatMap(({ image }) => [...image.matchAll(VARIABLES)]);
  const variables = written.map(([, name]) => name as string).concat(line[0]?.image === "obligation" ? ["self"] : []);
  return { words, slots, variables };
}
