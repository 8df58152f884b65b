// Makes a large view small enough to read.

import { along } from "../../../analysis/graph/typing.js";
import { NODE_TYPES } from "../../../analysis/graph/vocabulary.js";
import type { Node } from "../../../portgraph/elements.js";
import { entry } from "../../../source/multimap.js";
import { counted, figure, listed } from "../../../source/wording.js";
import { KINDS } from "../look.js";
import { excerpt } from "./excerpt.js";
import { compact, folded, signatures } from "./fold.js";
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
  if (view.nodes.some((node) => !NODE_TYPES.has(node.type))) return excerpt(view, READABLE);
  const small = compact(view);
  if (isReadable(small)) return small;
  const weights = weightsIn(view);
  // Groups of actions and resources stay only to join one that was asked about to its grants.
  const asked = new Set([...view.pinned].map(({ type }) => type));
  let summary = restricted(small, ({ type }) => !["A", "R"].includes(type) || asked.has(type));
  for (const quota of QUOTAS) {
    // Each round folds the last one's result, so only the first reads the whole graph.
    summary = busiest(summary, quota, weights);
    if (isReadable(summary)) break;
  }
  const result = noted({ ...summary, notes: view.notes, remarks: sizesOf(summary) }, account(summary));
  return isReadable(result) ? result : excerpt(result, READABLE);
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
function sizesOf(summary: View): Map<Node, string> {
  const categories = summary.nodes.filter((node) => node.type === "C" && !summary.folded.has(node));
  const size = (node: Node): string =>
    `${figure(along(node, "PC", "down").length)} assigned, ${counted(along(node, "CPr", "up").length, "grant")}`;
  return new Map(categories.map((node) => [node, size(node)]));
}

function account(summary: View): string {
  const parts = [...KINDS].flatMap(([type, { one, many }]) => {
    const shown = summary.nodes.filter((node) => node.type === type);
    const drawn = shown.reduce((sum, node) => sum + membersOf(summary, node).length, 0);
    return shown.length === drawn ? [] : [`${counted(drawn, one, many)} into ${counted(shown.length, "node")}`];
  });
  const folds = listed(["actions and resources into the hexagons", ...parts], KINDS.size);
  return `This overview keeps the busiest nodes apart, and folds ${folds}.`;
}
