// Where spaces and line breaks go in a policy.
import { EOF, type IToken } from "chevrotain";
import { entry } from "../../source/multimap.js";
import type { Source } from "../../source/source.js";
import { nodesIn } from "../nodes.js";
import type { PolicyFile, SchemeReference, Statement } from "../policy/ast.js";
import { TokenStream } from "../policy/token-stream.js";
import * as T from "../policy/tokens.js";
import { type Piece, spansLines } from "./print.js";

const NO_SPACE_BEFORE: ReadonlySet<string> = new Set(",:.)]");
const NO_SPACE_AFTER: ReadonlySet<string> = new Set(".([");
/** A `(` after one of these groups a condition, unless the word is the name of an event. */
const CONDITION_WORDS: ReadonlySet<string> = new Set(["when", "where", "unless", "and", "or", "not"]);

/** The tokens of a policy that has no syntax error. */
export function* policyPieces({ source, statements }: PolicyFile): Generator<Piece> {
  let statement = 0;
  let previous = "";
  let startsLine = true;
  let previousStart = 0;
  const eventNames = new Map<Statement, Set<number>>();
  const followsEventName = (current: Statement): boolean =>
    entry(eventNames, current, () => eventNameStarts(current)).has(previousStart);
  let depth = 0;
  /** Whether the open block takes several lines, and so has its braces apart from them. */
  let isTall = false;
  for (const token of tokensOf(source)) {
    const { image: text, startOffset: start } = token;
    if (token.tokenType === T.END) {
      startsLine = true;
      continue;
    }
    while ((statements[statement]?.end ?? Number.POSITIVE_INFINITY) <= start) statement++;
    const current = statements[statement];
    if (text === "{" && current) isTall = spansLines({ source, start, end: current.end });
    const isTight =
      text === "("
        ? !CONDITION_WORDS.has(previous) || followsEventName(current as Statement)
        : NO_SPACE_BEFORE.has(text) || (text === "}" && previous === "{");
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
    previousStart = start;
  }
}

/** Where the names of events start in a statement. */
function eventNameStarts(statement: Statement): Set<number> {
  const named = nodesIn(statement).filter((node) => "arguments" in node || "parameters" in node);
  return new Set(named.map((node) => (node as SchemeReference).name.start));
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
