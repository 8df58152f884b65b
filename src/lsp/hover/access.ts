// The members, rights and holders that a hover shows.
import { decide } from "../../analysis/decision.js";
import { obligedCategories } from "../../analysis/listing.js";
import { Standing } from "../../analysis/state/membership.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { EntityKind, Grant, Obligation } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import { bullets, namesLine, word, words } from "./card.js";

/** The paragraphs of a hover on an entity, for the policy as it is written. */
export function aboutEntity(state: PolicyState, kind: EntityKind, id: number): string[] {
  if (kind === "category") return aboutCategory(state, id);
  if (kind !== "principal") return aboutTarget(state, kind, id);
  const standing = state.membership.standing(id);
  const categories = state.orders.auth.allAbove(standing.direct.keys());
  return [namesLine("Categories", namesOf(state, "category", categories)), ...rights(state, standing)];
}

export function aboutObligation(state: PolicyState, obligation: Obligation): string[] {
  if (obligation.holders === "anyone") return ["Anyone can fulfil it, even an event with no subject."];
  const categories = obligedCategories(state, obligation);
  const { names } = state.principals;
  const members = state.membership.members(categories, "obl");
  const holders = obligation.holders === "each" ? members.filter((id) => !names.get(id).pattern) : members;
  const title = obligation.holders === "any" ? "Any one of" : "Holders";
  return [
    namesLine("Categories", namesOf(state, "category", categories)),
    namesLine(title, namesOf(state, "principal", holders)),
  ];
}

function aboutCategory(state: PolicyState, id: number): string[] {
  const standing = new Standing(state.orders);
  standing.add(id);
  const broader = state.orders.auth.allAbove([id]).slice(1);
  return [
    namesLine("Members", namesOf(state, "principal", state.membership.members([id], "auth"))),
    ...(broader.length > 0 ? [namesLine("Within", namesOf(state, "category", broader))] : []),
    ...rights(state, standing),
  ];
}

/** The statements that reach someone, and not every request under them, which can be millions. */
function rights(state: PolicyState, standing: Standing): string[] {
  const { permit, ban, forbid } = state.grants;
  const denials = forbid.reaching(standing).concat(ban.reaching(standing));
  const permits = permit
    .reaching(standing)
    .filter(({ action, resource }) => ![ban, forbid].some((index) => index.applies(standing, action, resource)));
  const byAction = (title: string, grants: readonly Grant[]): string[] => {
    const rows = new Map<number, Set<number>>();
    for (const { action, resource } of grants) entry(rows, action, () => new Set()).add(resource);
    return bullets(title, [...rows], ([action, resources]) => {
      return `${word(state.actions.names.name(action))} on ${words(namesOf(state, "resource", [...resources]))}`;
    });
  };
  const duties = state.policy.obligations
    .filter((obligation) => obligedCategories(state, obligation).some((category) => standing.obl.has(category)))
    .map(({ name }) => name);
  return [
    ...(permits.length === 0 ? ["Granted nothing."] : []),
    ...byAction(denials.length > 0 ? "Granted, except where denied" : "Granted", permits),
    ...byAction("Denied", denials),
    ...(duties.length > 0 ? [namesLine("Obligations", duties)] : []),
  ];
}

/** Who is granted each action on a resource, or an action on each resource. */
function aboutTarget(state: PolicyState, kind: "action" | "resource", id: number): string[] {
  const { permit } = state.grants;
  const { actions, resources } = state;
  const permits =
    kind === "resource"
      ? permit.onResources(resources.order.allAbove([id]))
      : permit.all().filter(({ action }) => actions.order.reaches(id, action));
  const other = kind === "resource" ? "action" : "resource";
  const others = state.entities(other).order.allBelow(permits.map((grant) => grant[other]));
  if (others.length === 0) return ["No permit covers it."];
  return bullets("Granted to", others, (each) => {
    const [action, resource] = kind === "resource" ? [each, id] : [id, each];
    const categories = permit.covering(action, resource).map(({ category }) => category);
    const granted = state.membership
      .members(categories, "auth")
      .filter((principal) => decide(state, principal, action, resource) === "grant");
    return `${word(state.names(other).name(each))}: ${words(namesOf(state, "principal", granted))}`;
  });
}

function namesOf(state: PolicyState, kind: EntityKind, ids: readonly number[]): string[] {
  const names = state.names(kind);
  return ids.map((id) => names.name(id)).sort();
}
