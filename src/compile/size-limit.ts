// Refuses a policy whose lists multiply out to too many edges.
import { CbacoError } from "../source/error.js";
import type { Span } from "../source/source.js";
import { figure } from "../source/wording.js";

/** A short statement with three long lists could otherwise ask for more memory than there is. */
const MOST_EDGES = 10_000_000;

export function checkEdgeCount(count: number, statement: Span): void {
  if (count <= MOST_EDGES) return;
  throw new CbacoError(`the policy states more than ${figure(MOST_EDGES)} edges of one kind`, {
    span: statement,
    hint: "a statement stands for every combination of its lists; put a long list in a group, and name the group",
  });
}
