import type { Diagnostic } from "../../../source/diagnostic.js";
import { quoted } from "../../../source/wording.js";
import { formOf, overlap } from "../support/forms.js";
import type { Subject } from "../support/subject.js";

export function unusedPrincipals({ policy, state, prospects }: Subject): Diagnostic[] {
  const { names, order } = state.principals;
  // A pattern serves to declare the names under it, so one of those with a category is enough.
  const placed = new Set(order.allAbove(state.membership.directIn(state.membership.assignedCategories())));
  return policy.names.principal.ids().flatMap((id): Diagnostic[] => {
    const principal = names.get(id);
    if (placed.has(id) || !principal.declared) return [];
    if (prospects.joinings.some(({ who }) => !who || overlap(who, formOf(principal)))) return [];
    const message = `principal ${quoted(names.label(id))} is in no category`;
    return [{ code: "unused", message, span: principal.span, hint: "add `in CATEGORY`, or remove it" }];
  });
}
