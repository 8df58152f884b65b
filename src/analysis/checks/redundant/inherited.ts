// Grants and obligations that a category has through another already.
import type { Grant, Link } from "../../../compile/policy.js";
import type { Related } from "../../../source/diagnostic.js";
import { quoted } from "../../../source/wording.js";
import { grantFact } from "../../reasons.js";
import type { CheckContext } from "../support/context.js";
import { edgeOfGrant, edgeOfLink, type SpareEdge, spanOfEdge, spareEdge } from "../support/spans.js";
import { isAlone, ParallelEdges } from "./parallel-edges.js";

/** A permit that a broader category has too, or a ban that a narrower one has. */
export function redundantGrants(context: CheckContext): SpareEdge[] {
  const { policy, state, possible, evidence } = context;
  const order = state.orders.auth;
  const findings: SpareEdge[] = [];
  if (policy.inclusions.length + policy.families.length === 0) return findings;
  for (const kind of ["permit", "ban"] as const) {
    for (const same of state.grants[kind].onSameRequest()) {
      // What a family gives cannot be taken out of one category alone.
      if (same.every(({ item }) => item < 0)) continue;
      const group = same.filter(({ category }) => !isAlone(order, category));
      if (group.length < 2) continue;
      const lasting = group.filter((grant) => !possible.mayRevoke(grant));
      const parallel = new ParallelEdges(
        order,
        lasting,
        ({ category }: Grant) => category,
        kind === "ban" ? "below" : "above",
      );
      for (const [grant, witness] of parallel.dropImplied(
        lasting.filter((each) => each.item >= 0 && staysInUse(context, each.category)),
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

/** An obligation on a category that it binds through a broader one. */
export function redundantObligations(context: CheckContext): SpareEdge[] {
  const { policy, state, evidence } = context;
  return policy.obligations.flatMap(({ index, name }) => {
    const links = [...(state.obliged[index]?.named.values() ?? [])];
    if (links.length < 2) return [];
    const fact = ({ to }: Link): string => `${quoted(state.categories.name(to))} has the obligation ${quoted(name)}`;
    const parallel = new ParallelEdges(state.orders.obl, links, ({ to }: Link) => to, "above");
    return parallel.dropImplied(links.filter(({ to }) => staysInUse(context, to))).map(([link, witness]) => {
      const message = `${fact(link)} already, through ${quoted(state.categories.name(witness.to))}`;
      const trace = (): Related[] => [
        ...evidence.inclusion(link.to, witness.to, "obl"),
        { span: spanOfEdge(edgeOfLink(witness)), message: fact(witness) },
      ];
      return spareEdge(policy, "redundant", message, edgeOfLink(link), trace);
    });
  });
}

/** Whether a category stays in use with no grant or obligation to name it. One of a family may not. */
function staysInUse({ state }: CheckContext, category: number): boolean {
  return (
    state.categories.get(category).declared ||
    state.orders.auth.childrenOf(category).length + state.orders.obl.childrenOf(category).length > 0 ||
    state.membership.directIn([category]).length > 0
  );
}
