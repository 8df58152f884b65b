import type { Grant } from "../../../compile/policy.js";
import type { Related } from "../../../source/diagnostic.js";
import { quoted } from "../../../source/wording.js";
import { grantFact } from "../../reasons.js";
import { cellsOf } from "../support/cells.js";
import { edgeOfGrant } from "../support/spans.js";
import { type SpareEdge, spareEdge } from "../support/spare-edge.js";
import type { Subject } from "../support/subject.js";
import { isAnchored } from "./anchored.js";
import { Fan, isAlone } from "./fan.js";

/** A permit that a broader category has too, or a ban that a narrower one has. */
export function redundantGrants(subject: Subject): SpareEdge[] {
  const { policy, state, prospects, evidence } = subject;
  const order = state.orders.auth;
  const findings: SpareEdge[] = [];
  if (policy.inclusions.length + policy.families.length === 0) return findings;
  for (const kind of ["permit", "ban"] as const) {
    const linked = state.grants[kind].all().filter(({ category }) => !isAlone(order, category));
    for (const cell of cellsOf(state, linked)) {
      if (cell.length < 2) continue;
      const lasting = cell.filter((grant) => !prospects.mayRevoke(grant));
      const fan = new Fan(order, lasting, ({ category }: Grant) => category, kind === "ban" ? "below" : "above");
      for (const [grant, witness] of fan.thin(
        lasting.filter((each) => each.item >= 0 && isAnchored(subject, each.category)),
      )) {
        const edge = edgeOfGrant(grant);
        const [narrow, broad] = kind === "ban" ? [witness, grant] : [grant, witness];
        const message = `${grantFact(state, grant)} already, through ${quoted(state.categories.name(witness.category))}`;
        const trace = (): Related[] => [
          ...evidence.inclusion(narrow.category, broad.category, "auth"),
          evidence.grant(witness),
        ];
        if (edge) findings.push(spareEdge(policy, "redundant", message, edge, trace));
      }
    }
  }
  return findings;
}
