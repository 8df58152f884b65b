// `unused`: something is declared that plays no part.
import { namesInClaim } from "../../compile/claim-names.js";
import type { Form } from "../../compile/form.js";
import { judgesAccess } from "../../compile/judges-access.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant, Obligation } from "../../compile/policy.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Claim } from "../../syntax/policy/ast.js";
import { decide } from "../decision.js";
import { obligedCategories } from "../listing.js";
import { ORDERS } from "../state/policy-state.js";
import { conditionsOf, partsOf } from "./support/conditions.js";
import type { CheckContext } from "./support/context.js";
import { Extent } from "./support/extent.js";
import { fitting, formOf, formOfTerm, overlap, shapeOf } from "./support/forms.js";
import { groupsFromLogs } from "./support/possible-changes.js";
import { referencesIn, schemeOrder } from "./support/scheme-edges.js";

export function unused(context: CheckContext): Diagnostic[] {
  const ofRules = [unusedSchemes, unusedCalendars, unusedSanctions];
  // A user's rule could use any category, principal or resource. With no category, no access is judged.
  const skips = context.possible.unbounded || !judgesAccess(context.policy);
  const ofAccess = skips ? [] : [unusedCategories, unusedPrincipals, unusedResources];
  return [...ofAccess, ...ofRules].flatMap((kind) => kind(context));
}

const FILL = "assign a principal to it, or remove it";

function unusedCategories(context: CheckContext): Diagnostic[] {
  const { policy, state, possible } = context;
  const filling = fillingForms(context);
  const assigned = state.membership.assignedCategories();
  const filled = ORDERS.map((order) => possible.namedBy(filling, order));
  const peopled = new Set(
    ORDERS.flatMap((order, at) => state.orders[order].allAbove(assigned.concat(filled[at]?.categories ?? []))),
  );
  const useful = usefulCategories(context);
  const findings: Diagnostic[] = [];
  for (const id of policy.names.category.ids()) {
    const { text, span, declared } = policy.names.category.get(id);
    if (!declared || (peopled.has(id) && useful.has(id))) continue;
    const lacks = peopled.has(id) ? "no use" : useful.has(id) ? "no members" : "no members and no use";
    const hint = peopled.has(id) ? "give it a grant or an obligation, or remove it" : FILL;
    findings.push({ code: "unused", message: `category ${quoted(text)} has ${lacks}`, span, hint });
  }
  const families = new Map(policy.families.toReversed().map(({ form }) => [shapeOf(form), form]));
  for (const form of families.values()) {
    if (filled.some(({ forms }) => forms.some((each) => overlap(each, form)))) continue;
    if (fitting(state.categories, form).some((id) => peopled.has(id))) continue;
    const message = `family ${quoted(textOf(form.span))} has no members`;
    findings.push({ code: "unused", message, span: form.span, hint: "`assign` to it in a reaction, or remove it" });
  }
  return findings;
}

/** Those in which being a member makes a difference to a decision, a duty, a scheme or a claim. */
function usefulCategories({ policy, state, possible }: CheckContext): Set<number> {
  const { permit, forbid } = state.grants;
  const { auth, obl } = state.orders;
  const tested = conditionsOf(policy)
    .flatMap(({ condition }) => partsOf(condition))
    .flatMap((part) => (part.kind === "membership" ? formOfTerm(part.category) : []));
  const granted = [...possible.added("permit"), ...possible.added("forbid")].map(({ category }) => category);
  const claims: Claim[] = [...policy.assertions, ...policy.tests.flatMap(({ lines }) => lines)].flatMap((line) =>
    "claim" in line ? [line.claim] : [],
  );
  const claimed = claims
    .flatMap(namesInClaim)
    .map(([kind, { text }]) => (kind === "category" ? state.categories.find(text) : NONE));
  const named = tested.concat(granted).flatMap((form) => fitting(state.categories, form));
  const roots = [permit.categories(), forbid.categories(), named, claimed.filter((id) => id !== NONE)].flat();
  const obliged = policy.obligations.flatMap((obligation) => obligedCategories(state, obligation));
  return new Set(auth.allBelow(roots).concat(auth.allAbove(possible.banned()), obl.allBelow(obliged)));
}

/** The categories that reactions, attributes or logs fill, whether or not anyone is in them yet. */
function fillingForms({ policy, possible }: CheckContext): Form[] {
  return [...possible.of("assign"), ...policy.whens].map(({ category }) => category).concat(groupsFromLogs(policy));
}

function unusedPrincipals({ policy, state, possible }: CheckContext): Diagnostic[] {
  const { names, order } = state.principals;
  // A pattern serves to declare the names under it, so one of those with a category is enough.
  const placed = new Set(order.allAbove(state.membership.directIn(state.membership.assignedCategories())));
  return policy.names.principal.ids().flatMap((id): Diagnostic[] => {
    const principal = names.get(id);
    if (placed.has(id) || !principal.declared) return [];
    if (possible.joinings.some(({ who }) => !who || overlap(who, formOf(principal)))) return [];
    const message = `principal ${quoted(names.label(id))} is in no category`;
    return [{ code: "unused", message, span: principal.span, hint: "add `in CATEGORY`, or remove it" }];
  });
}

