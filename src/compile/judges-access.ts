import type { Policy } from "./policy.js";

/** A policy with rules but no category says nothing of who may do what, so its events get no decision. */
export function judgesAccess({ names, families, obligations, nevers }: Policy): boolean {
  return names.category.size + families.length > 0 || obligations.length + nevers.length === 0;
}
