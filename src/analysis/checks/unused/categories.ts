import { namesInClaim } from "../../../compile/claim-names.js";
import type { Form } from "../../../compile/form.js";
import { leavesOf } from "../../../compile/lower-condition.js";
import { NONE } from "../../../compile/name-table.js";
import type { Diagnostic } from "../../../source/diagnostic.js";
import { textOf } from "../../../source/source.js";
import { quoted } from "../../../source/wording.js";
import type { Claim } from "../../../syntax/policy/ast.js";
import { obligedCategories } from "../../listing.js";
import { ORDERS } from "../../state/policy-state.js";
import { fitting, overlap, shapeOf } from "../support/forms.js";
import type { Subject } from "../support/subject.js";
import { fillingForms } from "./filling.js";

const FILL = "assign a principal to it, or remove it";

export function unusedCategories(subject: Subject): Diagnostic[] {
  const { policy, state, prospects } = subject;
  const filling = fillingForms(subject);
  const assigned = state.membership.assignedCategories();
  const landings = ORDERS.map((order) => prospects.landing(filling, order));
  const peopled = new Set(
    ORDERS.flatMap((order, at) => state.orders[order].allAbove(assigned.concat(landings[at]?.categories ?? []))),
  );
  const useful = usefulCategories(subject);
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
    if (landings.some(({ forms }) => forms.some((each) => overlap(each, form)))) continue;
    if (fitting(state.categories, form).some((id) => peopled.has(id))) continue;
    const message = `family ${quoted(textOf(form.span))} has no members`;
    findings.push({ code: "unused", message, span: form.span, hint: "`assign` to it in a reaction, or remove it" });
  }
  return findings;
}

/** Those in which being a member makes a difference to a decision, a duty, a scheme or a claim. */
function usefulCategories({ policy, state, prospects }: Subject): Set<number> {
  const { permit, forbid } = state.grants;
  const { auth, obl } = state.orders;
  const tested = policy.schemes
    .flatMap(({ pattern }) => pattern?.where?.tests ?? [])
    .flatMap(({ test }) => leavesOf(test))
    .flatMap((leaf): Form[] => (leaf.kind === "member" ? [leaf.category] : []));
  const granted = [...prospects.added("permit"), ...prospects.added("forbid")].map(({ category }) => category);
  const claims: Claim[] = [...policy.assertions, ...policy.tests.flatMap(({ lines }) => lines)].flatMap((line) =>
    "claim" in line ? [line.claim] : [],
  );
  const claimed = claims
    .flatMap(namesInClaim)
    .map(([kind, { text }]) => (kind === "category" ? state.categories.find(text) : NONE));
  const named = tested.concat(granted).flatMap((form) => fitting(state.categories, form));
  const roots = [permit.categories(), forbid.categories(), named, claimed.filter((id) => id !== NONE)].flat();
  const obliged = policy.obligations.flatMap((obligation) => obligedCategories(state, obligation));
  return new Set(auth.allBelow(roots).concat(auth.allAbove(prospects.banned()), obl.allBelow(obliged)));
}
