// Answers a request for completions with the keywords and the declared names that fit.
import { type CompletionItem, CompletionItemKind, type CompletionList } from "vscode-languageserver";
import { WEEKDAYS } from "../../compile/lower-calendars.js";
import { textOf } from "../../source/source.js";
import type { Slot } from "../../syntax/policy/leaves.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { Cursor } from "../names/lookup.js";
import { policiesAround } from "../names/policy-index.js";
import { rulesIn, scriptsInScope } from "../names/rules.js";
import { isStrategy } from "../workspace/parsed.js";
import { rangeOf } from "../workspace/uris.js";
import { fileOffers, type Offer, type Offers, offersOf } from "./offer.js";
import { policyPlace } from "./policy-place.js";
import { strategyOffers } from "./strategy-place.js";

const MOST_ITEMS = 500;

export function completionsAt(cursor: Cursor): CompletionList {
  const { source, offset } = cursor;
  const found = isStrategy(source) ? strategyOffers(cursor) : policyOffers(cursor);
  if (!found) return { isIncomplete: false, items: [] };
  const { start, end, offers } = found;
  const range = rangeOf({ source, start, end });
  const typed = source.text.slice(start, offset);
  // The editor filters a short list itself. A long one is cut here, and asked for again at the next letter.
  const isIncomplete = offers.length > MOST_ITEMS;
  const items = (isIncomplete ? closest(offers, typed) : offers).map(({ text, kind, detail }): CompletionItem => {
    const filterText = typed.startsWith('"') ? `"${unquoted(text)}"` : unquoted(text);
    return { label: text, kind, detail, filterText, textEdit: { range, newText: text } };
  });
  return { isIncomplete, items };
}

function unquoted(text: string): string {
  return text.replace(/^"|"$/g, "");
}

function closest(offers: readonly Offer[], typed: string): Offer[] {
  const wanted = unquoted(typed).toLowerCase();
  const places = offers.map(({ text }) => unquoted(text).toLowerCase().indexOf(wanted));
  const starting = offers.filter((_, at) => places[at] === 0);
  return starting.concat(offers.filter((_, at) => (places[at] as number) > 0)).slice(0, MOST_ITEMS);
}

function policyOffers(cursor: Cursor): Offers | undefined {
  const { source, offset } = cursor;
  const place = policyPlace(source, offset);
  if (!place) return undefined;
  const { start, end, words, slots, sanctioned } = place;
  const variables = place.variables.concat(sanctioned === undefined ? [] : variablesOfDuty(cursor, sanctioned));
  const typed = source.text.slice(start, offset);
  const hole = typed.startsWith('"') ? typed.lastIndexOf("${") : -1;
  if (hole > typed.lastIndexOf("}")) {
    return { start: start + hole + 2, end: offset, offers: offersOf(variables, CompletionItemKind.Variable) };
  }
  const known = offersOf(slots.has("variable") ? variables.map((name) => `$${name}`) : [], CompletionItemKind.Variable);
  if (typed.startsWith("$")) return { start, end, offers: known };
  const names = [...slots].flatMap((slot) => namesFor(cursor, slot));
  if (typed.startsWith('"')) return { start, end, offers: names };
  return { start, end, offers: names.concat(known, offersOf(words, CompletionItemKind.Keyword)) };
}

function variablesOfDuty({ snapshot, source }: Cursor, name: string): string[] {
  const obligations = policiesAround(snapshot, [source]).flatMap(({ compiled }) => compiled.policy.obligations);
  return obligations
    .filter((obligation) => obligation.name === unquoted(name))
    .flatMap(({ holders, variables }) => variables.slice(holders === "self" || holders === "each" ? 0 : 1));
}

function namesFor(cursor: Cursor, slot: Slot | "variable"): Offer[] {
  const { snapshot, source, offset } = cursor;
  if (slot === "variable") return [];
  if (slot === "value") return offersOf(["true", "false"], CompletionItemKind.Keyword);
  if (slot === "weekday") return offersOf(WEEKDAYS, CompletionItemKind.EnumMember);
  if (slot === "zone")
    return offersOf(
      Intl.supportedValuesOf("timeZone").map((zone) => spellName(zone)),
      CompletionItemKind.Value,
    );
  if (slot === "policy file" || slot === "strategy file") return fileOffers(cursor, slot === "strategy file");
  if (slot === "rule") {
    const defined = scriptsInScope(snapshot, source)
      .flatMap(rulesIn)
      .filter(({ declares }) => declares);
    return offersOf(
      defined.map(({ text }) => spellName(text)),
      CompletionItemKind.Function,
    );
  }
  const policies = policiesAround(snapshot, [source]);
  if (slot === "attribute") {
    const attributes = policies.flatMap(({ compiled: { policy } }) => [
      ...policy.attributes,
      ...policy.eventAttributes,
    ]);
    return offersOf(
      attributes.map(({ name }) => spellName(name)),
      CompletionItemKind.Property,
      slot,
    );
  }
  const texts = policies
    .flatMap(({ mentions }) => mentions.filter(({ kind, declares }) => declares && kind === slot))
    // The word that is being written may already parse as a declaration.
    .filter((each) => each.source !== source || offset < each.start || each.end < offset)
    .map(({ text, wide }) => (wide ? textOf(wide) : spellName(text)));
  return offersOf(texts, slot === "event" ? CompletionItemKind.Event : CompletionItemKind.Value, slot);
}
