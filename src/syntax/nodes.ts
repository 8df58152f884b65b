// A walk over the syntax trees of both languages.
import type { Span } from "../source/source.js";
import type { Variable } from "./policy/ast.js";

/** Every node of a piece of either syntax tree, itself included, in source order. */
export function nodesIn(root: Span): Span[] {
  const nodes: Span[] = [];
  const pending: object[] = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ("source" in next) nodes.push(next as Span);
    for (const value of Object.values(next)) {
      if (typeof value === "object" && value !== null && value !== root.source) pending.push(value);
    }
  }
  return nodes.sort((a, b) => a.start - b.start);
}

/** Each place where a variable stands in a part of a policy's statement, in source order. */
export function variablesIn(part: Span): Variable[] {
  return nodesIn(part).filter((node): node is Variable => "kind" in node && node.kind === "variable");
}
