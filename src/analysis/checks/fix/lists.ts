import type { Span } from "../../../source/source.js";
import type * as ast from "../../../syntax/policy/ast.js";

export type Declaration = ast.GroupDeclaration | ast.CategoryDeclaration | ast.PrincipalDeclaration;

/** A statement that gives an edge for each combination of the items in its lists. */
export type Listing = Declaration | ast.GrantStatement | ast.SchemeDeclaration | ast.ObligationStatement;

export function listsOf(statement: Listing): (readonly Span[])[] {
  if (statement.kind === "event") return [statement.parents];
  if ("names" in statement) return [statement.names, statement.parents];
  return bracketsOf(statement).map(({ items }) => items);
}

export function bracketsOf(statement: ast.GrantStatement | ast.ObligationStatement): ast.List<Span>[] {
  if (statement.kind === "obligation") return [statement.categories];
  return [statement.categories, statement.actions, statement.resources];
}

/** How many of some spans, which are in source order, start before an offset. */
export function countBefore(spans: readonly Span[], offset: number): number {
  let low = 0;
  for (let high = spans.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
