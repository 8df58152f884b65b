// The tokens of a Tulip file.

import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";

const SPACE = /\s*/y;
const LINE = /[^\r\n]*/y;
const WORD = /[^\s()";]+/y;
const PLAIN = /[^"\\]*/y;

/** Reads Tulip's brackets, words and strings one by one. A `;` starts a comment. */
export class Scanner {
  private at = 0;
  /** Where the last thing read began. */
  private start = 0;

  constructor(readonly source: Source) {}

  /** The next character that counts, or "" at the end. */
  peek(): string {
    for (this.take(SPACE); this.source.text[this.at] === ";"; this.take(SPACE)) this.take(LINE);
    return this.source.text[this.at] ?? "";
  }

  /** Opens the next clause and gives its name, or closes the present one and gives none. */
  clause(): string | undefined {
    const next = this.peek();
    if (next !== "(" && next !== ")") throw this.expected("a bracket");
    this.at++;
    return next === "(" ? this.word() : undefined;
  }

  close(): void {
    if (this.peek() !== ")") throw this.expected("`)`");
    this.at++;
  }

  word(): string {
    this.peek();
    this.start = this.at;
    const word = this.take(WORD);
    if (word === "") throw this.expected("a word or a number");
    return word;
  }

  integer(word: string = this.word()): number {
    if (!/^\d{1,15}$/.test(word)) throw this.error(`expected a whole number, not ${quoted(word)}`);
    return Number(word);
  }

  string(): string {
    if (this.peek() !== '"') throw this.expected("a string in double quotes");
    this.start = this.at++;
    const { text } = this.source;
    let value = this.take(PLAIN);
    while (text[this.at] === "\\" && this.at + 1 < text.length) {
      value += text[this.at + 1] === "n" ? "\n" : text[this.at + 1];
      this.at += 2;
      value += this.take(PLAIN);
    }
    if (text[this.at++] !== '"') throw this.error("this string never ends");
    return value;
  }

  /** Passes over the rest of the present clause. */
  skip(): void {
    for (let depth = 1; depth > 0; ) {
      const next = this.peek();
      if (next === '"') this.string();
      else if (next === "(" || next === ")") {
        depth += next === "(" ? 1 : -1;
        this.at++;
      } else this.word();
    }
  }

  expected(what: string): CbacoError {
    const atEnd = this.peek() === "";
    this.start = atEnd ? Math.max(0, this.source.text.trimEnd().length - 1) : this.at;
    return this.error(atEnd ? "it ends too soon, and may have been cut off" : `expected ${what}`);
  }

  error(message: string, hint?: string): CbacoError {
    const { source, start } = this;
    const span = { source, start, end: Math.min(source.text.length, Math.max(this.at, start + 1)) };
    return new CbacoError(`cannot read ${source.path} as a Tulip file: ${message}`, { span, hint });
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }
}
