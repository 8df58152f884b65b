import { canonical } from "../../../compile/canonical.js";
import { NONE } from "../../../compile/name-table.js";
import type { EntityKind, Policy } from "../../../compile/policy.js";
import type { Statement } from "../../../syntax/policy/ast.js";
import { ORDERS } from "../../state/policy-state.js";
import { CheckContext } from "../support/context.js";
import { schemeOrder } from "../support/scheme-edges.js";

const KINDS: readonly EntityKind[] = ["principal", "category", "action", "resource"];

/** Whether two versions have the same entities, each implies the other's edges, and all else in them is alike. */
export function saysTheSame(one: Policy, other: Policy): boolean {
  const [a, b] = [new CheckContext(one), new CheckContext(other)];
  return (
    restOf(one) === restOf(other) &&
    implies(a, b) &&
    implies(b, a) &&
    impliesSchemes(one, other) &&
    impliesSchemes(other, one)
  );
}

/** All but the edges that a fix may remove. */
function restOf({ files, names, attributes, whens, families, familyGrants }: Policy): string {
  const rest = (statement: Statement): unknown[] => {
    if (statement.kind === "event") return statement.pattern ? [{ ...statement, parents: [] }] : [];
    if (statement.kind === "obligation") return [{ ...statement, categories: [] }];
    return "names" in statement || "revoked" in statement ? [] : [statement];
  };
  const facts = [
    files.flatMap(({ statements }) => statements.flatMap(rest)),
    attributes.map(({ principal, name, value }) => [names.principal.name(principal), name, String(value)]),
    whens.map((when) => ({ ...when, origin: 0 })),
    families.flatMap((family) => [
      family.form,
      ...family.parents.map((parent) => ({ ...family, parents: parent, origin: 0 })),
    ]),
    familyGrants.map((grant) => ({ ...grant, origin: 0 })),
  ];
  return [...new Set(facts.flat().map(canonical))].sort().join("\n");
}

function implies(strong: CheckContext, { state: weak, policy }: CheckContext): boolean {
  const { state } = strong;
  const renumbered = (kind: EntityKind): ((id: number) => number) => {
    const ids = weak
      .names(kind)
      .ids()
      .map((id) => weak.names(kind).get(id));
    const own = ids.map(({ text, pattern }) => state.names(kind).find(text, pattern));
    return (id) => own[id] ?? NONE;
  };
  if (KINDS.some((kind) => weak.names(kind).ids().map(renumbered(kind)).includes(NONE))) return false;
  const [principal, category, action, resource] = [
    renumbered("principal"),
    renumbered("category"),
    renumbered("action"),
    renumbered("resource"),
  ];
  const obligations = new Map(strong.policy.obligations.map(({ name, index }) => [name, state.obliged[index]?.named]));
  const { ban } = state.grants;
  return (
    policy.inclusions.every((link) =>
      ORDERS.every((order) => !link[order] || state.orders[order].reaches(category(link.from), category(link.to))),
    ) &&
    policy.groups.action.every(({ from, to }) => state.actions.order.reaches(action(from), action(to))) &&
    policy.groups.resource.every(({ from, to }) => state.resources.order.reaches(resource(from), resource(to))) &&
    policy.assignments.every(({ from, to }) => {
      const standing = state.membership.standing(principal(from));
      if (standing.direct.has(category(to))) return true;
      const bans = ban.below(category(to));
      return (
        ORDERS.every((order) => standing[order].has(category(to))) && bans.every((each) => ban.reaches(each, standing))
      );
    }) &&
    [...policy.grants].every((grant) => {
      const [who, verb, object] = [category(grant.category), action(grant.action), resource(grant.resource)];
      const index = state.grants[grant.kind];
      return index.find(who, verb, object) !== undefined || index.applies(strong.standingIn(who), verb, object);
    }) &&
    policy.obligations.every(({ name, categories }) =>
      categories.every(
        ({ to }) => state.orders.obl.aboveAmong(category(to), obligations.get(name) ?? new Set()).length > 0,
      ),
    )
  );
}

function impliesSchemes(strong: Policy, weak: Policy): boolean {
  const order = schemeOrder(strong.schemes);
  const indexes = new Map(strong.schemes.map(({ name, index }) => [name, index]));
  const own = weak.schemes.map(({ name }) => indexes.get(name) ?? NONE);
  return (
    !own.includes(NONE) &&
    weak.schemes.every(({ index, parents }) =>
      parents.every(({ scheme }) => order.reaches(own[index] as number, own[scheme] as number)),
    )
  );
}
