// Where in its statement an edge is written, and the finding that says that one can go.
import { termsOf } from "../../../compile/lower-grants.js";
import type { Grant, Link, Policy } from "../../../compile/policy.js";
import type { Diagnostic, Fix, Related } from "../../../source/diagnostic.js";
import type { Span } from "../../../source/source.js";
import { type Listing, listsOf } from "../fix/lists.js";
import { editsRemoving, type Removal } from "../fix/removal.js";
import { traced } from "./evidence.js";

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

/** A `redundant` or `duplicate` finding. */
export interface SpareEdge extends Diagnostic {
  readonly removal: Removal;
}

export function isSpareEdge(diagnostic: Diagnostic): diagnostic is SpareEdge {
  return "removal" in diagnostic;
}

/** Its path and its edits are worked out only if someone looks. */
export function spareEdge(
  policy: Policy,
  code: "redundant" | "duplicate",
  message: string,
  removal: Removal,
  trace: () => readonly Related[],
): SpareEdge {
  const finding: SpareEdge = {
    code,
    message,
    span: spanOfEdge(removal),
    hint: "remove it, or let `cbaco check --fix` do so",
    removal,
    get fix(): Fix {
      const comments = policy.files.find(({ source }) => source === removal.statement.source)?.comments ?? [];
      return { title: `Remove the ${code} edge`, edits: editsRemoving([removal], comments) };
    },
  };
  return traced(finding, trace);
}
