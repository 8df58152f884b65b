// Finds where each node and edge stands in the file that a graph was read from, for messages about them.

import type { Source, Span } from "../source/source.js";
import type { Element } from "./elements.js";
import type { PortGraph } from "./port-graph.js";

type Spans = Record<"nodes" | "edges", Span[]>;

export const isTulip = ({ text }: Source): boolean => /^\s*[(;]/.test(text);

/** The graph must be as it was read. The file is searched when a place is first asked for. */
export function spansIn(source: Source, graph: PortGraph): (element: Element) => Span {
  let known: Map<Element, Span | undefined> | undefined;
  const find = (): Map<Element, Span | undefined> => {
    const { nodes, edges } = isTulip(source) ? tulipSpans(source) : jsonSpans(source);
    return new Map<Element, Span | undefined>([
      ...graph.nodes.toArray().map((node, i) => [node, nodes[i] ?? nodes[0]] as const),
      ...graph.edges.toArray().map((edge, i) => [edge, edges[i]] as const),
    ]);
  };
  return (element) => {
    known ??= find();
    return known.get(element) ?? { source, start: 0, end: 1 };
  };
}

/** A Tulip file lists all its nodes in one place. */
function tulipSpans(source: Source): Spans {
  const all = (pattern: RegExp): Span[] =>
    Array.from(source.text.matchAll(pattern), ({ 0: text, index }) => ({
      source,
      start: index,
      end: index + text.length,
    }));
  return { nodes: all(/\(nodes\s[^)]*\)/g).slice(0, 1), edges: all(/\(edge\s+\d+\s+\d+\s+\d+\s*\)/g) };
}

function jsonSpans(source: Source): Spans {
  const spans: Spans = { nodes: [], edges: [] };
  const open: { name: string; start: number }[] = [];
  let name = "";
  for (const { 0: token, index } of source.text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]/g)) {
    if (token.startsWith('"')) name = token.slice(1, -1);
    else if (token === "{" || token === "[") open.push({ name, start: index });
    else {
      const start = open.pop()?.start ?? 0;
      const list = open.at(-1)?.name;
      const isInGraph = open.length === 2 || open.at(-2)?.name === "graph";
      if (isInGraph && (list === "nodes" || list === "edges")) spans[list].push({ source, start, end: index + 1 });
      name = "";
    }
  }
  return spans;
}
