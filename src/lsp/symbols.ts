// The outline of a file.
import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import { visible } from "../report/visible.js";
import { type Source, type Span, textOf } from "../source/source.js";
import type { Statement } from "../syntax/policy/ast.js";
import type { Item } from "../syntax/strategy/ast.js";
import { isStrategy, itemsOf, statementsOf } from "./workspace/parsed.js";
import { rangeOf } from "./workspace/uris.js";

const KINDS: Readonly<Partial<Record<(Statement | Item)["kind"], SymbolKind>>> = {
  principal: SymbolKind.Object,
  category: SymbolKind.Class,
  action: SymbolKind.Method,
  resource: SymbolKind.Field,
  event: SymbolKind.Event,
  obligation: SymbolKind.Interface,
  never: SymbolKind.Interface,
  calendar: SymbolKind.Constant,
  log: SymbolKind.File,
  on: SymbolKind.Operator,
  "on-violated": SymbolKind.Operator,
  test: SymbolKind.Function,
  node: SymbolKind.Struct,
  rule: SymbolKind.Function,
  strategy: SymbolKind.Method,
};

/** What a file declares, in source order. */
export function symbolsOf(source: Source): DocumentSymbol[] {
  const parts: readonly (Statement | Item)[] = isStrategy(source) ? itemsOf(source) : statementsOf(source);
  return parts.flatMap((part) => {
    const kind = KINDS[part.kind];
    if (!kind) return [];
    return namesOf(part).map((name) => {
      // The protocol allows no blank name.
      const text = "text" in name && !("pattern" in name && name.pattern) && String(name.text).trim();
      const shown = visible(text || textOf(name));
      return {
        name: shown,
        detail: part.kind.replace("-", " "),
        kind,
        range: rangeOf(part),
        selectionRange: rangeOf(name),
      };
    });
  });
}

function namesOf(part: Statement | Item): readonly Span[] {
  if ("names" in part) return part.names;
  if (part.kind === "on") return [part.trigger.name];
  if (part.kind === "on-violated") return [part.obligation];
  if (part.kind === "log") return [part.glob];
  return "name" in part ? [part.name] : [];
}
