import type { Grant } from "../../../compile/policy.js";
import type { Diagnostic } from "../../../source/diagnostic.js";
import { quoted } from "../../../source/wording.js";
import { someGranted } from "../../decision.js";
import { extentOf, fitting, overlap } from "../support/forms.js";
import type { Subject } from "../support/subject.js";
import { fillingForms } from "./filling.js";

/** A group or a pattern is reached if anything under it is. */
export function unusedResources(subject: Subject): Diagnostic[] {
  const { policy, state } = subject;
  const { names, order } = state.resources;
  const reached = new Set(order.allAbove(reachable(subject)));
  return policy.names.resource.ids().flatMap((id): Diagnostic[] => {
    const { span, declared } = names.get(id);
    if (!declared || reached.has(id)) return [];
    const message = `nobody is granted anything on resource ${quoted(names.name(id))}`;
    return [{ code: "unused", message, span, hint: "permit something on it to a category with members, or remove it" }];
  });
}

function reachable(subject: Subject): number[] {
  const { state, prospects } = subject;
  const { permit, ban, forbid } = state.grants;
  const { order } = state.resources;
  const below = (grants: readonly Grant[]): number[] => order.allBelow(grants.map(({ resource }) => resource));
  const filling = fillingForms(subject);
  const peopled = new Set(state.orders.auth.allAbove(state.membership.assignedCategories()));
  const joinable = prospects.entered(filling, "auth");
  const { forms } = prospects.landing(filling, "auth");
  const future = prospects
    .future("permit")
    .filter(
      ({ category }) =>
        forms.some((form) => overlap(form, category)) ||
        fitting(state.categories, category).some((id) => peopled.has(id) || joinable.has(id)),
    )
    .flatMap(({ resource }) => [...extentOf(state.resources, resource)]);

  const denials = ban.all().concat(forbid.all());
  const contested = new Set(below(denials));
  for (const resource of below(denials.filter((denial) => prospects.mayRevoke(denial)))) contested.delete(resource);
  const permits = permit.all();
  const permitted = new Set(contested.size > 0 ? permits.map(({ resource }) => resource) : []);
  const isGranted = (resource: number): boolean => {
    const point = { ...state.resources.regionOf(resource), roots: [] };
    return permit.onResources(order.aboveAmong(resource, permitted)).some(({ category, action }) => {
      if (forbid.applies(subject.standingIn(category), action, resource)) return false;
      const actions = state.actions.regionOf(action);
      return subject.cohorts.find(category, (id) => someGranted(state, id, actions, point) !== undefined) !== undefined;
    });
  };
  const now = below(permits.filter(({ category }) => peopled.has(category)));
  const later = joinable.size > 0 ? below(permits.filter(({ category }) => joinable.has(category))) : [];
  return now.filter((resource) => !contested.has(resource) || isGranted(resource)).concat(later, future);
}
