import { EOF, type IToken } from "chevrotain";
import type { Source } from "../../source/source.js";
import type { PolicyFile } from "../policy/ast.js";
import { TokenStream } from "../policy/token-stream.js";
import * as T from "../policy/tokens.js";
import { type Piece, spansLines } from "./print.js";

const NO_SPACE_BEFORE: ReadonlySet<string> = new Set(",:.)]");
const NO_SPACE_AFTER: ReadonlySet<string> = new Set(".([");
const CONDITION_WORDS: ReadonlyMap<string, string> = new Map([
  ["category", "when"],
  ["event", "where"],
]);

/** The tokens of a policy that has no syntax error. */
export function* policyPieces({ source, statements }: PolicyFile): Generator<Piece> {
  let statement = 0;
  let previous = "";
  let startsLine = true;
  let inCondition = false;
  let depth = 0;
  /** Whether the open block takes several lines, and so has its braces apart from them. */
  let isTall = false;
  for (const token of tokensOf(source)) {
    const { image: text, startOffset: start } = token;
    if (token.tokenType === T.END) {
      startsLine = true;
      inCondition = false;
      continue;
    }
    while ((statements[statement]?.end ?? Number.POSITIVE_INFINITY) <= start) statement++;
    const current = statements[statement];
    inCondition ||= CONDITION_WORDS.get(current?.kind ?? "") === previous;
    if (text === "{" && current) isTall = spansLines({ source, start, end: current.end });
    const isTight = text === "(" ? !inCondition : NO_SPACE_BEFORE.has(text) || (text === "}" && previous === "{");
    yield {
      start,
      end: T.endOf(token),
      text,
      spaced: !isTight && !NO_SPACE_AFTER.has(previous),
      hangs: depth === 0 && !startsLine,
      breaks: isTall && (previous === "{" || text === "}"),
    };
    if (text === "(" || text === "[") depth++;
    else if (text === ")" || text === "]") depth--;
    startsLine = text === "{";
    previous = text;
  }
}

function* tokensOf(source: Source): Generator<IToken> {
  const stream = new TokenStream(source);
  for (;;) {
    const tokens: IToken[] = [];
    stream.supply(tokens);
    for (const token of tokens) {
      if (token.tokenType === EOF) return;
      yield token;
    }
  }
}