/** A group or a pattern is reached if anything under it is. */
function unusedResources(context: CheckContext): Diagnostic[] {
  const { policy, state } = context;
  const { names, order } = state.resources;
  const reached = new Set(order.allAbove(reachable(context)));
  return policy.names.resource.ids().flatMap((id): Diagnostic[] => {
    const { span, declared } = names.get(id);
    if (!declared || reached.has(id)) return [];
    const message = `nobody is granted anything on resource ${quoted(names.label(id))}`;
    return [{ code: "unused", message, span, hint: "permit something on it to a category with members, or remove it" }];
  });
}

function reachable(context: CheckContext): number[] {
  const { state, possible } = context;
  const { permit, ban, forbid } = state.grants;
  const { order } = state.resources;
  const below = (grants: readonly Grant[]): number[] => order.allBelow(grants.map(({ resource }) => resource));
  const filling = fillingForms(context);
  const peopled = new Set(state.orders.auth.allAbove(state.membership.assignedCategories()));
  const joinable = possible.entered(filling, "auth");
  const { forms } = possible.namedBy(filling, "auth");
  const future = possible
    .future("permit")
    .filter(
      ({ category }) =>
        forms.some((form) => overlap(form, category)) ||
        fitting(state.categories, category).some((id) => peopled.has(id) || joinable.has(id)),
    )
    .flatMap(({ resource }) => [...new Extent(state.resources, resource).all]);

  const denials = ban.all().concat(forbid.all());
  const contested = new Set(below(denials));
  for (const resource of below(denials.filter((denial) => possible.mayRevoke(denial)))) contested.delete(resource);
  const permitted = new Set(contested.size > 0 ? permit.all().map(({ resource }) => resource) : []);
  const ruledOut = new Map<string, Set<number>>();
  const isGranted = (resource: number): boolean =>
    permit.onResources(order.aboveAmong(resource, permitted)).some(({ category, action }) => {
      const grants = (principal: number): boolean => decide(state, principal, action, resource) === "grant";
      if (grants(context.cohorts.sample(category) ?? NONE)) return true;
      if (forbid.applies(context.standingIn(category), action, resource)) return false;
      // Every member is permitted, so the answer depends only on who is denied.
      const denied = [ban, forbid].map((index) => index.covering(action, resource).map((denial) => denial.category));
      return (
        context.cohorts.find(
          category,
          grants,
          entry(ruledOut, denied.join(";"), () => new Set()),
        ) !== undefined
      );
    });
  const now = order.allBelow(permit.resourcesOf(peopled));
  const later = joinable.size > 0 ? order.allBelow(permit.resourcesOf(joinable)) : [];
  return now.filter((resource) => !contested.has(resource) || isGranted(resource)).concat(later, future);
}

/** One that is in a scheme that is used has a use, and one that another is declared `in` is referred to. */
function unusedSchemes({ policy }: CheckContext): Diagnostic[] {
  const { schemes } = policy;
  const order = schemeOrder(schemes);
  const used = new Set(order.allBelow(referencesIn(policy).map(({ scheme }) => scheme)));
  return schemes
    .filter(({ index }) => !used.has(index) && order.childrenOf(index).length === 0)
    .map(({ name, span }) => ({
      code: "unused",
      message: `nothing refers to event ${quoted(name)}`,
      span,
      hint: "name it in an obligation, a `never` or a reaction, or remove it",
    }));
}

function unusedCalendars({ policy, possible }: CheckContext): Diagnostic[] {
  const periods = [
    ...policy.obligations.map(({ within }) => within),
    ...policy.lookBacks.map(({ window }) => window),
    ...possible.of("assign").map(({ period }) => period),
  ];
  const used = new Set(periods.map((period) => period && "calendar" in period && period.calendar));
  return policy.calendars
    .filter((calendar) => !used.has(calendar))
    .map(({ name, statement }) => ({
      code: "unused",
      message: `no period is counted in calendar ${quoted(name)}`,
      span: statement.name,
      hint: `name it in a period, as in ${quoted(`within 8h in ${textOf(statement.name)}`)}, or remove it`,
    }));
}

function unusedSanctions({ policy }: CheckContext): Diagnostic[] {
  return policy.sanctions.flatMap(({ obligation, statement }): Diagnostic[] => {
    const { name, within, by, before } = policy.obligations[obligation] as Obligation;
    if (within || by !== undefined || before) return [];
    const message = `${quoted(name)} cannot be violated, so this never runs`;
    return [{ code: "unused", message, span: statement.obligation, hint: "give it a `within`, a `by` or a `before`" }];
  });
}
