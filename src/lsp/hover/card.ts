// Writes the Markdown of a hover, so that users' names stay text.
import { codeSpan } from "../../report/code-span.js";
import { visible } from "../../report/visible.js";
import { figure, listed } from "../../source/wording.js";

const MOST_ITEMS = 12;
const LONGEST_WORD = 120;
const LONGEST_BLOCK = 2000;

/** A user's word in Markdown. */
export function word(text: string): string {
  return codeSpan(visible(text.length > LONGEST_WORD ? `${text.slice(0, LONGEST_WORD - 1)}…` : text));
}

export function words(texts: readonly string[]): string {
  return texts.length === 0 ? "none" : listed(texts.slice(0, MOST_ITEMS).map(word), MOST_ITEMS, texts.length);
}

/** "Members (2): a and b". */
export function namesLine(title: string, texts: readonly string[]): string {
  return `${title}${texts.length > 1 ? ` (${figure(texts.length)})` : ""}: ${words(texts)}`;
}

/** A list, or nothing if it would be empty. `row` is asked only for the items that are shown. */
export function bullets<Item>(title: string, items: readonly Item[], row: (item: Item) => string): string[] {
  if (items.length === 0) return [];
  const rows = items.slice(0, MOST_ITEMS).map(row);
  if (items.length > MOST_ITEMS) rows.push(`and ${figure(items.length - MOST_ITEMS)} more`);
  return [`${title}:\n${rows.map((each) => `- ${each}`).join("\n")}`];
}

/** Source text as a block, which no line of it can end. */
export function codeBlock(language: string, text: string): string {
  const lines = text.slice(0, LONGEST_BLOCK).split(/\r\n?|\n/);
  const body = lines.map((line) => visible(line.replaceAll("\t", "  "))).join("\n");
  const fence = "`".repeat((body.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2) + 1);
  return `${fence}${language}\n${body}${text.length > LONGEST_BLOCK ? "…" : ""}\n${fence}`;
}
