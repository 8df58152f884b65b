import fc from "fast-check";
import { Region } from "../../src/portgraph/elements.js";

const TYPES = ["X", "Y", "__proto__"];
const NAMES = ["n", "ent", "__proto__", "type", "aux"];
const VALUES = [1, "1", "a", true, undefined, "constructor"];
const PORTS = ["Main", "In", "__proto__"];

/** Any list of these is a valid series of changes to any graph. */
export const edits = (most = 40) =>
  fc.array(fc.tuple(fc.nat(11), fc.nat(999), fc.nat(999), fc.nat(999)), { maxLength: most, size: "max" });

export function applyEdits(graph, list) {
  for (const [kind, a, b, c] of list) {
    const pick = (items, i) => items[i % items.length];
    const [nodes, edges] = [graph.nodes.toArray(), graph.edges.toArray()];
    const node = pick(nodes, a);
    if (kind <= 1 || !node) graph.addNode(pick(TYPES, a), new Map([["n", b % 3]]));
    else if (kind <= 4) {
      const [from, to] = [graph.port(node, pick(PORTS, c)), graph.port(pick(nodes, b), pick(PORTS, c >> 2))];
      for (let i = 0; i < (c % 7 === 0 ? 70 : 1); i++) graph.addEdge(pick(TYPES, c >> 4), from, to);
    } else if (kind === 5) graph.remove(node);
    else if (kind === 6) graph.remove(pick(edges, a) ?? node);
    else if (kind === 7) graph.set(node, pick(NAMES, b), pick(VALUES, c));
    else if (kind === 8) graph.set(pick(edges, a) ?? node, pick(NAMES, b), pick(VALUES, c));
    else if (kind === 9) graph.set(graph.port(node, pick(PORTS, b)), "n", pick(VALUES, c));
    else if (kind === 10) graph.place(pick(["position", "banned"], b), node, c % 2 === 0);
    else graph.locate(pick(["position", "banned"], b), new Region(c % 2 === 0, Region.of([node]).listed));
  }
}
