import { termsOf } from "../../../compile/lower-grants.js";
import type { Grant, Link } from "../../../compile/policy.js";
import type { Span } from "../../../source/source.js";
import { type Listing, listsOf } from "../fix/lists.js";

/** One of the edges that a statement with lists stands for. */
export interface StatedEdge {
  readonly statement: Listing;
  /** One item of each of its lists. */
  readonly terms: readonly Span[];
}

/** The link must be one that a statement gives word for word. */
export function edgeOfLink({ origin, ends }: Link): StatedEdge {
  const statement = origin.span as Listing;
  return { statement, terms: ends?.slice(statement.kind === "obligation" ? 1 : 0) ?? [] };
}

/** None if a family made the grant. */
export function edgeOfGrant(grant: Grant): StatedEdge | undefined {
  const terms = termsOf(grant);
  return terms && { statement: grant.origin.span as Listing, terms: [terms.category, terms.action, terms.resource] };
}

/** The item that tells the edge from the statement's others, or the whole statement if it has no other. */
export function spanOfEdge({ statement, terms }: StatedEdge): Span {
  const list = listsOf(statement).findLastIndex((items) => items.length > 1);
  return terms[list] ?? (statement.kind === "event" ? (terms[0] as Span) : statement);
}

export function spanOfGrant(grant: Grant): Span {
  const edge = edgeOfGrant(grant);
  return edge ? spanOfEdge(edge) : grant.origin.span;
}
