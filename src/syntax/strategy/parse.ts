// Parses a `.strat` file, and words its syntax errors.

import { EOF, type IToken, type Rule, tokenMatcher } from "chevrotain";
import type { Diagnostic } from "../../source/diagnostic.js";
import { DEEPEST_NESTING } from "../../source/nesting.js";
import type { Source, Span } from "../../source/source.js";
import { figure } from "../../source/wording.js";
import type { Item, StrategyFile } from "./ast.js";
import { describeToken } from "./expression-parser.js";
import { StrategyParser } from "./strategy-parser.js";
import * as T from "./tokens.js";

const LONGEST = 8_000_000;
const MOST_ERRORS = 100;
const PYTHON = /^(?:import \w|from [\w.]+ import |def \w+\()/m;
const CLAUSE_WORDS = [T.Match, T.Unless, T.Where, T.Add, T.SetTo, T.Unset, T.Delete, T.Bridge, T.Wire, T.Blackhole];

export const INSTEAD_OF_PYTHON =
  'write a rule with computed attributes, or register a function through the library and call it with `update("name")`';

export interface ParsedStrategyFile extends StrategyFile {
  readonly diagnostics: readonly Diagnostic[];
}

let shared: StrategyParser | undefined;

function parser(): StrategyParser {
  shared ??= new StrategyParser();
  return shared;
}

/** The grammar's productions by name; `file` is the start. */
export function strategyGrammar(): Record<string, Rule> {
  return parser().getGAstProductions();
}

/** Parses each definition on its own, so that one run shows a mistake in each. */
export function parseStrategyFile(source: Source): ParsedStrategyFile {
  const file = { items: [] as Item[], comments: [] as Span[], broken: [] as string[], diagnostics: [] as Diagnostic[] };
  const refuse = (message: string, hint: string): ParsedStrategyFile => ({
    ...file,
    diagnostics: [{ code: "syntax", message, hint, span: { source, start: 0, end: 0 } }],
  });
  if (source.text.length > LONGEST) {
    return refuse(
      `a strategy file may have at most ${figure(LONGEST)} characters`,
      "split it, and join the parts with `use`",
    );
  }
  const tokens = T.tokenize(source.text).filter((token) => {
    if (token.tokenType !== T.Comment) return true;
    const span = spanOf(token, source);
    file.comments.push(span);
    if (token.image.startsWith("/*") && !token.image.slice(2).endsWith("*/")) {
      file.diagnostics.push({
        code: "syntax",
        message: "this comment is never closed",
        span,
        hint: "end it with `*/`",
      });
    }
    return false;
  });
  for (let start = 0, end = 1; start < tokens.length && file.diagnostics.length < MOST_ERRORS; start = end++) {
    while (end < tokens.length && !startsDefinition(tokens, end)) end++;
    const part = tokens.slice(start, end);
    const { items, faults } = parsePart(part, tokens[end], source);
    for (const item of items) file.items.push(item);
    for (const fault of faults) file.diagnostics.push(fault);
    if (faults.length > 0 && startsDefinition(tokens, start)) file.broken.push((part[1] as IToken).image);
  }
  if (file.diagnostics.length > 0 && (source.path.endsWith(".py") || PYTHON.test(source.text))) {
    return refuse("this is a Python script, which cbaco does not run", INSTEAD_OF_PYTHON);
  }
  return file;
}

function spanOf(token: IToken, source: Source): Span {
  return { source, start: token.startOffset, end: token.startOffset + token.image.length };
}

function startsDefinition(tokens: readonly IToken[], at: number): boolean {
  const [before, word, name, bracket] = [-1, 0, 1, 2].map((distance) => tokens[at + distance]?.tokenType);
  if (name === undefined || before === T.Colon || before === T.Dot) return false;
  if (word === T.Use) return name === T.Text;
  if (!tokenMatcher(tokens[at + 1] as IToken, T.Label)) return false;
  if (word === T.Rule) return bracket === T.OpenBrace || bracket === T.Open;
  return (word === T.Strategy || word === T.Node) && bracket === T.OpenBrace;
}

/** One definition, and perhaps the main strategy after it. */
function parsePart(
  tokens: IToken[],
  next: IToken | undefined,
  source: Source,
): { items: Item[]; faults: Diagnostic[] } {
  const unreadable = lexicalFault(tokens, source);
  if (unreadable) return { items: [], faults: [unreadable] };
  const faults: Diagnostic[] = [];
  const reader = parser();
  reader.source = source;
  for (let rest: IToken[] | undefined = tokens; rest && faults.length < 10; ) {
    reader.input = rest;
    const items = reader.file();
    const [error] = reader.errors;
    if (!error) return { items: faults.length > 0 ? [] : items, faults };
    const atEnd = error.token.tokenType === EOF;
    const span = spanOf(atEnd ? (rest.at(-1) as IToken) : error.token, source);
    const message = `${error.message}, found ${describeToken(atEnd ? next : error.token)}`;
    faults.push({ code: "syntax", message, span, hint: hintFor(error.token) });
    const inRule = error.context.ruleStack.includes("ruleDefinition");
    rest = inRule && !atEnd ? withoutFaultyClause(rest, error.token, source) : undefined;
  }
  return { items: [], faults };
}

/** The rule's head, and its clauses from the next line that starts with one. */
function withoutFaultyClause(tokens: IToken[], fault: IToken, source: Source): IToken[] | undefined {
  const body = tokens.findIndex((token) => token.tokenType === T.OpenBrace) + 1;
  const line = (token: IToken): number => source.locate(token.startOffset).line;
  const at = tokens.indexOf(fault);
  const resume = tokens.findIndex(
    (token, i) => i > at && CLAUSE_WORDS.includes(token.tokenType) && line(token) > line(tokens[i - 1] as IToken),
  );
  return body > 0 && at >= body && resume > 0 ? tokens.slice(0, body).concat(tokens.slice(resume)) : undefined;
}

function lexicalFault(tokens: readonly IToken[], source: Source): Diagnostic | undefined {
  let depth = 0;
  for (const token of tokens) {
    const { tokenType, image } = token;
    if (tokenType === T.Open || tokenType === T.OpenBrace) depth++;
    if (tokenType === T.Close || tokenType === T.CloseBrace) depth = Math.max(0, depth - 1);
    let message: string | undefined;
    if (depth > DEEPEST_NESTING) message = `brackets are nested more than ${DEEPEST_NESTING} deep`;
    else if (tokenType === T.Numeral && !Number.isFinite(Number(image))) message = "this number is too large";
    else if (tokenType === T.Text && !image.slice(1).replace(/\\./g, "").endsWith('"')) {
      message = "this string is not closed on its line";
    }
    if (message) return { code: "syntax", message, span: spanOf(token, source) };
  }
  return undefined;
}

function hintFor({ image }: IToken): string | undefined {
  if (image === "=") return "a condition compares with `==`";
  if (image === "==") return "an attribute is given its value with `=`";
  if (image === "[") return "the words in square brackets are `[cup]`, `[cap]`, `[subSet]` and `[emptySet]`";
  return /^['‘’“”]$/.test(image) ? 'strings take straight double quotes: "…"' : undefined;
}
