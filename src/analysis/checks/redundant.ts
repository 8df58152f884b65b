// `redundant`: an edge that a longer path implies.
import { redundantAssignments } from "./redundant/assignments.js";
import { redundantInclusions } from "./redundant/inclusions.js";
import { redundantGrants, redundantObligations } from "./redundant/inherited.js";
import { redundantSchemes } from "./redundant/schemes.js";
import type { CheckContext } from "./support/context.js";
import type { SpareEdge } from "./support/spans.js";

const KINDS = [redundantAssignments, redundantInclusions, redundantGrants, redundantObligations, redundantSchemes];

/** Of edges that imply each other the first is spared, so any or all of those reported can go together. */
export function redundant(context: CheckContext): SpareEdge[] {
  // A user's rule could remove any path.
  return context.possible.unbounded ? [] : KINDS.flatMap((kind) => kind(context));
}
