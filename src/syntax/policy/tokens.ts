// The tokens of the policy language.
import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";

/** A name or a variable. */
export const TERM = createToken({ name: "TERM" });
/** A bare word or a string. Every keyword is one too, since no word is reserved. */
export const NAME = createToken({ name: "NAME", categories: TERM });
export const WORD = createToken({ name: "WORD", categories: NAME });
export const NUMBER = createToken({ name: "NUMBER" });
export const DURATION = createToken({ name: "DURATION" });
export const WILDCARD = createToken({ name: "WILDCARD", label: "_" });
/** A line end that ends a statement, or a line of a block. */
export const END = createToken({ name: "END" });

// Unicode spaces separate words. Any other character above ASCII is checked once its word is cut out.
const SPACES = " \t\v\f\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000\ufeff";
const FOREIGN =
  "\u0080-\u009f\u00a1-\u167f\u1681-\u1fff\u200b-\u202e\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\uffff";
// Chevrotain indexes each character below 256 by itself, and the others in runs of 255.
const FOREIGN_STARTS = Array.from({ length: 385 }, (_, n) =>
  n < 128 ? 128 + n : Math.min(0xffff, (n - 127) * 255 + 1),
);

function lexeme(name: string, pattern: string, starts: string, more: readonly number[] = []): TokenType {
  return createToken({ name, pattern: new RegExp(pattern), start_chars_hint: [...starts, ...more] });
}

function mark(text: string, name: string): TokenType {
  return createToken({ name, label: text, pattern: text });
}

/** The commonest space, which Chevrotain finds without a regular expression. */
export const BLANK = createToken({ name: "BLANK", pattern: " ", group: Lexer.SKIPPED });
export const SPACE = createToken({
  name: "SPACE",
  pattern: new RegExp(`[${SPACES}]+`),
  start_chars_hint: [..."\t\v\f\u00a0\u1680\u2000\u200a\u202f\u205f\u3000\ufeff"],
  group: Lexer.SKIPPED,
});
export const LINE_END = lexeme("LINE_END", "[\\r\\n]+", "\r\n");
export const LINE_COMMENT = lexeme("LINE_COMMENT", "//[^\\r\\n]*", "/");
/** Runs to the end of the text if it is not closed. */
export const BLOCK_COMMENT = createToken({
  name: "BLOCK_COMMENT",
  pattern: (text: string, start: number): [string] | null => {
    if (!text.startsWith("/*", start)) return null;
    const close = text.indexOf("*/", start + 2);
    return [text.slice(start, close < 0 ? text.length : close + 2)];
  },
  start_chars_hint: ["/"],
});
export const UNCLOSED_COMMENT = lexeme("UNCLOSED_COMMENT", "/\\*[^\\r\\n]*", "/");
/** Runs to the end of its line if it is not closed. A regular expression would overflow on millions of escapes. */
export const STRING = createToken({
  name: "STRING",
  categories: NAME,
  pattern: (text: string, start: number): [string] | null => {
    if (text[start] !== '"') return null;
    let at = start + 1;
    for (let escaped = false; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 0x0a || code === 0x0d) break;
      if (code === 0x22 && !escaped) return [text.slice(start, at + 1)];
      escaped = code === 0x5c && !escaped;
    }
    return [text.slice(start, at)];
  },
  start_chars_hint: ['"'],
});
/** Sorted into a word, a keyword or `_` after it is cut out. */
export const WORDLIKE = lexeme(
  "WORDLIKE",
  `[A-Za-z_${FOREIGN}][\\w\\-${FOREIGN}]*`,
  "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_",
  FOREIGN_STARTS,
);
/** Sorted into a number or a duration after it is cut out. */
export const NUMBERLIKE = lexeme("NUMBERLIKE", `-?\\d(?:[\\d.]*[eE]\\+)?[\\w.\\-${FOREIGN}]*`, "-0123456789");
export const VARIABLE = createToken({
  name: "VARIABLE",
  categories: TERM,
  pattern: new RegExp(`\\$[A-Za-z_${FOREIGN}][\\w\\-${FOREIGN}]*`),
  start_chars_hint: ["$"],
});
export const COMPARATOR = lexeme("COMPARATOR", "[=!]=|[<>]=?", "=!<>");
export const COMMA = mark(",", "COMMA");
export const COLON = mark(":", "COLON");
export const DOT = mark(".", "DOT");
export const EQUALS = mark("=", "EQUALS");
export const OPEN_LIST = mark("[", "OPEN_LIST");
export const CLOSE_LIST = mark("]", "CLOSE_LIST");
export const OPEN_ROUND = mark("(", "OPEN_ROUND");
export const CLOSE_ROUND = mark(")", "CLOSE_ROUND");
export const OPEN_BLOCK = mark("{", "OPEN_BLOCK");
export const CLOSE_BLOCK = mark("}", "CLOSE_BLOCK");
/** Whatever is no other token. No rule takes it, so the parser reports it in its place. */
export const INVALID = createToken({
  name: "INVALID",
  pattern: /&&|\|\||[\s\S]/,
  start_chars_hint: Array.from({ length: 128 }, (_, code) => code),
});

const KEYWORD_TEXTS = [
  ...["include", "use", "action", "resource", "category", "principal", "permit", "ban", "forbid", "event"],
  ...["obligation", "on", "assert", "test", "in", "for", "permissions", "obligations", "when", "with", "to"],
  ...["where", "any", "except", "must", "after", "before", "within", "by", "and", "or", "not", "true", "false"],
  ...["granted", "assign", "unassign", "from", "set", "revoke", "run", "can", "cannot", "only", "nobody", "at"],
  ...["most", "expect", "no", "pending", "fulfilled", "violated"],
  ...["log", "skip", "attempt", "other", "lines", "line", "columns", "as", "text"],
  ...["let", "split", "allowed", "refused", "preliminary", "continued", "path", "escaping", "names"],
  ...["never", "anyone", "unless", "paused", "until", "cancelled", "breached", "matches"],
  ...["earlier", "last", "count", "distinct", "sum", "of", "since"],
  ...["calendar", "zone", "open", "closed", "day", "days", "week", "weeks", "month", "months", "year", "years"],
] as const;

export type Keyword = (typeof KEYWORD_TEXTS)[number];

export const KEYWORDS: ReadonlyMap<string, TokenType> = new Map(
  KEYWORD_TEXTS.map((text) => [text, createToken({ name: `KEYWORD_${text}`, label: text, categories: NAME })]),
);

/** The keywords' token types, for the grammar: `K.permit`. */
export const K = Object.fromEntries(KEYWORDS) as Readonly<Record<Keyword, TokenType>>;

export const MARKS: readonly TokenType[] = [
  ...[COMMA, COLON, DOT, EQUALS, OPEN_LIST, CLOSE_LIST, OPEN_ROUND, CLOSE_ROUND, OPEN_BLOCK, CLOSE_BLOCK],
];

export const VOCABULARY: readonly TokenType[] = [
  ...[TERM, NAME, WORD, STRING, VARIABLE, WILDCARD, NUMBER, DURATION, COMPARATOR, END],
  ...MARKS,
  ...KEYWORDS.values(),
];

export function isName(token: IToken): boolean {
  return token.tokenType.CATEGORIES?.[0] === NAME;
}

/** Whether `token` follows a bare word with no space between. */
export function touchesWord(token: IToken, previous: IToken): boolean {
  return isName(previous) && previous.tokenType !== STRING && endOf(previous) === token.startOffset;
}

export function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}
