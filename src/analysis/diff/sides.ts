import { NONE } from "../../compile/name-table.js";
import type { EntityKind } from "../../compile/policy.js";
import type { PolicyState } from "../state/policy-state.js";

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
export function align(before: PolicyState, after: PolicyState, renames: ReadonlyMap<string, string>): Sides {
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

function numbering(here: PolicyState, there: PolicyState, renames: ReadonlyMap<string, string>): Numbering {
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
