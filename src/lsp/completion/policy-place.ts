// Finds the line that the cursor is on, and asks the grammar what fits there.
import type { IToken, Rule, TokenType } from "chevrotain";
import { Source } from "../../source/source.js";
import type { Slot } from "../../syntax/policy/leaves.js";
import { CONTINUING_WORDS, EFFECT_WORDS, LOG_WORDS, STATEMENT_WORDS } from "../../syntax/policy/line-starts.js";
import { LOG_SETTINGS, type LogSetting } from "../../syntax/policy/log-settings.js";
import { policyProductions } from "../../syntax/policy/parse.js";
import { isClosed } from "../../syntax/policy/strings.js";
import { TokenStream } from "../../syntax/policy/token-stream.js";
import * as T from "../../syntax/policy/tokens.js";
import { expectedAfter } from "./expected.js";

/** Put at the cursor, so that there is always a token there, and the lexer says which line it belongs to. */
export const PROBE = "x";

const VARIABLES = /\$\{?([\p{L}_][\p{L}\p{M}\p{N}_-]*)/gu;

interface Fitting {
  readonly words: Set<string>;
  readonly slots: Set<Slot | "variable">;
}

export interface PolicyPlace extends Fitting {
  /** The word that is being written. */
  readonly start: number;
  readonly end: number;
  /** Those that the statement has so far, without `$`. */
  readonly variables: readonly string[];
  /** In `on violated`, the obligation whose variables it has too. */
  readonly sanctioned: string | undefined;
}

/** Follows the tokens of a file, and keeps those of the current line. */
class Lines {
  line: IToken[] = [];
  previous: IToken[] = [];
  /** What stands before the `{` of an open block. */
  head: IToken[] = [];

  /** The rule for a line here. A block's first word alone decides it, so a mistake in its heading does no harm. */
  get grammar(): Rule {
    const policy = policyProductions().policy as Rule;
    const [keyword] = this.head;
    const heading = keyword && [keyword, { ...keyword, ...typed(T.WORD) }, { ...keyword, ...typed(T.OPEN_BLOCK) }];
    return (heading && expectedAfter(heading, policy).rules[0]) ?? policy;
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
    if (!STATEMENT_WORDS.includes(image)) return false;
    const block = this.head[0]?.image;
    return !(block === "on" ? EFFECT_WORDS : block === "log" ? LOG_WORDS : []).includes(image);
  }
}

function typed(tokenType: TokenType): Pick<IToken, "tokenType" | "tokenTypeIdx"> {
  return { tokenType, tokenTypeIdx: tokenType.tokenTypeIdx as number };
}

function fittingAfter(line: readonly IToken[], grammar: Rule): Fitting {
  const fitting: Fitting = { words: new Set(), slots: new Set() };
  for (const { type, label } of expectedAfter(line, grammar).tokens) {
    if (T.KEYWORDS.has(type.LABEL ?? "")) fitting.words.add(type.LABEL as string);
    if (type === T.VARIABLE || type === T.TERM) fitting.slots.add("variable");
    if ((type === T.NAME || type === T.TERM) && label && label !== "other") fitting.slots.add(label as Slot);
  }
  return fitting;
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

/**
 * Before a string or a variable it would be a word of its own, and could read as the start of a statement. Before a
 * word that continues a line, it would keep that word from doing so.
 */
function probeFor(text: string, offset: number): string {
  const word = /^[\w-]*/.exec(text.slice(offset, offset + 20))?.[0] ?? "";
  return text[offset] === '"' || text[offset] === "$" || CONTINUING_WORDS.has(word) ? "" : PROBE;
}

function expectedIn(lines: Lines, later: readonly IToken[]): Omit<PolicyPlace, "start" | "end"> {
  const { line, previous, head, grammar } = lines;
  const { words, slots } = fittingAfter(line, grammar);
  if (head[0]?.image === "log") {
    for (const word of logWords(line)) words.add(word);
    if (line.map(({ image }) => image).join(" ") === "timezone =") slots.add("zone");
  }
  if (line.length === 0) {
    for (const word of fittingAfter(previous, grammar).words) if (CONTINUING_WORDS.has(word)) words.add(word);
  }
  const lineEnd = later.findIndex(({ tokenType }) => tokenType === T.END);
  const rest = lineEnd < 0 ? later : later.slice(0, lineEnd);
  const written = head.concat(line, rest).flatMap(({ image }) => [...image.matchAll(VARIABLES)]);
  const variables = written.map(([, name]) => name as string).concat(line[0]?.image === "obligation" ? ["self"] : []);
  const sanctioned = head.length === 3 && head[1]?.image === "violated" ? head[2]?.image : undefined;
  return { words, slots, variables, sanctioned };
}

/** To the grammar, a log's settings and their choices are names like any other. */
function logWords([setting, equals, value]: readonly IToken[]): readonly string[] {
  if (!setting) return LOG_WORDS;
  const isChoice = equals?.tokenType === T.EQUALS && !value && Object.hasOwn(LOG_SETTINGS, setting.image);
  return (isChoice && LOG_SETTINGS[setting.image as LogSetting]) || [];
}
