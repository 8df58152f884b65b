import { NONE } from "../../../compile/name-table.js";
import type { Grant } from "../../../compile/policy.js";
import type { Diagnostic } from "../../../source/diagnostic.js";
import { entry } from "../../../source/multimap.js";
import { quoted } from "../../../source/wording.js";
import { decide } from "../../decision.js";
import { Extent } from "../support/extent.js";
import { fitting, overlap } from "../support/forms.js";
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
    const message = `nobody is granted anything on resource ${quoted(names.label(id))}`;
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
    .flatMap(({ resource }) => [...new Extent(state.resources, resource).all]);

  const denials = ban.all().concat(forbid.all());
  const contested = new Set(below(denials));
  for (const resource of below(denials.filter((denial) => prospects.mayRevoke(denial)))) contested.delete(resource);
  const permits = permit.all();
  const permitted = new Set(contested.size > 0 ? permits.map(({ resource }) => resource) : []);
  const barren = new Map<string, Set<number>>();
  const isGranted = (resource: number): boolean =>
    permit.onResources(order.aboveAmong(resource, permitted)).some(({ category, action }) => {
      const grants = (principal: number): boolean => decide(state, principal, action, resource) === "grant";
      if (grants(subject.cohorts.sample(category) ?? NONE)) return true;
      if (forbid.applies(subject.standingIn(category), action, resource)) return false;
      // Every member is permitted, so the answer depends only on who is denied.
      const denied = [ban, forbid].map((index) => index.covering(action, resource).map((denial) => denial.category));
      return (
        subject.cohorts.find(
          category,
          grants,
          entry(barren, denied.join(";"), () => new Set()),
        ) !== undefined
      );
    });
  const now = below(permits.filter(({ category }) => peopled.has(category)));
  const later = joinable.size > 0 ? below(permits.filter(({ category }) => joinable.has(category))) : [];
  return now.filter((resource) => !contested.has(resource) || isGranted(resource)).concat(later, future);
}
