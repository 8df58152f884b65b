// Guesses what was meant, where a token fits no rule.
import type { IToken, TokenType } from "chevrotain";
import type { Source } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import { formOf } from "./forms.js";
import { EFFECT_WORDS, STATEMENT_WORDS, TEST_WORDS } from "./line-starts.js";
import { spellName } from "./spelling.js";
import * as T from "./tokens.js";

/** What the parser knows where a token fits no rule. */
export interface MistakeContext {
  readonly source: Source;
  /** A token, or words such as "a category". */
  readonly expected: TokenType | string;
  /** The words that may start a line here. */
  readonly firstWords: readonly string[];
  /** The first token of the statement, or of the block's line. */
  readonly first: IToken;
  /** None if `found` is the first. */
  readonly previous: IToken | undefined;
  readonly found: IToken;
  readonly next: IToken;
  /** The innermost `(` or `[` that is open. */
  readonly bracket: IToken | undefined;
}

const FOREIGN_MARKS: ReadonlyMap<string, string> = new Map([
  ["#", "a comment starts with `//`"],
  [";", "a statement ends with its line, and needs no `;`"],
  ["&&", "write `and`"],
  ["||", "write `or`"],
  ["!", "write `not`"],
  ["$", "a variable is `$` and a name, as in `$who`"],
]);

/** What other policy languages call our statements. */
const FOREIGN_WORDS: ReadonlyMap<string, string> = new Map([
  ["allow", "permit"],
  ["grant", "permit"],
  ["deny", "forbid"],
  ["role", "category"],
  ["group", "category"],
  ["user", "principal"],
  ["import", "include"],
]);

const LOOK_BACKS: readonly string[] = ["earlier", "last", "count", "distinct", "sum"];
const DURATION_FORM = "a duration is a number and, with no space, one of `ms`, `s`, `m`, `h`, `d` and `w`";

/** The first of these that has something to say gives the hint. */
const HINTS: readonly ((context: MistakeContext) => string | undefined)[] = [
  wrongQuotes,
  borrowedForm,
  wrongMark,
  wrongFirstWord,
  wrongDuration,
  wrongUnit,
  wrongLookBack,
  wrongTest,
  wrongDuty,
  missingQuotes,
  misspeltKeyword,
  wrongList,
  wrongClause,
  wholeForm,
];

export function hintFor(context: MistakeContext): string | undefined {
  for (const hint of HINTS) {
    const text = hint(context);
    if (text !== undefined) return text;
  }
  return undefined;
}

