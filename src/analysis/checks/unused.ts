import type { Diagnostic } from "../../source/diagnostic.js";
import type { Subject } from "./support/subject.js";
import { unusedCategories } from "./unused/categories.js";
import { unusedPrincipals } from "./unused/principals.js";
import { unusedResources } from "./unused/resources.js";
import { unusedSchemes } from "./unused/schemes.js";

const KINDS = [unusedCategories, unusedPrincipals, unusedResources, unusedSchemes];

export function unused(subject: Subject): Diagnostic[] {
  // A user's rule could use any category, principal or resource.
  return subject.prospects.unbounded ? unusedSchemes(subject) : KINDS.flatMap((kind) => kind(subject));
}
