import type { TokenType } from "chevrotain";
import { listed } from "../../src/source/wording.js";
import { CONTINUING_WORDS } from "../../src/syntax/policy/line-starts.js";
import { policyGrammar } from "../../src/syntax/policy/parse.js";
import { strategyGrammar } from "../../src/syntax/strategy/parse.js";
import * as Strategy from "../../src/syntax/strategy/tokens.js";
import type { Language } from "./ebnf.js";

const NOTATION = "[ ] is optional, { } repeats, and ? ? is said in words.";
const COMMENTS = "Spaces and comments (// and /* */) may stand between any two tokens.";
const WORD = '? a letter or "_", then letters, marks, digits, "_" and "-", in any script ?';

export function policyLanguage(): Language {
  return {
    notes: [
      "The policy language, .cbaco. See docs/language.md.",
      NOTATION,
      COMMENTS,
      "No word is reserved. Where both readings fit, a bare word is the keyword.",
      "In a block, an END stands between any two lines.",
    ],
    productions: policyGrammar(),
    start: "policy",
    fixedText: (type: TokenType): string | undefined => type.LABEL,
    tokens: {
      TERM: "NAME | VARIABLE",
      NAME: "WORD | STRING",
      WORD,
      VARIABLE: '"$" WORD',
      STRING: "? text in double quotes on one line, with JSON's escapes, \\* and \\$ ?",
      NUMBER: '[ "-" ] DIGITS [ "." DIGITS ] [ ( "e" | "E" ) [ "+" | "-" ] DIGITS ]',
      DURATION: "AMOUNT { AMOUNT }",
      AMOUNT: 'DIGITS [ "." DIGITS ] ( "ms" | "s" | "m" | "h" | "d" | "w" )',
      DIGITS: "? one or more of 0 to 9 ?",
      COMPARATOR: '"==" | "!=" | "<" | "<=" | ">" | ">="',
      END: `? the end of the file, or of a line, unless it follows a comma, "(" or "[" is open, or the next word is one of ${listed([...CONTINUING_WORDS], CONTINUING_WORDS.size)} ?`,
    },
  };
}

export function strategyLanguage(): Language {
  const fixedText = (type: TokenType): string | undefined => /^`(.+)`$/.exec(type.LABEL ?? "")?.[1];
  const membersOf = (category: TokenType): string =>
    Strategy.VOCABULARY.filter((type) => type.CATEGORIES?.includes(category))
      .map((type) => (fixedText(type) === undefined ? type.name : `"${fixedText(type)}"`))
      .join(" | ");
  return {
    notes: [
      "Rules and strategies, .strat.",
      NOTATION,
      COMMENTS,
      "No word is reserved, and keywords may be in any letter case. Strategies, rules and subgraphs",
      "share the grammar of `term`; they are told apart, and operators ranked, after parsing.",
    ],
    productions: strategyGrammar(),
    start: "file",
    fixedText,
    tokens: {
      LABEL: "NAME | STRING",
      NAME: WORD,
      VARIABLE: '"$" NAME',
      STRING: "? text in double quotes on one line, with JSON's escapes ?",
      NUMBER: "? a decimal number with no sign, and perhaps an exponent ?",
      OPERATOR: membersOf(Strategy.ValueOperator),
      STRATEGY_OPERATOR: membersOf(Strategy.TermOperator),
      SET_OPERATOR: '"[cup]" | "[cap]" | "[subSet]"',
    },
  };
}
