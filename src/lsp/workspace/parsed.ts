// The syntax trees of the workspace's files, parsed once for each text.
import { STRATEGY_FILE } from "../../source/endings.js";
import type { Source, Span } from "../../source/source.js";
import type { Statement } from "../../syntax/policy/ast.js";
import { parsePolicy } from "../../syntax/policy/parse.js";
import type { Item } from "../../syntax/strategy/ast.js";
import { parseStrategyFile } from "../../syntax/strategy/parse.js";

export interface ImportPath extends Span {
  readonly text: string;
}

/** Works something out once for each object, and keeps it only as long as the object lives. */
export function remembered<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

export function isStrategy(source: Source): boolean {
  return STRATEGY_FILE.test(source.path);
}

export const statementsOf = remembered((source: Source): readonly Statement[] => parsePolicy(source).file.statements);

export const itemsOf = remembered((source: Source): readonly Item[] => parseStrategyFile(source).items);

/** The paths after `include` and `use`. Every file of the workspace is asked, so most are not even parsed. */
export const importsOf = remembered((source: Source): ImportPath[] => {
  if (!/\b(?:include|use)\b/i.test(source.text)) return [];
  const parts: readonly (Statement | Item)[] = isStrategy(source) ? itemsOf(source) : statementsOf(source);
  return parts.flatMap((part) => (part.kind === "include" || part.kind === "use" ? [part.path] : []));
});

/** A cursor just after a word is still on it. */
export function spanAt<Found extends Span>(spans: readonly Found[], source: Source, offset: number): Found | undefined {
  return spans.findLast((span) => span.source === source && span.start <= offset && offset <= span.end);
}
