// What each edge of a policy graph says of the state, such as an assignment or a grant, for `FlowBack`.

import type { Origin } from "../../compile/policy.js";
import type { Edge, Node } from "../../portgraph/elements.js";
import type { Attributes } from "../../portgraph/value.js";
import { ORDERS } from "../state/policy-state.js";
import type { PolicyGraph } from "./policy-graph.js";
import { endsOf } from "./typing.js";
import { AUTH, grantKindOf } from "./vocabulary.js";

/**
 * Something that an edge says, or said. Reading it looks in the graph whether any edge still says it, and gives the
 * step that makes the state agree. All facts are read before any step is taken, since steps change the graph too.
 */
export type Fact = () => (origin: Origin) => void;

/** What an edge with this type and these attributes says of the entities that its nodes now stand for. */
export function factOf(view: PolicyGraph, edge: Edge, type: string, attributes: Attributes): Fact | undefined {
  if (attributes.get("aux") === true) return undefined;
  const [first, second] = endsOf(edge, type);
  const from = view.ids.get(first);
  if (from === undefined) return undefined;
  if (type === "CPr") return grantFact(view, from, second, attributes);
  const to = view.ids.get(second);
  if (to === undefined) return undefined;
  if (type === "PC") return assignmentFact(view, from, to);
  if (type === "CC") return inclusionFact(view, from, to);
  if (type === "CO") return obligedFact(view, from, to);
  return type === "AA" || type === "RR" ? groupFact(view, type, from, to) : undefined;
}

function statedBetween(view: PolicyGraph, type: string, a: Node | undefined, b: Node | undefined): Edge[] {
  return a?.alive && b?.alive ? view.stated(type, a, b) : [];
}

function assignmentFact(view: PolicyGraph, from: number, to: number): Fact {
  return () => {
    const [principal, category] = [view.nodes.principal.get(from), view.nodes.category.get(to)];
    const own = statedBetween(view, "PC", principal, category).some((edge) => edge.get("own") !== false);
    return (origin) => {
      if (own) view.state.assign({ from, to, origin }, "own");
      else view.state.unassign(from, to, "own");
      view.state.listener?.assignmentChanged(from, to);
    };
  };
}

function grantFact(view: PolicyGraph, category: number, request: Node, attributes: Attributes): Fact | undefined {
  const kind = grantKindOf(attributes.get("auth"));
  const [action, resource] = view.requests.get(request) ?? [];
  if (!kind || action === undefined || resource === undefined) return undefined;
  return () => {
    const holds = view
      .nodesOfRequest(action, resource)
      .flatMap((node) => statedBetween(view, "CPr", view.nodes.category.get(category), node))
      .some((edge) => edge.get("auth") === AUTH[kind]);
    return (origin) => {
      if (holds) view.state.grant({ kind, category, action, resource, origin, item: -1 });
      else view.state.revoke(kind, category, action, resource);
    };
  };
}

function inclusionFact(view: PolicyGraph, from: number, to: number): Fact {
  return () => {
    const { graph, state, nodes } = view;
    const [narrower, broader] = [nodes.category.get(from), nodes.category.get(to)];
    const edges =
      narrower?.alive && broader?.alive
        ? graph.edgesBetween(graph.port(narrower, "Out"), graph.port(broader, "In"), "CC")
        : [];
    const says = (order: string): boolean => edges.some((edge) => edge.get(order) === true && edge.get("aux") !== true);
    const orders = { auth: says("auth"), obl: says("obl") };
    return (origin) => {
      for (const order of ORDERS) state.setInclusion(order, { from, to, origin }, orders[order]);
    };
  };
}

function groupFact(view: PolicyGraph, type: "AA" | "RR", from: number, to: number): Fact {
  const kind = type === "AA" ? "action" : "resource";
  return () => {
    const child = view.nodes[kind].get(from);
    const holds = statedBetween(view, type, child, view.nodes[kind].get(to)).some((edge) => edge.from.node === child);
    return (origin) => view.state.setGroup(kind, { from, to, origin }, holds);
  };
}

function obligedFact(view: PolicyGraph, category: number, obligation: number): Fact {
  return () => {
    const edges = statedBetween(view, "CO", view.nodes.category.get(category), view.obligations[obligation]);
    const bases = new Set(edges.map((edge) => (edge.get("family") === true ? "family" : "named")));
    return (origin) => {
      const { state } = view;
      const link = { from: obligation, to: category, origin };
      state.setObliged("named", link, bases.has("named"));
      if (bases.has("family") || bases.size === 0) state.setObliged("family", link, bases.size > 0);
      state.disturb();
    };
  };
}
