import type { Link } from "../../../compile/policy.js";
import type { Related } from "../../../source/diagnostic.js";
import { quoted } from "../../../source/wording.js";
import { edgeOfLink, spanOfEdge } from "../support/spans.js";
import { type SpareEdge, spareEdge } from "../support/spare-edge.js";
import type { Subject } from "../support/subject.js";
import { isAnchored } from "./anchored.js";
import { Fan } from "./fan.js";

/** An obligation on a category that it binds through a broader one. */
export function redundantObligations(subject: Subject): SpareEdge[] {
  const { policy, state, evidence } = subject;
  return policy.obligations.flatMap(({ index, name }) => {
    const links = [...(state.obliged[index]?.named.values() ?? [])];
    if (links.length < 2) return [];
    const fact = ({ to }: Link): string => `${quoted(state.categories.name(to))} has the obligation ${quoted(name)}`;
    const fan = new Fan(state.orders.obl, links, ({ to }: Link) => to, "above");
    return fan.thin(links.filter(({ to }) => isAnchored(subject, to))).map(([link, witness]) => {
      const message = `${fact(link)} already, through ${quoted(state.categories.name(witness.to))}`;
      const trace = (): Related[] => [
        ...evidence.inclusion(link.to, witness.to, "obl"),
        { span: spanOfEdge(edgeOfLink(witness)), message: fact(witness) },
      ];
      return spareEdge(policy, "redundant", message, edgeOfLink(link), trace);
    });
  });
}
