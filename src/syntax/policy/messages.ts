import type { IToken, TokenType } from "chevrotain";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { Mistake } from "./mistake.js";
import * as T from "./tokens.js";

export interface Scene {
  readonly source: Source;
  readonly first: IToken;
  readonly previous: IToken | undefined;
  readonly found: IToken;
  readonly next: IToken;
  readonly bracket: IToken | undefined;
}

export function explain(expected: TokenType | string, { found, previous }: Scene): Mistake {
  const wanted =
    typeof expected === "string"
      ? expected
      : expected === T.END
        ? "the end of the line"
        : quoted(expected.LABEL ?? expected.name);
  if (found.tokenType === T.END && previous)
    return new Mistake(T.endOf(previous), T.endOf(previous), `expected ${wanted}, found the end of the line`);
  return new Mistake(found.startOffset, T.endOf(found), `expected ${wanted}, found ${quoted(found.image)}`);
}
