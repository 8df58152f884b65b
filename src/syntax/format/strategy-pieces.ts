// Where spaces and line breaks go in a strategy file.
import { type IToken, tokenMatcher } from "chevrotain";
import type { Source } from "../../source/source.js";
import * as T from "../strategy/tokens.js";
import { type Piece, spansLines } from "./print.js";

const NO_SPACE_BEFORE: ReadonlySet<string> = new Set(",;:.)");
const NO_SPACE_AFTER: ReadonlySet<string> = new Set(".(!");
/** Written without spaces between two brackets, as in PORGY: `if(a)then(b)`. */
const LINKS: ReadonlySet<string> = new Set(["then", "else", "do", "orelse", "max"]);
const BEFORE_VALUE: ReadonlySet<string> = new Set(["(", "{", ",", ":", "=", "where"]);

interface Bracket {
  /** A rule's body, where a clause may go on over several lines. */
  readonly holdsClauses: boolean;
  /** A definition's body that takes several lines, and so has its braces apart from them. */
  readonly isTall: boolean;
  /** `{ a == 1 }`, and not `{0.3, 0.7}`. */
  readonly isPadded: boolean;
}

/** The tokens of a strategy file that has no syntax error. */
export function* strategyPieces(source: Source): Generator<Piece> {
  const tokens = T.tokenize(source.text).filter((token) => token.tokenType !== T.Comment);
  const word = (index: number): string => tokens[index]?.image.toLowerCase() ?? "";
  const isLink = (index: number): boolean =>
    LINKS.has(word(index)) && word(index - 1) === ")" && word(index + 1) === "(";
  const brackets: Bracket[] = [];
  let inRule = false;
  let inHashes = false;

  const isSpaced = (index: number): boolean => {
    const [before, text] = [word(index - 1), word(index)];
    if (inHashes || NO_SPACE_BEFORE.has(text) || NO_SPACE_AFTER.has(before)) return false;
    if (before === "{" || text === "}") return before + text !== "{}" && brackets.at(-1)?.isPadded === true;
    if (text === "{") return word(index - 3) !== "update";
    if (before === "-") return !BEFORE_VALUE.has(word(index - 2)) && !isOperator(tokens[index - 2]);
    if (isLink(index) || isLink(index - 1)) return false;
    const previous = tokens[index - 1];
    if (text !== "(" || !previous) return true;
    return before !== ")" && (!tokenMatcher(previous, T.Name) || isOperator(previous) || before === "where");
  };

  for (const [index, token] of tokens.entries()) {
    const { image, startOffset: start } = token;
    const bracket = brackets.at(-1);
    const before = word(index - 1);
    const goesOn = before === "," || before === "=" || isOperator(tokens[index - 1]) || isOperator(token);
    yield {
      start,
      end: start + image.length,
      text: image.startsWith("[") ? image.replace(/\s/g, "") : image,
      spaced: isSpaced(index),
      hangs: bracket?.holdsClauses === true && goesOn,
      breaks: bracket?.isTall === true && (before === "{" || image === "}"),
    };
    if (!bracket && token.tokenType === T.Rule && word(index + 1) !== "(") inRule = true;
    if (image === "#") inHashes = !inHashes;
    else if (image === ")" || image === "}") brackets.pop();
    else if (image === "(" || image === "{") {
      const isBody = image === "{" && !bracket;
      const isTall = isBody && spansLines({ source, start, end: closingOffset(tokens, index) });
      brackets.push({
        holdsClauses: isBody && inRule,
        isTall,
        isPadded: before !== "," && word(index - 3) !== "update",
      });
      if (isBody) inRule = false;
    }
  }
}

function isOperator(token: IToken | undefined): boolean {
  return token !== undefined && (tokenMatcher(token, T.ValueOperator) || tokenMatcher(token, T.TermOperator));
}

function closingOffset(tokens: readonly IToken[], open: number): number {
  let index = open;
  for (let depth = 1; depth > 0; ) {
    const { image } = tokens[++index] as IToken;
    depth += image === "{" ? 1 : image === "}" ? -1 : 0;
  }
  return (tokens[index] as IToken).startOffset;
}
