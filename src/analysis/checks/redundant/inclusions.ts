// Edges between categories that a longer path implies.
import type { Link } from "../../../compile/policy.js";
import type { Related } from "../../../source/diagnostic.js";
import { entry } from "../../../source/multimap.js";
import { quoted } from "../../../source/wording.js";
import type { Hierarchy } from "../../state/hierarchy.js";
import { ORDERS } from "../../state/policy-state.js";
import type { CheckContext } from "../support/context.js";
import { distinct, inclusionRepeats } from "../support/repeats.js";
import { Search } from "../support/search.js";
import { edgeOfLink, type SpareEdge, spareEdge } from "../support/spans.js";
import { ParallelEdges } from "./parallel-edges.js";

/** An edge between categories that a longer path implies, in each order that it belongs to. */
export function redundantInclusions({ policy, state, evidence }: CheckContext): SpareEdge[] {
  // A longer path starts with another edge from the same category.
  if (ORDERS.every((order) => state.orders[order].joins.size === 0)) return [];
  const repeated = inclusionRepeats(policy.inclusions);
  const stated = distinct(policy.inclusions, repeated);
  const differ = [...stated, ...policy.families].some(({ auth, obl }) => auth !== obl);
  const reduced = (differ ? ORDERS : ORDERS.slice(0, 1)).map(
    (order) => [order, new ReducedOrder(state.orders[order], repeated)] as const,
  );
  const gone = stated.toReversed().filter((link) => {
    const own = reduced.filter(([order]) => link[order]).map(([, each]) => each);
    if (!own.every((each) => each.implies(link))) return false;
    for (const each of own) each.drop(link);
    return true;
  });
  const dropped = new Set(gone);
  const stillDeclared = new Set(stated.filter((link) => !dropped.has(link)).map(({ from }) => from));
  return gone.map((link) => {
    const { from, to, auth, obl } = link;
    const only = auth && obl ? "" : auth ? " for permissions" : " for obligations";
    const [narrow, broad] = [from, to].map((category) => quoted(state.categories.name(category)));
    const trace = (): Related[] =>
      evidence.inclusion(from, to, auth ? "auth" : "obl", (other) => other.from !== from || other.to !== to);
    const removal = { ...edgeOfLink(link), declares: !stillDeclared.has(from) };
    return spareEdge(policy, "redundant", `${narrow} is in ${broad}${only} already, by a longer path`, removal, trace);
  });
}

/** One order, from which edges are taken while all that was below something stays so. */
class ReducedOrder {
  private readonly components: Int32Array;
  /** For each component with several, the edges that leave it. */
  private readonly exits = new Map<number | undefined, ParallelEdges<Link>>();
  /** The edges on cycles, by each end. */
  private readonly leaving = new Map<number, Set<Link>>();
  private readonly entering = new Map<number, Set<Link>>();
  private readonly search = new Search();

  constructor(order: Hierarchy, repeated: Pick<ReadonlySet<Link>, "has">) {
    const { of } = order.components();
    this.components = of;
    const exits = new Map<number, Link[]>();
    of.forEach((component, category) => {
      // A family may give an edge that is also stated. That is no longer path, and the stated one comes first.
      const parents = new Set([category]);
      for (const link of order.linksOf(category)) {
        if (repeated.has(link) || parents.has(link.to)) continue;
        parents.add(link.to);
        if (of[link.to] !== component) entry(exits, component, () => []).push(link);
        else {
          entry(this.leaving, category, () => new Set()).add(link);
          entry(this.entering, link.to, () => new Set()).add(link);
        }
      }
    });
    for (const [component, links] of exits) {
      if (links.length > 1) this.exits.set(component, new ParallelEdges(order, links, ({ to }: Link) => to, "below"));
    }
  }

  implies(link: Link): boolean {
    const { from, to } = link;
    const { components, leaving, entering } = this;
    if (components[from] !== components[to]) return this.exits.get(components[from])?.witness(link) !== undefined;
    if (from === to || leaving.get(from)?.size === 1 || entering.get(to)?.size === 1) return false;
    const others = function* (category: number): Iterable<[Link, number]> {
      for (const other of leaving.get(category) ?? []) if (other !== link) yield [other, other.to];
    };
    return this.search.way(from, to, others) !== undefined;
  }

  drop(link: Link): void {
    this.exits.get(this.components[link.from])?.drop(link);
    this.leaving.get(link.from)?.delete(link);
    this.entering.get(link.to)?.delete(link);
  }
}
