// Narrows a comparison down to the principals and requests that some differing edge could touch.
import { NONE } from "../../compile/name-table.js";
import type { Grant, Link } from "../../compile/policy.js";
import { entry, listsBy } from "../../source/multimap.js";
import { type Span, textOf } from "../../source/source.js";
import type { GrantKind } from "../../syntax/policy/ast.js";
import type { Entities } from "../state/entities.js";
import { type FamilyGrants, grantsOfFamilies } from "../state/families.js";
import { Standing } from "../state/membership.js";
import type { PolicyState } from "../state/policy-state.js";
import { beyond, type Opening, openings, type Route, reachedFrom } from "./reach.js";
import { type Edge, grantEdge, linkEdge, type Side } from "./sides.js";

/** Requests that a grant covers and principals that it reaches, on one side and perhaps not on the other. */
export interface Suspects {
  readonly edge: Edge;
  readonly principals: readonly number[];
  readonly actions: readonly number[];
  readonly resources: readonly number[];
}

/**
 * Wherever a grant of this kind applies on one side and none does on the other, the triple is among these. Either
 * nothing on the other side implies the grant, or its category reaches further, or its action or resource holds more.
 */
export function* suspectAccess(side: Side, kind: GrantKind): Generator<Suspects> {
  const { here, there, across, back } = side;
  const route: Route = { order: "auth", passesUp: kind === "ban" };
  const reached = remembered((category: number) => reachedFrom(here, route, category));
  // Without denials, whatever a permit on `get` changes for `get@prod` goes without saying.
  const isBrief = [here, there].every(({ grants }) => grants.forbid.isEmpty && grants.ban.isEmpty);
  const below = (entities: Entities): ((id: number) => number[]) =>
    remembered((id: number) => (isBrief ? entities.listedBelow([id]) : entities.order.allBelow([id])));
  const under = { action: below(here.actions), resource: below(here.resources) };
  const covered = (edge: Edge, principals: readonly number[], { action, resource }: Grant): Suspects => ({
    edge,
    principals,
    actions: under.action(action),
    resources: under.resource(resource),
  });

  const isImplied = impliedAcross(side, kind);
  const { repeated, others, isRepeated } = statedGrants(side)(kind);
  const shared = repeated.slice();
  // A template that both versions have gives a category of the same name the same grants.
  const isShared = ({ category, first }: FamilyGrants): boolean =>
    isRepeated(first.origin.span) &&
    across.category[category] !== NONE &&
    there.categories.find(here.categories.name(category)) === across.category[category];
  const ofFamilies = listsBy(
    [...grantsOfFamilies(here)].filter(({ first }) => first.kind === kind),
    isShared,
  );
  const sharedByFamilies = ofFamilies.get(true) ?? [];
  for (const grant of others.concat(grantsIn(ofFamilies.get(false) ?? []))) {
    if (isImplied(grant)) shared.push(grant);
    else if (!isInherited(side, grant, isImplied) && reached(grant.category).length > 0) {
      yield covered(grantEdge(side, grant), reached(grant.category), grant);
    }
  }
  const allShared = [...shared, ...sharedByFamilies];
  const byCategory = listsBy(allShared, ({ category }) => category);
  for (const { edge, principals, items } of openings(side, route, byCategory)) {
    for (const grant of principals.length > 0 ? grantsIn(items) : []) yield covered(edge, principals, grant);
  }
  for (const place of ["action", "resource"] as const) {
    const links = here.policy.groups[place];
    const [ours, theirs] = [here.entities(place).order, there.entities(place).order];
    const byPlace = listsBy(links.length > 0 ? grantsIn(allShared) : [], (grant) => grant[place]);
    for (const link of byPlace.size > 0 ? links : []) {
      const twin = across[place][link.from] as number;
      const grants = beyond(ours, link.to, false, byPlace, (id) => theirs.reaches(twin, across[place][id] as number));
      if (grants.length === 0) continue;
      const below = theirs.allBelow([twin]).map((id) => back[place][id] as number);
      const narrowed = { [`${place}s`]: below.filter((id) => ours.reaches(id, link.from)) };
      for (const grant of grants)
        yield { ...covered(linkEdge(side, place, link), reached(grant.category), grant), ...narrowed };
    }
  }
}

