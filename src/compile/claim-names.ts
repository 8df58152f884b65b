// Lists the names that an assertion or an expectation speaks of.
import type { Access, Claim, Name } from "../syntax/policy/ast.js";
import type { EntityKind } from "./policy.js";

type Mention = readonly [kind: EntityKind, name: Name];

/** Every name in an assertion, with its kind. */
export function namesInClaim(claim: Claim): Mention[] {
  const all = (kind: EntityKind, names: readonly Name[]): Mention[] => names.map((name) => [kind, name]);
  const inAccess = ({ actions, resources }: Access): Mention[] =>
    all("action", actions.items).concat(all("resource", resources.items));
  switch (claim.kind) {
    case "can":
    case "cannot":
      return all("principal", claim.principals.items).concat(inAccess(claim.access));
    case "only":
      return all("category", claim.categories.items).concat(inAccess(claim.access));
    case "nobody-can":
      return claim.accesses.flatMap(inAccess);
    case "nobody-in":
      return all("category", claim.categories);
    case "at-most":
      return [["category", claim.category]];
  }
}
