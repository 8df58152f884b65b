// `shadowed`: a permit that forbids always override.
import { fill } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant } from "../../compile/policy.js";
import type { Diagnostic, Related } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { categoryInUse } from "../state/families.js";
import { traced } from "./support/evidence.js";
import { byRequest, type SameRequest } from "./support/repeats.js";
import { strictlyBeyond } from "./support/search.js";
import { spanOfGrant } from "./support/spans.js";
import { Subject } from "./support/subject.js";

const HINT = "a forbid always wins, so remove the permit or narrow the forbid";

export function shadowed(subject: Subject): Diagnostic[] {
  const { state, prospects } = subject;
  if (prospects.unbounded) return [];
  const findings = shadowedFamilies(subject);
  if (state.grants.forbid.isEmpty) return findings;
  const joinable = prospects.entered(
    prospects.joinings.map(({ category }) => category),
    "auth",
  );
  const leavable = prospects.entered(
    prospects.leavings.map(({ category }) => category),
    "auth",
  );
  const withoutFree = new Map<string, Set<number>>();
  for (const group of byRequest(
    state,
    state.grants.permit.all().filter(({ item }) => item >= 0),
  )) {
    const forbids = lastingForbids(subject, group[0]);
    if (forbids.size === 0) continue;
    const binding = new Map([...forbids].filter(([category]) => !leavable.has(category)));
    const outright = overriders(subject, group, forbids);
    const forbidOn = (principal: number): Grant | undefined =>
      binding.get(state.membership.standing(principal).auth.among(binding)[0] ?? NONE);
    const isFree = (principal: number): boolean => !state.membership.standing(principal).auth.meets(binding);
    const ruledOut = entry(withoutFree, [...binding.keys()].join(), () => new Set());
    for (const permit of group) {
      const { category, action, resource } = permit;
      const forbid = outright.get(category);
      if (forbid) findings.push(finding(subject, permit, () => byHierarchy(subject, permit, forbid)));
      if (forbid || joinable.has(category)) continue;
      const member = subject.cohorts.sample(category);
      if (member === undefined || subject.cohorts.find(category, isFree, ruledOut) !== undefined) continue;
      findings.push(
        finding(subject, permit, () => subject.evidence.reach(member, forbidOn(member) as Grant, action, resource)),
      );
    }
  }
  return findings;
}

/** Those that cover a permit and that no effect revokes, by category. */
function lastingForbids({ state, prospects }: Subject, { action, resource }: Grant): Map<number, Grant> {
  const forbids = state.grants.forbid.covering(action, resource).filter((forbid) => !prospects.mayRevoke(forbid));
  return new Map(forbids.map((forbid) => [forbid.category, forbid]));
}

/** For each permit's category, a forbid that reaches whoever is ever in it. */
function overriders({ state }: Subject, group: SameRequest, forbids: ReadonlyMap<number, Grant>): Map<number, Grant> {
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
function shadowedFamilies({ policy, state }: Subject): Diagnostic[] {
  const permits = policy.familyGrants.filter(({ kind }) => kind === "permit");
  const hasForbids = !state.grants.forbid.isEmpty || policy.familyGrants.some(({ kind }) => kind === "forbid");
  if (permits.length === 0 || !hasForbids) return [];
  const trial = new Subject(policy);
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

function byHierarchy({ evidence }: Subject, permit: Grant, forbid: Grant): Related[] {
  return [...evidence.inclusion(permit.category, forbid.category, "auth"), evidence.grant(forbid)];
}

function finding({ state }: Subject, permit: Grant, trace: () => Related[]): Diagnostic {
  const access = `${quoted(state.actions.names.label(permit.action))} ${quoted(state.resources.names.label(permit.resource))}`;
  const message = `everyone in ${quoted(state.categories.name(permit.category))} is forbidden to ${access}, so this permit grants nothing`;
  return traced({ code: "shadowed", message, span: spanOfGrant(permit), hint: HINT }, trace);
}