function wrongQuotes({ found }: MistakeContext): string | undefined {
  if (found.tokenType !== T.INVALID) return undefined;
  if (/^[‘’‚“”„«»]/.test(found.image)) return 'these are curly quotes; a string takes straight ones, `"`';
  return /^['`]/.test(found.image) ? 'a string takes double quotes, `"`' : undefined;
}

/** What a formula, a query language or plain English would say. */
function borrowedForm({ source, expected, first, found, previous, next }: MistakeContext): string | undefined {
  const before = source.text.slice(first.startOffset, found.startOffset);
  const { image } = found;
  if (image === "," && previous?.tokenType === T.NUMBER && /^\d{3}\b/.test(next.image) && expected === T.END) {
    return "write a number with no grouping, as in `25000`";
  }
  if (/^[-+*/]$/.test(image) && /[<>=]\s*[^\s,[]+\s+$/.test(before)) return "a condition cannot do arithmetic";
  if (image === "in" && next.tokenType === T.OPEN_LIST && String(expected).includes("`matches`")) {
    return "to test for one of several values, write `matches [a, b]`";
  }
  if (image === "(" && /\b(?:avg|average|mean|min|max|first)$/.test(before)) {
    return `the look-backs are ${LOOK_BACKS.map(quoted).join(", ")}`;
  }
  if (image === "to" && /\bwithin\s+\d+\s+\w+\s+$/.test(before) && first.image !== "obligation") {
    return "a range takes durations, as in `within 2d to 5d`";
  }
  if (found.tokenType === T.WILDCARD && expected === "an event scheme") {
    return "name the event first, as in `event opened = _ open _`, and use that name here";
  }
  if (first.image !== "obligation" || expected !== T.END) return undefined;
  if (image === "or" && /\b(?:after|before|unless|from|until)\s+[^\s(]+(?:\([^()]*\))?\s+$/.test(before)) {
    return "a clause names one event; gather several with `event NAME in GROUP`, and name the group";
  }
  return /\bunless\s+\S+\s*$/.test(before) && (found.tokenType === T.COMPARATOR || image === "matches")
    ? "an obligation's `unless` names the event that cancels the duty; put this test in an event's `where`"
    : undefined;
}

function wrongMark({ expected, found, next, previous }: MistakeContext): string | undefined {
  const wantsComparator = expected === T.COMPARATOR || String(expected).includes("`==`");
  if (wantsComparator && found.tokenType === T.EQUALS) return "a condition compares with `==`";
  if (expected === T.EQUALS && found.image === "==") return "an attribute gets its value with a single `=`";
  if (expected === T.OPEN_BLOCK && next.tokenType === T.OPEN_BLOCK) return "put the `{` at the end of this line";
  if (found.tokenType === T.CLOSE_BLOCK && !previous) return "no block is open here";
  if (found.tokenType === T.WILDCARD) return '`_` cannot stand here; the pattern `"*"` covers every name';
  return FOREIGN_MARKS.get(found.image);
}

function wrongFirstWord({ found, previous, firstWords }: MistakeContext): string | undefined {
  if (previous) return undefined;
  const word = found.image;
  const meant = FOREIGN_WORDS.get(word.toLowerCase());
  if (STATEMENT_WORDS.includes(word)) return `${quoted(word)} cannot stand in this block; is a \`}\` missing above?`;
  if (EFFECT_WORDS.includes(word)) return `${quoted(word)} belongs in the block of an \`on\` statement`;
  if (TEST_WORDS.includes(word)) return `${quoted(word)} belongs in the block of a \`test\``;
  if (found.tokenType.LABEL === word && T.isName(found)) return "the line above has ended; join this one to it";
  const near = meant !== undefined && firstWords.includes(meant) ? meant : nearest(word, firstWords);
  if (near !== undefined) return `did you mean ${quoted(near)}?`;
  return `a line here starts with one of ${firstWords.map(quoted).join(", ")}`;
}

function wrongDuration({ expected, found }: MistakeContext): string | undefined {
  if (expected !== T.DURATION && !String(expected).startsWith("a duration")) return undefined;
  if (/^\d{4}-\d/.test(found.image) && expected !== T.DURATION) return 'a date needs quotes: `"2026-03-01T09:00:00Z"`';
  const [, count, unit] = /^(\d+)(days?|weeks?|months?|years?|mo|y)$/.exec(found.image) ?? [];
  const spelt = { mo: "month", y: "year" }[unit ?? ""] ?? unit?.replace(/s$/, "");
  if (spelt) return `write ${quoted(`${count} ${spelt}${count === "1" ? "" : "s"}`)}`;
  if (found.image.startsWith("-")) return "a duration cannot be negative";
  return DURATION_FORM;
}

/** `8 hours`, or a number with no unit. */
function wrongUnit({ expected, found, previous }: MistakeContext): string | undefined {
  if (!String(expected).startsWith("`days`")) return undefined;
  const unit = /^(?:ms$|h|m(?!o)|s|[dw]$)/.exec(found.image)?.[0];
  if (unit) return `write ${quoted(`${previous?.image}${unit}`)}`;
  if (/^(?:business|working)/.test(found.image)) return "declare a `calendar`, and write `days in CALENDAR`";
  return nearest(found.image, ["days", "weeks", "months", "years"]) ? undefined : DURATION_FORM;
}

function wrongLookBack({ source, expected, found, previous, bracket }: MistakeContext): string | undefined {
  const word =
    bracket && /(\w+)\s*$/.exec(source.text.slice(Math.max(0, bracket.startOffset - 20), bracket.startOffset));
  const name = word?.[1] ?? "";
  if (LOOK_BACKS.includes(name) && found.tokenType !== T.INVALID) {
    const value = name === "earlier" || name === "count" ? "" : "$x of ";
    return `the form is ${quoted(`${name}(${value}EVENT within PERIOD since EVENT where CONDITION)`)}`;
  }
  if (expected === T.COMPARATOR && previous?.tokenType === T.CLOSE_ROUND) {
    return "only `earlier` is a condition by itself; compare this one, as in `count(…) >= 3`";
  }
  if (String(expected).startsWith("`count`")) return "put the attribute or the variable first, as in `size > 5`";
  if (found.tokenType !== T.OPEN_ROUND || !previous || !String(expected).includes("`matches`")) return undefined;
  const meant = nearest(previous.image, LOOK_BACKS);
  return meant ? `did you mean ${quoted(meant)}?` : "to ask whether an event has happened, write `earlier(EVENT)`";
}

function wrongTest({ expected, found, previous }: MistakeContext): string | undefined {
  if (found.image === "within" && expected === T.END && previous?.tokenType === T.NUMBER) {
    return "`within` goes inside a look-back's brackets, as in `count(EVENT within 1h) > 3`";
  }
  if (!String(expected).includes("`matches`")) return undefined;
  if (found.image === "not") return "`not` goes before the whole test, as in `not size matches …`";
  return previous?.image === "earlier" ? "write `earlier(EVENT)`, with brackets" : undefined;
}

function wrongDuty({ expected, first, found, previous, source }: MistakeContext): string | undefined {
  if (found.tokenType === T.DURATION && previous?.tokenType === T.DURATION) {
    return `a duration has no space: ${quoted(previous.image + found.image)}`;
  }
  if (first.image !== "obligation") return undefined;
  if (expected === T.K.from || expected === T.K.until) return "the form is `paused from EVENT until EVENT`";
  if (previous?.image === "unless") return "an obligation's `unless` names the event that cancels the duty";
  const isNegative = /\bmust\s+(?:not|never)\s/.test(source.text.slice(first.startOffset, found.startOffset));
  return isNegative ? "to rule out an event, write `never NAME: EVENT`" : undefined;
}

/** `record/*` or `ann@example.org`, written bare. */
function missingQuotes({ source, expected, found, previous }: MistakeContext): string | undefined {
  const joined = previous !== undefined && T.touchesWord(found, previous);
  const { tokenType, image } = found;
  const isNumeric = tokenType === T.NUMBER || tokenType === T.DURATION;
  const isMark = tokenType === T.DOT || tokenType === T.COLON;
  const wantsName = typeof expected === "string" && /^an? (?!whole|cond|comp)/.test(expected);
  if (!(tokenType === T.INVALID || (isNumeric && wantsName) || (isMark && joined))) return undefined;
  if (/\p{C}/u.test(image)) return "delete it, or put the name in quotes";
  const start = joined ? previous.startOffset : found.startOffset;
  const bare = /^[^\s,()[\]{}"]+/.exec(source.text.slice(start, start + 120))?.[0];
  if (bare === undefined || !/[\p{L}\p{N}*]/u.test(bare)) return undefined;
  const spelt = bare.endsWith("*") ? spellName(bare.slice(0, -1), true) : spellName(bare);
  return spelt === bare ? undefined : `this name needs quotes: ${quoted(spelt)}`;
}

function misspeltKeyword({ expected, first, found, previous }: MistakeContext): string | undefined {
  const isOne = typeof expected !== "string" && T.KEYWORDS.has(expected.LABEL ?? "");
  const keywords = isOne ? [expected.LABEL as string] : (formOf(first.image)?.keywords ?? []);
  const near = found.tokenType === T.WORD ? nearest(found.image, keywords) : undefined;
  if (near !== undefined) return `did you mean ${quoted(near)}?`;
  // A slip for `any`, `only` or `granted` is first read as a name, so the mistake shows one token later.
  const leading = keywords.concat(first.image === "obligation" ? "any" : []).filter((word) => word.length > 2);
  const earlier = previous?.tokenType === T.WORD && expected !== T.END ? nearest(previous.image, leading) : undefined;
  return earlier && `did you mean ${quoted(earlier)} for ${quoted(previous?.image ?? "")}?`;
}

function wrongList({ expected, first, found, previous, bracket }: MistakeContext): string | undefined {
  const closes = found.tokenType === T.CLOSE_LIST || found.tokenType === T.CLOSE_ROUND;
  if (previous?.tokenType === T.COMMA && (closes || found.tokenType === T.END)) return "remove the last comma";
  if (closes && previous === bracket) return "brackets cannot be empty";
  const isDeclaration = ["action", "resource", "category", "principal"].includes(first.image);
  if (isDeclaration && found.tokenType === T.OPEN_LIST) return "a declaration lists its names without brackets";
  if (!isDeclaration && found.tokenType === T.COMMA && !bracket) return "several names go in brackets: `[a, b]`";
  const isName = found.tokenType === T.WORD || found.tokenType === T.STRING;
  if (isName && (bracket?.tokenType === T.OPEN_LIST || (isDeclaration && expected === T.END))) {
    return "put a comma between two names, and quotes around a name with spaces";
  }
  return undefined;
}

function wrongClause({ expected, first, found }: MistakeContext): string | undefined {
  if (expected !== T.END) return undefined;
  if (first.image === "obligation" && found.image === "where") {
    return "`where` tests the event that fulfils the duty, and comes straight after the resource";
  }
  if (first.image === "never" && ["where", "unless"].includes(found.image)) {
    return "the order is `where`, then `unless`, each at most once; join conditions with `and` or `or`";
  }
  if (first.image === "never" && ["within", "after", "before"].includes(found.image)) {
    return "a `never` looks back in its condition, as in `where earlier(EVENT within 1h)`";
  }
  if (EFFECT_WORDS.includes(first.image) && ["where", "when"].includes(found.image)) {
    return "a grant takes no condition; give it to a category that has a `when`";
  }
  const startsLine = [STATEMENT_WORDS, EFFECT_WORDS, TEST_WORDS].some((words) => words.includes(found.image));
  return startsLine ? `start ${quoted(found.image)} on a line of its own` : undefined;
}

function wholeForm({ first, expected }: MistakeContext): string | undefined {
  if (["assert", "expect"].includes(first.image) && !String(expected).includes("`cannot`")) return undefined;
  const form = formOf(first.image);
  return form && `the form is ${quoted(form.spelling)}`;
}
