// Words a syntax error.
import type { IToken, TokenType } from "chevrotain";
import { quoted } from "../../source/wording.js";
import { hintFor, type MistakeContext } from "./hints.js";
import { Mistake } from "./mistake.js";
import { isClosed, unclosedString } from "./strings.js";
import * as T from "./tokens.js";

const TOKEN_WORDS: ReadonlyMap<TokenType, string> = new Map([
  [T.END, "the end of the line"],
  [T.VARIABLE, "a variable such as `$x`"],
  [T.DURATION, "a duration such as `24h`"],
  [T.COMPARATOR, "a comparison such as `==`"],
]);

/** Words for people a token that fits no rule. */
export function explain(context: MistakeContext): Mistake {
  const { expected, found, previous, bracket } = context;
  if (found.tokenType === T.UNCLOSED_COMMENT) {
    const [start, end] = [found.startOffset, found.startOffset + 2];
    if (!previous || !T.touchesWord(found, previous)) {
      return new Mistake(start, end, "this comment is never closed", "end it with `*/`");
    }
    const hint = `a pattern needs quotes: ${quoted(`"${previous.image}/*"`)}; a comment needs a space before it`;
    return new Mistake(start, end, "this `/*` would start a comment that hides the lines below", hint);
  }
  if (found.tokenType === T.STRING && !isClosed(found.image)) return unclosedString(found.startOffset, found.image);
  const atEnd = found.tokenType === T.END;
  if (bracket && (atEnd || found.tokenType === T.OPEN_BLOCK || found.tokenType === T.CLOSE_BLOCK)) {
    const hint = `close it with ${bracket.image === "[" ? "`]`" : "`)`"}`;
    return new Mistake(bracket.startOffset, T.endOf(bracket), `this ${quoted(bracket.image)} is never closed`, hint);
  }
  const wanted = typeof expected === "string" ? expected : (TOKEN_WORDS.get(expected) ?? quoted(expected.LABEL ?? ""));
  const message = `expected ${wanted}, found ${describe(found)}`;
  if (atEnd && previous) return new Mistake(T.endOf(previous), T.endOf(previous), message, hintFor(context));
  return new Mistake(found.startOffset, T.endOf(found), message, hintFor(context));
}

function describe({ tokenType, image }: IToken): string {
  if (tokenType === T.END) return "the end of the line";
  const hidden = tokenType === T.INVALID ? /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u.exec(image)?.[0] : undefined;
  if (hidden === undefined) return quoted(image);
  const code = (hidden.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0");
  return `the invisible character U+${code}`;
}
