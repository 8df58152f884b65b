// Reports a syntax error, and finds where to go on reading.
import { EOF, type IToken, type TokenType } from "chevrotain";
import type { Diagnostic } from "../../../source/diagnostic.js";
import { Source, type Span } from "../../../source/source.js";
import { StreamParser, Unexpected } from "../../stream-parser.js";
import { EFFECT_WORDS, STATEMENT_WORDS } from "../line-starts.js";
import { explain } from "../messages.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";

/** Past this many, a file is surely no policy, and more of them would only fill the memory. */
export const MOST_MISTAKES = 100_000;

/** The parser's state, and how it gets past a mistake. */
export abstract class RecoveringParser extends StreamParser {
  protected source = new Source("", "");
  protected diagnostics: Diagnostic[] = [];
  /** The first token of the statement, or of the block's line, that is being read. */
  protected first: IToken | undefined;
  /** The words that may start a line here. */
  protected firstWords = STATEMENT_WORDS;
  /** The `(` and `[` that are open. */
  protected brackets: IToken[] = [];

  /** Where the next token starts. */
  protected start(): number {
    return this.LA(1).startOffset;
  }

  /** Where the last token read ends. */
  protected end(): number {
    return T.endOf(this.LA(0));
  }

  /** From `start` to the end of the last token read. */
  protected spanFrom(start: number): Span {
    return { source: this.source, start, end: this.end() };
  }

  protected sees(ahead: number, type: TokenType): boolean {
    return this.LA(ahead).tokenType === type;
  }

  /** Records a mistake that a rule threw, and throws anything else again. */
  protected report(thrown: unknown): void {
    const { source, first, brackets } = this;
    const mistake =
      thrown instanceof Unexpected
        ? explain({
            source,
            expected: thrown.expected,
            firstWords: this.firstWords,
            first: first as IToken,
            previous: this.LA(1) === first ? undefined : this.LA(0),
            found: this.LA(1),
            next: this.LA(2),
            bracket: brackets.at(-1),
          })
        : thrown;
    if (!(mistake instanceof Mistake)) throw thrown;
    const { start, end, message, hint } = mistake;
    this.diagnostics.push({ code: "syntax", message, span: { source, start, end }, ...(hint && { hint }) });
    this.brackets = [];
  }

  protected hasGivenUp(): boolean {
    return this.diagnostics.length >= MOST_MISTAKES;
  }

  /** Stops before the next `END` or `stop`. */
  protected skipTo(stop: TokenType): void {
    while (!this.sees(1, T.END) && !this.sees(1, stop) && !this.sees(1, EOF)) this.consumeToken();
  }

  /** Skips what is left of a statement, with its `END` and any block that it opens. */
  protected skipStatement(): void {
    this.skipTo(T.OPEN_BLOCK);
    if (this.sees(1, T.OPEN_BLOCK)) {
      for (this.skipTo(T.CLOSE_BLOCK); this.sees(1, T.END) && !this.leavesBlock(); this.skipTo(T.CLOSE_BLOCK)) {
        this.consumeToken();
      }
      this.skipTo(T.END);
    }
    this.consumeToken();
  }

  /** Whether the next token is an `END` after which no block can go on, so that a `}` is missing. */
  protected leavesBlock(): boolean {
    if (!this.sees(1, T.END)) return false;
    const { image, tokenType, startOffset } = this.LA(2);
    if (tokenType === EOF) return true;
    // `action = …` is a line of a `log`.
    if (this.sees(3, T.EQUALS)) return false;
    // An indented statement is more likely misplaced in the block than meant to follow it.
    const indented = /[ \t]/.test(this.source.text[startOffset - 1] as string);
    return !indented && STATEMENT_WORDS.includes(image) && !EFFECT_WORDS.includes(image);
  }
}
