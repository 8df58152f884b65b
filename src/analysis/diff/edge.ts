import { termsOf } from "../../compile/lower-grants.js";
import type { Grant, Link } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { GrantStatement } from "../../syntax/policy/ast.js";
import type { Side } from "./sides.js";

/** An edge that one version has, and that nothing in the other implies. */
export interface Edge {
  readonly side: Side;
  readonly statement: Span;
  /** The word that tells this edge from the others of its statement, which may run over many lines. */
  readonly word: Span;
  /** For an assignment, its category. */
  readonly assigns?: number;
}

export function linkEdge(side: Side, { origin, ends }: Link): Edge {
  const statement = origin.span;
  const several = "names" in statement && Array.isArray(statement.names) && statement.names.length > 1;
  return { side, statement, word: ends?.[several ? 0 : 1] ?? statement };
}

export function grantEdge(side: Side, grant: Grant): Edge {
  const statement = grant.origin.span as GrantStatement;
  const terms = termsOf(grant);
  const { resources, actions } = statement;
  const word =
    resources.items.length > 1 ? terms?.resource : actions.items.length > 1 ? terms?.action : terms?.category;
  return { side, statement, word: word ?? statement };
}
