// `redundant`: an edge that a longer path implies.
import { redundantAssignments } from "./redundant/assignments.js";
import { redundantInclusions } from "./redundant/inclusions.js";
import { redundantGrants, redundantObligations } from "./redundant/inherited.js";
import { redundantSchemes } from "./redundant/schemes.js";
import type { SpareEdge } from "./support/spans.js";
import type { Subject } from "./support/subject.js";

const KINDS = [redundantAssignments, redundantInclusions, redundantGrants, redundantObligations, redundantSchemes];

/** Of edges that imply each other the first is spared, so any or all of those reported can go together. */
export function redundant(subject: Subject): SpareEdge[] {
  // A user's rule could remove any path.
  return subject.prospects.unbounded ? [] : KINDS.flatMap((kind) => kind(subject));
}
