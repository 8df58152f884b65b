// Bridges, wires and blackholes.

import type { Edge, Element, Node, Port } from "../portgraph/elements.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { End, Rule } from "../syntax/strategy/script.js";
import type { Budget } from "./budget.js";

/** Reconnects the edges outside a match as the rule's arrow node says. `slots` holds the new nodes too. */
export function rewire(graph: PortGraph, rule: Rule, slots: readonly Element[], budget: Budget): void {
  const matched = new Set(rule.match.edges.map(({ slot }) => slots[slot]));
  const existing = ({ slot, port }: End): Port | undefined => (slots[slot] as Node).port(port);
  const outside = (port: Port | undefined): Edge[] => port?.edges.toArray().filter((edge) => !matched.has(edge)) ?? [];
  const copy = (edge: Edge, from: Port, to: Port, attributes = edge.attributes): void => {
    budget.grew(rule.span);
    graph.addEdge(edge.type, from, to, attributes);
  };

  // Wires go one after another, so an edge that joins two of them, or a wire and a bridge, is followed through.
  for (const ends of rule.wires) {
    const [a, b] = ends.map(existing);
    const leaves = (edge: Edge): boolean => (edge.from !== a && edge.from !== b) || (edge.to !== a && edge.to !== b);
    const [atA, atB] = [outside(a), outside(b)];
    const fromB = atB.filter(leaves);
    for (const one of atA.filter(leaves)) {
      for (const other of fromB) {
        const [near, far] = [one.opposite(a as Port), other.opposite(b as Port)];
        const attributes =
          other.attributes.size > 0 ? new Map([...other.attributes, ...one.attributes]) : one.attributes;
        if (one.to === a) copy(one, near, far, attributes);
        else copy(one, far, near, attributes);
      }
    }
    for (const edge of atA.concat(atB)) graph.remove(edge);
  }

  // Bridges and blackholes act at once, so two bridges can swap their ports' edges.
  const targets = new Map<Port | undefined, readonly Port[]>();
  const wired = new Set(rule.wires.flat().map(existing));
  for (const { slot, port } of rule.blackholes) {
    const ports = port === undefined ? (slots[slot] as Node).ports : [existing({ slot, port })];
    for (const hole of ports) if (!wired.has(hole)) targets.set(hole, []);
  }
  for (const { from, to } of rule.bridges) {
    targets.set(
      existing(from),
      to.map(({ slot, port }) => graph.port(slots[slot] as Node, port)),
    );
  }
  for (const edge of new Set([...targets.keys()].flatMap(outside))) {
    let stays = false;
    for (const from of targets.get(edge.from) ?? [edge.from]) {
      for (const to of targets.get(edge.to) ?? [edge.to]) {
        if (from === edge.from && to === edge.to) stays = true;
        else copy(edge, from, to);
      }
    }
    if (!stays) graph.remove(edge);
  }
}
