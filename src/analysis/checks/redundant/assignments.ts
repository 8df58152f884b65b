// Assignments that a narrower one implies.
import type { Link } from "../../../compile/policy.js";
import type { Related } from "../../../source/diagnostic.js";
import { entry } from "../../../source/multimap.js";
import { quoted } from "../../../source/wording.js";
import type { CheckContext } from "../support/context.js";
import { edgeOfLink, type SpareEdge, spanOfEdge, spareEdge } from "../support/spans.js";
import { isAlone, ParallelEdges } from "./parallel-edges.js";

/** An assignment to a category that the principal is in through a narrower one, in both orders. */
export function redundantAssignments(context: CheckContext): SpareEdge[] {
  const { policy, state, possible } = context;
  const { auth, obl } = state.orders;
  const findings: SpareEdge[] = [];
  if (policy.inclusions.length + policy.families.length === 0) return findings;
  const carriesBan = banCarriers(context);
  const lasting = (principal: number): Link[] =>
    state.membership.linksOf(principal, "own").filter((link) => !isAlone(auth, link.to) && !possible.mayUnassign(link));
  for (const principal of state.principals.names.ids()) {
    const own = lasting(principal);
    if (own.length === 0) continue;
    const inherited = state.principals.order.allAbove([principal]).slice(1).flatMap(lasting);
    if (own.length + inherited.length < 2) continue;
    // The same category from a pattern is no path, so the principal's own assignment takes its place.
    const links = [...new Map(inherited.concat(own).map((link) => [link.to, link])).values()];
    const [forPermissions, forObligations] = [auth, obl].map(
      (order) => new ParallelEdges(order, links, ({ to }: Link) => to, "below"),
    );
    const left = new Set(own.concat(inherited));
    const gone: [Link, Link][] = [];
    for (const link of own.toReversed()) {
      const witness = forPermissions?.witness(link);
      if (!witness || !forObligations?.witness(link) || carriesBan(link, left)) continue;
      forPermissions?.drop(link);
      forObligations.drop(link);
      left.delete(link);
      gone.push([link, witness]);
    }
    const declares = gone.length === state.membership.linksOf(principal, "own").length;
    for (const [link, witness] of gone) findings.push(finding(context, link, witness, declares));
  }
  return findings;
}

/** Tells whether a ban reaches a principal, now or later, through one of its assignments and through no other. */
function banCarriers({ state, possible }: CheckContext): (link: Link, all: ReadonlySet<Link>) => boolean {
  const order = state.orders.auth;
  const banned = possible.banned();
  const below = new Map<number, number[]>();
  return (link, all) => {
    const isOnlyWay = (start: number): boolean => {
      for (const other of all) if (other !== link && order.reaches(start, other.to)) return false;
      return true;
    };
    if (banned.size === 0 || !isOnlyWay(link.to)) return false;
    return banned.has(link.to) || entry(below, link.to, () => order.belowAmong(link.to, banned)).some(isOnlyWay);
  };
}

function finding({ policy, state, evidence }: CheckContext, link: Link, witness: Link, declares: boolean): SpareEdge {
  const category = ({ to }: Link): string => quoted(state.categories.name(to));
  const fact = (each: Link): string => `${quoted(state.principals.names.label(each.from))} is in ${category(each)}`;
  const trace = (): Related[] => [
    { span: spanOfEdge(edgeOfLink(witness)), message: fact(witness) },
    ...evidence.inclusion(witness.to, link.to, "auth"),
  ];
  const message = `${fact(link)} already, through ${category(witness)}`;
  return spareEdge(policy, "redundant", message, { ...edgeOfLink(link), declares }, trace);
}
