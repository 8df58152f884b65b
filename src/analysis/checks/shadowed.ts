// `shadowed`: a permit that forbids always override.

import { fill } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant } from "../../compile/policy.js";
import type { Diagnostic, Related } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { accessIn, accessWords } from "../access-words.js";
import { categoryInUse } from "../state/families.js";
import { CheckContext } from "./support/context.js";
import { traced } from "./support/evidence.js";
import { byRequest, type SameRequest } from "./support/repeats.js";
import { strictlyBeyond } from "./support/search.js";
import { spanOfGrant } from "./support/spans.js";

const HINT = "a forbid always wins, so remove the permit or narrow the forbid";

export function shadowed(context: CheckContext): Diagnostic[] {
  const { state, possible } = context;
  if (possible.unbounded) return [];
  const findings = shadowedFamilies(context);
  if (state.grants.forbid.isEmpty) return findings;
  const joinable = possible.entered(
    possible.joinings.map(({ category }) => category),
    "auth",
  );
  const leavable = possible.entered(
    possible.leavings.map(({ category }) => category),
    "auth",
  );
  const withoutFree = new Map<string, Set<number>>();
  for (const group of byRequest(
    state,
    state.grants.permit.all().filter(({ item }) => item >= 0),
  )) {
    const forbids = lastingForbids(context, group[0]);
    if (forbids.size === 0) continue;
    const binding = new Map([...forbids].filter(([category]) => !leavable.has(category)));
    const outright = overriders(context, group, forbids);
    const forbidOn = (principal: number): Grant | undefined =>
      binding.get(state.membership.standing(principal).auth.among(binding)[0] ?? NONE);
    const isFree = (principal: number): boolean => !state.membership.standing(principal).auth.meets(binding);
    const ruledOut = entry(withoutFree, [...binding.keys()].join(), () => new Set());
    for (const permit of group) {
      const { category, action, resource } = permit;
      const forbid = outright.get(category);
      if (forbid) findings.push(finding(context, permit, () => byHierarchy(context, permit, forbid)));
      if (forbid || joinable.has(category)) continue;
      const member = context.cohorts.sample(category);
      if (member === undefined || context.cohorts.find(category, isFree, ruledOut) !== undefined) continue;
      findings.push(
        finding(context, permit, () => context.evidence.reach(member, forbidOn(member) as Grant, action, resource)),
      );
    }
  }
  return findings;
}

/** Those that cover a permit and that no effect revokes, by category. */
function lastingForbids({ state, possible }: CheckContext, { action, resource }: Grant): Map<number, Grant> {
  const forbids = state.grants.forbid.covering(action, resource).filter((forbid) => !possible.mayRevoke(forbid));
  return new Map(forbids.map((forbid) => [forbid.category, forbid]));
}

/** For each permit's category, a forbid that reaches whoever is ever in it. */
function overriders(
  { state }: CheckContext,
  group: SameRequest,
  forbids: ReadonlyMap<number, Grant>,
): Map<number, Grant> {
  const order = state.orders.auth;
  const { of } = order.components();
  const level = new Map([...forbids.keys()].map((category) => [of[category], category]));
  const categories = group.map(({ category }) => category);
  const above = strictlyBeyond(order, [...forbids.keys()], categories, "above");
  const found = new Map<number, Grant>();
  for (const category of categories) {
    const forbid = forbids.get(category) ?? forbids.get(level.get(of[category]) ?? above.get(category) ?? NONE);
    if (forbid) found.set(category, forbid);
  }
  return found;
}

/** A family's permit is judged on a made-up category, whose name no statement singles out. */
function shadowedFamilies({ policy, state }: CheckContext): Diagnostic[] {
  const permits = policy.familyGrants.filter(({ kind }) => kind === "permit");
  const hasForbids = !state.grants.forbid.isEmpty || policy.familyGrants.some(({ kind }) => kind === "forbid");
  if (permits.length === 0 || !hasForbids) return [];
  const trial = new CheckContext(policy);
  const probes = permits.map((form) => {
    const values = form.category.slots.map((_, slot) => String.fromCodePoint(0xf0000 + slot));
    return { form, values, category: categoryInUse(trial.state, fill(form.category, values), form.origin) };
  });
  return probes.flatMap(({ form, values, category }): Diagnostic[] => {
    const { actions, resources, grants, orders } = trial.state;
    const action = actions.names.find(fill(form.action, values), form.action.pattern);
    const resource = resources.names.find(fill(form.resource, values), form.resource.pattern);
    const permit = grants.permit.find(category, action, resource);
    const forbids = permit ? lastingForbids(trial, permit) : new Map<number, Grant>();
    const forbid = permit && forbids.get(orders.auth.aboveAmong(category, forbids)[0] ?? NONE);
    if (!forbid) return [];
    const [family, verb, object] = [form.category, form.action, form.resource].map(({ span }) => quoted(textOf(span)));
    const related = [{ span: forbid.origin.span, message: "this reaches every category of the family" }];
    const message = `everyone in ${family} is forbidden to ${verb} ${object}, so this permit grants nothing`;
    return [{ code: "shadowed", message, span: form.origin.span, related, hint: HINT }];
  });
}

function byHierarchy({ evidence }: CheckContext, permit: Grant, forbid: Grant): Related[] {
  return [...evidence.inclusion(permit.category, forbid.category, "auth"), evidence.grant(forbid)];
}

function finding({ state }: CheckContext, permit: Grant, trace: () => Related[]): Diagnostic {
  const access = accessWords(accessIn(state, permit.action, permit.resource));
  const message = `everyone in ${quoted(state.categories.name(permit.category))} is forbidden to ${access}, so this permit grants nothing`;
  return traced({ code: "shadowed", message, span: spanOfGrant(permit), hint: HINT }, trace);
}
