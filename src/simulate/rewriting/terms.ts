import { fill, type Values } from "../../compile/form.js";
import { type Obligation, SELF } from "../../compile/policy.js";
import type { Value } from "../../portgraph/value.js";
import { detached } from "../../source/detached.js";
import { familyNames } from "../opening.js";
import { expectedKey } from "../schemes/references.js";

/** An obligation's templates, filled in for one binding and one holder, as the attributes of an edge. */
export function termsOf(obligation: Obligation, holder: string | undefined, bound: Values): Map<string, Value> {
  const { resource, before, except } = obligation;
  const values = bound.slice();
  values[SELF] = holder;
  const terms = new Map<string, Value>();
  terms.set("resource", detached(fill(resource, values) + (resource.pattern ? "*" : "")));
  terms.set("pattern", resource.pattern);
  if (before) terms.set("closing", detached(expectedKey(before, values)));
  if (except !== undefined) terms.set("except", detached(values[except] as string));
  if (holder !== undefined) return terms.set("holder", detached(holder));
  return terms.set("families", JSON.stringify(familyNames(obligation, values)));
}