function grantsIn(items: readonly (Grant | FamilyGrants)[]): Grant[] {
  return items.flatMap((item) => ("grants" in item ? item.grants() : item));
}

/** The same for obligations, each given by its index on this side. */
export function* suspectObligations(side: Side): Generator<Opening<number>> {
  const { here, there, across } = side;
  const route: Route = { order: "obl", passesUp: false };
  const twins = new Map(there.policy.obligations.map(({ name, index }) => [name, there.obliged[index]]));
  const shared: Link[] = [];
  for (const { name, index } of here.policy.obligations) {
    const [ours, theirs] = [here.obliged[index], twins.get(name)];
    for (const link of ours ? [...ours.named.values(), ...ours.family.values()] : []) {
      const twin = across.category[link.to] as number;
      if (theirs?.named.has(twin) || theirs?.family.has(twin)) shared.push(link);
      else {
        const edge = { ...linkEdge(side, "category", link), id: link.to };
        yield { edge, principals: reachedFrom(here, route, link.to), items: [index] };
      }
    }
  }
  const byCategory = listsBy(shared, ({ to }) => to);
  for (const opening of openings(side, route, byCategory)) {
    yield { ...opening, items: opening.items.map(({ from }) => from) };
  }
}

type StatedGrants = (kind: GrantKind) => {
  readonly repeated: Grant[];
  readonly others: Grant[];
  isRepeated(statement: Span): boolean;
};

/** By a version's state, which is compared with the other's several times over. */
const STATED = new WeakMap<PolicyState, StatedGrants>();

/** A version's grants: those whose statement the other version has word for word, and the others. */
function statedGrants({ here, there }: Side): StatedGrants {
  const split: StatedGrants = (kind) => {
    const statements = there.policy.files.flatMap((file) => file.statements.filter((each) => each.kind === kind));
    const texts = new Set(statements.map(textOf));
    const isRepeated = remembered((statement: Span) => texts.has(textOf(statement)));
    const grants = listsBy(
      [...here.policy.grants].filter((each) => each.kind === kind),
      ({ origin }) => isRepeated(origin.span),
    );
    return { repeated: grants.get(true) ?? [], others: grants.get(false) ?? [], isRepeated };
  };
  if (!STATED.has(here)) STATED.set(here, remembered(split));
  return STATED.get(here) as StatedGrants;
}

/** Whether the other version says as much of the grant's category. */
function impliedAcross({ there, across }: Side, kind: GrantKind): (grant: Grant) => boolean {
  const index = there.grants[kind];
  const standingIn = remembered((category: number) => {
    const standing = new Standing(there.orders);
    standing.add(category);
    return standing;
  });
  return (grant) => {
    const category = across.category[grant.category] as number;
    const action = across.action[grant.action] as number;
    const resource = across.resource[grant.resource] as number;
    if (category === NONE) return false;
    return !!index.find(category, action, resource) || index.applies(standingIn(category), action, resource);
  };
}

/** The next category has the same new grant and reaches more, so a chain that repeats a grant is gone over once. */
function isInherited({ here }: Side, grant: Grant, isImplied: (grant: Grant) => boolean): boolean {
  const { kind, category, action, resource } = grant;
  const { auth } = here.orders;
  return (kind === "ban" ? auth.childrenOf(category) : auth.parentsOf(category)).some((next) => {
    const wider = here.grants[kind].find(next, action, resource);
    return wider && !isImplied(wider) && !(auth.reaches(next, category) && auth.reaches(category, next));
  });
}

function remembered<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => values.get(key) ?? entry(values, key, () => compute(key));
}
