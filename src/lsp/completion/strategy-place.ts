// What to offer in a strategy file.
import { type IToken, type Rule, type TokenType, tokenMatcher } from "chevrotain";
import { CompletionItemKind } from "vscode-languageserver";
import type { Source } from "../../source/source.js";
import type { Item } from "../../syntax/strategy/ast.js";
import { strategyGrammar } from "../../syntax/strategy/parse.js";
import * as T from "../../syntax/strategy/tokens.js";
import type { Cursor } from "../names/lookup.js";
import { scriptsInScope } from "../names/rules.js";
import { itemsOf, remembered } from "../workspace/parsed.js";
import { expectedAfter } from "./expected.js";
import { fileOffers, type Offer, type Offers, offersOf } from "./offer.js";
import { PROBE } from "./policy-place.js";

/** To the grammar these are names like any other. */
const BUILT_IN: readonly string[] = [
  ...["id", "fail", "one", "all", "match", "try", "not", "setPos", "setBan", "isEmpty"],
  ...["crtGraph", "crtPos", "crtBan"],
];

let productions: Record<string, Rule> | undefined;

/** The keywords that may start one of the parser's rules. */
function firstWords(rule: "clause" | "definition" | "term"): string[] {
  productions ??= strategyGrammar();
  const types = expectedAfter([], productions[rule] as Rule).tokens.map(({ type }) => type);
  return types.filter((type) => type.CATEGORIES?.includes(T.Name)).map(({ name }) => name);
}

/** The words that mean something of their own in a strategy. */
export function strategyWords(): string[] {
  const joining = [T.Then, T.Else, T.Do, T.Max, T.Orelse].map(({ name }) => name);
  return [...BUILT_IN, ...firstWords("term"), ...joining];
}

/** Read from the tokens, since the parser drops a definition when the main strategy after it is half written. */
const definedIn = remembered((source: Source): Record<"rule" | "strategy", string[]> => {
  const tokens = T.tokenize(source.text);
  const after = (word: TokenType): string[] =>
    tokens.flatMap((token, at) =>
      tokens[at - 1]?.tokenType === word && tokenMatcher(token, T.Name) ? token.image : [],
    );
  return { rule: after(T.Rule), strategy: after(T.Strategy) };
});

/** What fits at the cursor in a strategy file. None in a comment. */
export function strategyOffers(cursor: Cursor): Offers | undefined {
  const { source, offset, snapshot } = cursor;
  const all = T.tokenize(source.text.slice(0, offset) + PROBE);
  const word = all.pop();
  if (!word || word.tokenType === T.Comment) return undefined;
  const tokens = all.filter(({ tokenType }) => tokenType !== T.Comment);
  const start = word.startOffset;
  const quoted = word.tokenType === T.Text;
  const end = quoted ? offset + (/^[^"\r\n]*"/.exec(source.text.slice(offset))?.[0].length ?? 0) : offset;
  if (tokens.at(-1)?.tokenType === T.Use) return { start, end, offers: fileOffers(cursor, true) };
  if (quoted) return undefined;
  const scripts = scriptsInScope(snapshot, source);
  const definition = openDefinition(tokens);
  const offers =
    definition[0]?.tokenType === T.Rule
      ? inRule(definition, scripts.flatMap(itemsOf))
      : inStrategy(tokens, scripts, definition.length === 0);
  return { start, end, offers };
}

/** The tokens of the definition whose braces are open. */
function openDefinition(tokens: readonly IToken[]): IToken[] {
  let start = 0;
  let depth = 0;
  tokens.forEach(({ tokenType }, at) => {
    const isNamed = tokens[at + 1]?.tokenType === T.Word;
    if (isNamed && [T.Rule, T.Strategy, T.Node].includes(tokenType)) [start, depth] = [at, 0];
    else if (tokenType === T.OpenBrace) depth++;
    else if (tokenType === T.CloseBrace) depth--;
  });
  return depth > 0 ? tokens.slice(start) : [];
}

function inRule(tokens: readonly IToken[], items: readonly Item[]): Offer[] {
  const last = tokens.at(-1)?.tokenType;
  const types = items.filter((item) => item.kind === "node");
  const labels = new Map<string, string | undefined>();
  tokens.forEach((token, at) => {
    if (tokens[at + 1]?.tokenType === T.Colon && tokenMatcher(token, T.Name))
      labels.set(token.image, tokens[at + 2]?.image);
  });
  if (last === T.Dot) {
    const type = labels.get(tokens.at(-2)?.image ?? "");
    const ports = types.find(({ name }) => name.text === type)?.ports ?? [];
    return offersOf(
      ports.map(({ text }) => text),
      CompletionItemKind.Field,
      "port",
    );
  }
  const known = offersOf(labels.keys(), CompletionItemKind.Variable, "label");
  if (last === T.Colon)
    return offersOf(
      types.map(({ name }) => name.text),
      CompletionItemKind.Struct,
      "node type",
    ).concat(known);
  const parameters = tokens.filter(({ tokenType }) => tokenType === T.Variable).map(({ image }) => image);
  return known.concat(
    offersOf(parameters, CompletionItemKind.Variable),
    offersOf(firstWords("clause"), CompletionItemKind.Keyword),
  );
}

function inStrategy(tokens: readonly IToken[], scripts: readonly Source[], outermost: boolean): Offer[] {
  const last = tokens.at(-1)?.tokenType;
  if (last === T.Rule || last === T.Strategy || last === T.Node) return [];
  const named = (kind: "rule" | "strategy"): Offer[] => {
    const names = scripts.flatMap((script) => definedIn(script)[kind]);
    return offersOf(names, CompletionItemKind.Function, kind);
  };
  if (last === T.Hash && tokens.filter(({ tokenType }) => tokenType === T.Hash).length % 2 === 1)
    return named("strategy");
  const takesRule = last === T.Open && /^(?:one|all|match)$/i.test(tokens.at(-2)?.image ?? "");
  if (takesRule) return named("rule");
  const words = strategyWords().concat(outermost && last !== T.Open ? firstWords("definition") : []);
  return named("strategy").concat(named("rule"), offersOf(words, CompletionItemKind.Keyword));
}
