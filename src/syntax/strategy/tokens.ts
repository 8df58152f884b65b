// The tokens of `.strat` files.

import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";

const category = (name: string, label: string, ...categories: TokenType[]): TokenType =>
  createToken({ name, label, pattern: Lexer.NA, categories });

/** A bare or a quoted name. */
export const Label = category("LABEL", "a name");
/** No word is reserved, so every keyword is a name too. */
export const Name = category("NAME", "a name", Label);
export const ValueOperator = category("OPERATOR", "an operator");
export const TermOperator = category("STRATEGY_OPERATOR", "an operator");

function sticky(pattern: RegExp): (text: string, offset: number) => RegExpExecArray | null {
  return (text: string, offset: number): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
}

const token = (name: string, label: string, pattern: RegExp, ...categories: TokenType[]): TokenType =>
  createToken({ name, label, pattern: sticky(pattern), categories, line_breaks: false });

const symbols: TokenType[] = [];
function symbol(name: string, text: string, ...categories: TokenType[]): TokenType {
  const type = createToken({ name, label: `\`${text}\``, pattern: text, categories });
  symbols.push(type);
  return type;
}

/** By their spelling in lower case. The lexer reads a word, and `tokenize` then looks it up here. */
const keywords = new Map<string, TokenType>();
function keyword(text: string, ...categories: TokenType[]): TokenType {
  const type = category(text, `\`${text}\``, Name, ...categories);
  keywords.set(text.toLowerCase(), type);
  return type;
}

export const Word = token("WORD", "a name", /[\p{L}_][\p{L}\p{M}\p{N}_-]*(?<!-(?=>))/uy, Name);
export const Variable = token("VARIABLE", "a variable", /\$[\p{L}_][\p{L}\p{M}\p{N}_-]*/uy);
// An unclosed string or comment is still one token, and is reported as such.
export const Text = token("STRING", "a string", /"[^"\\\n\r]*(?:\\.[^"\\\n\r]*)*"?/y, Label);
export const Numeral = token("NUMBER", "a number", /(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/y);
export const Comment = token("COMMENT", "a comment", /\/\/[^\n\r]*|\/\*[\s\S]*?(?:\*\/|$)/y);
const SetOperator = token("SET_OPERATOR", "a set operator", /\[\s*(?:cup|cap|subset)\s*\]/iy, TermOperator);
export const EmptySet = token("EMPTY_SET", "`[emptySet]`", /\[\s*emptyset\s*\]/iy);
const Stray = token("STRAY", "a stray character", /[\s\S]/uy);
const Space = createToken({ name: "SPACE", pattern: sticky(/\s+/y), group: Lexer.SKIPPED, line_breaks: true });

export const Link = symbol("Link", "--");
export const Arrow = symbol("Arrow", "->");
symbol("Equal", "==", ValueOperator, TermOperator);
symbol("Unequal", "!=", ValueOperator, TermOperator);
symbol("Bars", "||", ValueOperator, TermOperator);
symbol("Ampersands", "&&", ValueOperator);
symbol("Matches", "=~", ValueOperator);
symbol("AtMost", "<=", ValueOperator);
symbol("AtMostReversed", "=<", ValueOperator);
symbol("AtLeast", ">=", ValueOperator);
symbol("AtLeastReversed", "=>", ValueOperator);
symbol("Less", "<", ValueOperator);
symbol("Greater", ">", ValueOperator);
symbol("Plus", "+", ValueOperator);
symbol("Times", "*", ValueOperator);
symbol("Slash", "/", ValueOperator);
symbol("Percent", "%", ValueOperator);
symbol("Backslash", "\\", TermOperator);
export const Minus = symbol("Minus", "-", ValueOperator);
export const Is = symbol("Is", "=", TermOperator);
export const Bang = symbol("Bang", "!");
export const Open = symbol("Open", "(");
export const Close = symbol("Close", ")");
export const OpenBrace = symbol("OpenBrace", "{");
export const CloseBrace = symbol("CloseBrace", "}");
export const Comma = symbol("Comma", ",");
export const Dot = symbol("Dot", ".");
export const Colon = symbol("Colon", ":");
export const Semicolon = symbol("Semicolon", ";");
export const Hash = symbol("Hash", "#");

keyword("and", ValueOperator);
keyword("or", ValueOperator);
export const Orelse = keyword("orelse", TermOperator);
export const Use = keyword("use");
export const Node = keyword("node");
export const Rule = keyword("rule");
export const Strategy = keyword("strategy");
export const Match = keyword("match");
export const Unless = keyword("unless");
export const Where = keyword("where");
export const Add = keyword("add");
export const SetTo = keyword("set");
export const Unset = keyword("unset");
export const Delete = keyword("delete");
export const Bridge = keyword("bridge");
export const Wire = keyword("wire");
export const Blackhole = keyword("blackhole");
export const At = keyword("at");
export const Focus = keyword("focus");
export const Ban = keyword("ban");
export const If = keyword("if");
export const Then = keyword("then");
export const Else = keyword("else");
export const While = keyword("while");
export const Do = keyword("do");
export const Repeat = keyword("repeat");
export const Max = keyword("max");
export const Ppick = keyword("ppick");
export const Update = keyword("update");
export const Property = keyword("property");
export const Ngb = keyword("ngb");
export const NgbIn = keyword("ngbIn");
export const NgbOut = keyword("ngbOut");

const LEXED = [Space, Word, Comment, Text, Numeral, Variable, SetOperator, EmptySet, ...symbols, Stray];
export const VOCABULARY = [...LEXED, ...keywords.values(), Label, Name, ValueOperator, TermOperator];

let lexer: Lexer | undefined;

/** Every token in order, comments too. It never fails: what fits nothing is a token that no rule accepts. */
export function tokenize(text: string): IToken[] {
  lexer ??= new Lexer(VOCABULARY, { positionTracking: "onlyOffset", skipValidations: true, safeMode: true });
  const { tokens } = lexer.tokenize(text);
  for (const found of tokens) {
    const type = found.tokenType === Word ? keywords.get(found.image.toLowerCase()) : undefined;
    if (!type) continue;
    found.tokenType = type;
    found.tokenTypeIdx = type.tokenTypeIdx as number;
  }
  return tokens;
}

const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** A string's value. An escape that JSON lacks keeps its backslash, as a regular expression such as "\d+" needs. */
export function unquoted(image: string): string {
  return image
    .slice(1, -1)
    .replace(/\\(?:u([0-9a-fA-F]{4})|(["\\/bfnrt]))/g, (_, code: string | undefined, mark: string) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[mark] ?? mark),
    );
}
