// The two versions side by side: their entities matched by name, and the edges that only one of them has.
import { termsOf } from "../../compile/lower-grants.js";
import { NONE } from "../../compile/name-table.js";
import type { EntityKind, Grant, Link } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { GrantStatement } from "../../syntax/policy/ast.js";
import type { PolicyState } from "../state/policy-state.js";

/** The new names of categories, by their old ones. */
export type Renames = ReadonlyMap<string, string>;

type Numbering = Readonly<Record<EntityKind, Int32Array>>;

/** One version, looking at the other. What only the new one has was added, and what only the old one has, removed. */
export interface Side {
  readonly edit: "added" | "removed";
  readonly here: PolicyState;
  readonly there: PolicyState;
  /** Each entity's number in the other version. Only a category may have none. */
  readonly across: Numbering;
  readonly back: Numbering;
}

export interface Sides {
  readonly old: Side;
  readonly new: Side;
}

/** Gives each state the principals, actions and resources of the other, where their patterns then decide for them. */
export function align(before: PolicyState, after: PolicyState, renames: Renames): Sides {
  for (const kind of ["principal", "action", "resource"] as const) {
    adopt(before, after, kind);
    adopt(after, before, kind);
  }
  const formerly = new Map([...renames].map(([from, to]) => [to, from]));
  const [forth, back] = [numbering(before, after, renames), numbering(after, before, formerly)];
  return {
    old: { edit: "removed", here: before, there: after, across: forth, back },
    new: { edit: "added", here: after, there: before, across: back, back: forth },
  };
}

/** Not `state.entity`, which would apply `when` to a principal that this version does not have. */
function adopt(state: PolicyState, other: PolicyState, kind: Exclude<EntityKind, "category">): void {
  const entities = state.entities(kind);
  const names = other.names(kind);
  for (const id of names.ids()) {
    const entity = names.get(id);
    if (entities.names.find(entity.text, entity.pattern) !== NONE) continue;
    const derived = kind === "principal" ? state.membership.linksOf(entities.region(entity).own, "when") : [];
    const from = entities.add(entity, entity.span);
    for (const link of derived) if (link.alone) state.assign({ ...link, from }, "when");
  }
}

function numbering(here: PolicyState, there: PolicyState, renames: Renames): Numbering {
  const numbers = (kind: EntityKind): Int32Array => {
    const [ours, theirs] = [here.names(kind), there.names(kind)];
    return new Int32Array(ours.size).map((_, id) => {
      const { text, pattern } = ours.get(id);
      return theirs.find(kind === "category" ? (renames.get(text) ?? text) : text, pattern);
    });
  };
  return {
    principal: numbers("principal"),
    category: numbers("category"),
    action: numbers("action"),
    resource: numbers("resource"),
  };
}

/** An edge that one version has, and that nothing in the other implies. */
export interface Edge {
  readonly side: Side;
  readonly statement: Span;
  /** The word that tells this edge from the others of its statement, which may run over many lines. */
  readonly word: Span;
  /** Whom or what it says something of, numbered as on its side: `ann` in `principal ann in staff`. */
  readonly kind: EntityKind;
  readonly id: number;
  /** For an assignment, its category. */
  readonly assigns?: number;
}

/** `kind` is that of the link's narrower end. */
export function linkEdge(side: Side, kind: EntityKind, { from, to, origin, ends }: Link): Edge {
  const statement = origin.span;
  const several = "names" in statement && Array.isArray(statement.names) && statement.names.length > 1;
  const word = ends?.[several ? 0 : 1] ?? statement;
  return { side, statement, word, kind, id: from, assigns: kind === "principal" ? to : undefined };
}

export function grantEdge(side: Side, grant: Grant): Edge {
  const statement = grant.origin.span as GrantStatement;
  const terms = termsOf(grant);
  const { resources, actions } = statement;
  const word =
    resources.items.length > 1 ? terms?.resource : actions.items.length > 1 ? terms?.action : terms?.category;
  return { side, statement, word: word ?? statement, kind: "category", id: grant.category };
}

/** Many lines that put people in one category are one cause. */
export function causeOf({ side, statement, assigns }: Edge): Span | string {
  return assigns === undefined ? statement : `${side.edit} ${assigns}`;
}

/** The same for edges that one statement states of one entity. */
export function keyOf({ side, statement, kind, id, assigns }: Edge): string {
  return `${side.edit} ${kind} ${id} ${assigns ?? `${statement.start} ${statement.source.path}`}`;
}
