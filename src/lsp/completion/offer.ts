// A completion, before it is put in the protocol's form.
import { dirname, isAbsolute, relative, sep } from "node:path";
import { CompletionItemKind } from "vscode-languageserver";
import { STRATEGY_FILE } from "../../source/endings.js";
import type { Cursor } from "../names/lookup.js";

export interface Offer {
  /** As it is written into the file. */
  readonly text: string;
  readonly kind: CompletionItemKind;
  readonly detail: string | undefined;
}

/** What may replace the text from `start` to `end`. */
export interface Offers {
  readonly start: number;
  readonly end: number;
  readonly offers: readonly Offer[];
}

export function offersOf(texts: Iterable<string>, kind: CompletionItemKind, detail?: string): Offer[] {
  return [...new Set(texts)].map((text) => ({ text, kind, detail }));
}

/** The other policies of the workspace, or its strategy files. */
export function fileOffers({ snapshot, source }: Cursor, strategies: boolean): Offer[] {
  if (!isAbsolute(source.path)) return [];
  const paths = snapshot.listing.paths
    .filter((path) => path !== source.path && STRATEGY_FILE.test(path) === strategies)
    .map((path) => JSON.stringify(relative(dirname(source.path), path).replaceAll(sep, "/")));
  return offersOf(paths, CompletionItemKind.File);
}
