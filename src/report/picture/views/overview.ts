import { NODE_TYPES } from "../../../analysis/graph/vocabulary.js";
import type { Node } from "../../../portgraph/elements.js";
import { entry } from "../../../source/multimap.js";
import { counted, figure, listed } from "../../../source/wording.js";
import { KINDS } from "../look.js";
import { compact } from "./compact.js";
import { folded, signatures } from "./fold.js";
import { membersOf, noted, restricted, type View } from "./view.js";

/** As much as a reader can follow on one page. */
const READABLE = { nodes: 64, edges: 130 };
const QUOTAS = [16, 12, 10, 8, 6, 4, 2];
const REST = "rest";

function isReadable({ nodes, edges }: View): boolean {
  return nodes.length <= READABLE.nodes && edges.length <= READABLE.edges;
}

/** The view itself if it is small; else its compact form; else its busiest nodes. The notes say which. */
export function readable(view: View): View {
  if (isReadable(view)) return view;
  if (view.nodes.some((node) => !NODE_TYPES.has(node.type))) return excerpt(view);
  const small = compact(view);
  if (isReadable(small)) return small;
  const weights = weightsIn(view);
  const lean = restricted(small, (node) => !["A", "R"].includes(node.type) || view.pinned.has(node));
  let summary = lean;
  for (const quota of QUOTAS) {
    // Each round folds the last one's result, so only the first reads the whole graph.
    summary = busiest(summary, quota, weights);
    if (isReadable(summary)) break;
  }
  const result = noted({ ...summary, notes: view.notes, remarks: sizesOf(view, summary) }, account(view, summary));
  return isReadable(result) ? result : excerpt(result);
}

/** A category weighs what it gives: its members times its grants. Nodes near a pinned one come first. */
function weightsIn({ edges, pinned }: View): Map<Node, number> {
  const sides = new Map<Node, [inward: number, outward: number]>();
  for (const { from, to } of edges) {
    const step = pinned.has(from.node) || pinned.has(to.node) ? edges.length : 1;
    entry(sides, from.node, (): [number, number] => [1, 1])[1] += step;
    entry(sides, to.node, (): [number, number] => [1, 1])[0] += step;
  }
  return new Map([...sides].map(([node, [inward, outward]]) => [node, inward * outward]));
}

/** Keeps the heaviest of each type, and the largest groups of principals and `Pr` nodes that are alike towards those. */
function busiest(view: View, quota: number, weights: ReadonlyMap<Node, number>): View {
  const isLeaf = (node: Node): boolean => node.type === "P" || node.type === "Pr";
  const hubs = view.nodes.filter((node) => !isLeaf(node));
  const minor = beyond(hubs, quota, (node) => (view.folded.has(node) ? -1 : (weights.get(node) ?? 0)));
  const core = folded(view, (node) => (minor.has(node) ? REST : undefined));
  const signature = signatures(core, (far, edge) => !core.folded.has(far) && edge.get("partial") !== true);
  const grouped = folded(core, (node) => (isLeaf(node) ? signature(node) : undefined));
  const exact = new Set(grouped.edges.flatMap((edge) => (edge.get("partial") ? [] : [edge.from.node, edge.to.node])));
  const size = (node: Node): number => (exact.has(node) ? membersOf(grouped, node).length : -1);
  const rare = beyond(grouped.nodes.filter(isLeaf), quota, size);
  return folded(grouped, (node) => (rare.has(node) ? REST : undefined));
}

/** The nodes that are not among the `quota` heaviest of their type, and those that weigh less than nothing. */
function beyond(nodes: readonly Node[], quota: number, weight: (node: Node) => number): Set<Node> {
  const seen = new Map<string, number>();
  const ranked = nodes.map((node) => ({ node, weight: weight(node) })).sort((a, b) => b.weight - a.weight);
  const rest = new Set<Node>();
  for (const { node, weight } of ranked) {
    const place = seen.get(node.type) ?? 0;
    seen.set(node.type, place + 1);
    if (place >= quota || weight < 0) rest.add(node);
  }
  return rest;
}

/** What folding hides of each category that is still drawn. */
function sizesOf(whole: View, summary: View): Map<Node, string> {
  const categories = summary.nodes.filter((node) => node.type === "C" && !summary.folded.has(node));
  const sizes = new Map(categories.map((node) => [node, { PC: 0, CPr: 0 }]));
  for (const edge of whole.edges) {
    const size = sizes.get(edge.from.node) ?? sizes.get(edge.to.node);
    if (size && (edge.type === "PC" || edge.type === "CPr") && edge.get("aux") !== true)
      size[edge.type] += membersOf(whole, edge).length;
  }
  return new Map([...sizes].map(([node, { PC, CPr }]) => [node, `${figure(PC)} assigned, ${counted(CPr, "grant")}`]));
}

function account(whole: View, summary: View): string {
  const parts = [...KINDS].flatMap(([type, { one, many }]) => {
    const total = whole.nodes.reduce((sum, node) => sum + (node.type === type ? membersOf(whole, node).length : 0), 0);
    const shown = summary.nodes.filter((node) => node.type === type);
    if (shown.length === total || type === "A" || type === "R") return [];
    return [`${counted(total, one, many)} into ${counted(shown.length, "node")}`];
  });
  const folds = listed(["actions and resources into the hexagons", ...parts], KINDS.size);
  return `This overview keeps the busiest nodes apart, and folds ${folds}.`;
}

/** For a graph that cannot be folded: what lies nearest to the pinned nodes, or to the first. */
function excerpt(view: View): View {
  const neighbours = new Map<Node, Node[]>();
  for (const { from, to } of view.edges) {
    entry(neighbours, from.node, () => []).push(to.node);
    entry(neighbours, to.node, () => []).push(from.node);
  }
  const kept = nearest([...view.pinned], view.nodes, (node) => neighbours.get(node) ?? [], READABLE.nodes);
  const part = restricted(view, (node) => kept.has(node));
  const edges = part.edges.slice(0, READABLE.edges);
  const nodeCount = `${figure(kept.size)} of ${counted(view.nodes.length, "node")}`;
  return noted(
    { ...part, edges },
    `Only ${nodeCount} and ${figure(edges.length)} of ${counted(view.edges.length, "edge")} are drawn.`,
  );
}

/** Up to `most` nodes: the seeds, then outwards from them, and then from each spare node in turn. */
export function nearest(
  seeds: readonly Node[],
  spare: Iterable<Node>,
  next: (node: Node) => Iterable<Node>,
  most: number,
): Set<Node> {
  const kept = new Set(seeds.slice(0, most));
  const queue = [...kept];
  const spares = spare[Symbol.iterator]();
  for (let i = 0; kept.size < most; ) {
    const node = queue[i];
    const start = node ? undefined : spares.next();
    if (start?.done) break;
    if (node) i++;
    for (const other of node ? next(node) : [start?.value as Node]) {
      if (kept.size === most) break;
      if (!kept.has(other)) queue.push(other);
      kept.add(other);
    }
  }
  return kept;
}
