// Stacks nodes that are alike, for `--compact` and for overviews.

import { Edge, type Element, Node, Port } from "../../../portgraph/elements.js";
import { type Attributes, type Value, withAttribute } from "../../../portgraph/value.js";
import { checkMemory } from "../../../source/memory.js";
import { entry } from "../../../source/multimap.js";
import { counted } from "../../../source/wording.js";
import { kindOf } from "../look.js";
import type { Tone } from "../picture.js";
import { membersOf, noted, restricted, type View } from "./view.js";

const PICTURE = "the picture of the graph";
const LOOKS = ["viewColor", "viewMark"];
const MEANINGS = ["auth", "obl", "ge", "ev", "aux", ...LOOKS];

/** The same for edges that say the same of their ends. */
export function meaningOf(edge: Edge): string {
  let meaning = edge.type;
  for (const name of MEANINGS) meaning += ` ${edge.attributes.get(name) ?? ""}`;
  return meaning;
}

/**
 * Makes one node, with a `count`, of the nodes of a type that get the same name from `groupOf`.
 * Its edges are `partial` unless every member at one end has such an edge to every member at the other.
 */
export function folded(view: View, groupOf: (node: Node) => string | undefined): View {
  const groups = new Map<string, Node[]>();
  for (const node of view.nodes) {
    checkMemory(PICTURE);
    const name = view.pinned.has(node) ? undefined : groupOf(node);
    if (name !== undefined) entry(groups, `${node.type} ${name}`, () => []).push(node);
  }
  const members = new Map<Element, readonly Element[]>(view.folded);
  const stands = new Map<Node, Node>();
  const tones = new Map<Node, Tone>();
  for (const group of groups.values()) {
    if (group.length < 2) continue;
    const all = group.flatMap((node) => membersOf(view, node));
    const node = groupNode(all);
    members.set(node, all);
    tones.set(node, commonTone(new Set(group.map(view.tone))));
    for (const member of group) stands.set(member, node);
  }
  const result: View = { ...view, folded: members, tone: (node) => tones.get(node) ?? view.tone(node) };

  const edges: Edge[] = [];
  const bundles = new Map<string, Edge[]>();
  const end = ({ node, name }: Port): Port => {
    const owner = stands.get(node) ?? node;
    if (!owner.port(name)) owner.ports.push(new Port(owner, name));
    return owner.port(name) as Port;
  };
  for (const edge of view.edges) {
    checkMemory(PICTURE);
    const [from, to] = [stands.get(edge.from.node), stands.get(edge.to.node)];
    if (!from && !to) edges.push(edge);
    else if (from !== to) {
      const ends = `${(from ?? edge.from.node).id}.${edge.from.name} ${(to ?? edge.to.node).id}.${edge.to.name}`;
      entry(bundles, `${ends} ${meaningOf(edge)}`, () => []).push(edge);
    }
  }
  for (const bundle of bundles.values()) {
    const first = bundle[0] as Edge;
    const [from, to] = [end(first.from), end(first.to)];
    const all = bundle.flatMap((edge) => membersOf(view, edge));
    const pairs = new Set(all.map((edge) => edge.from.node.id * 2 ** 26 + edge.to.node.id));
    const isPartial = pairs.size < membersOf(result, from.node).length * membersOf(result, to.node).length;
    const attributes = withAttribute(meaningful(first.attributes), "partial", isPartial || undefined);
    const edge = new Edge(first.id, first.key, first.type, attributes, from, to);
    members.set(edge, all);
    edges.push(edge);
  }
  return { ...result, nodes: [...new Set(view.nodes.map((node) => stands.get(node) ?? node))], edges };
}

/** It takes the id of its first member, which is no longer in the view. */
function groupNode(members: readonly Node[]): Node {
  const { id, key, type } = members[0] as Node;
  const { one, many } = kindOf(type);
  const attributes = new Map<string, Value>().set("ent", counted(members.length, one, many));
  for (const name of LOOKS) {
    const value = members[0]?.get(name);
    if (value !== undefined && members.every((member) => member.get(name) === value)) attributes.set(name, value);
  }
  return new Node(id, key, type, attributes.set("count", members.length));
}

function meaningful(attributes: Attributes): Attributes {
  return new Map([...attributes].filter(([name]) => MEANINGS.includes(name)));
}

function commonTone(tones: ReadonlySet<Tone>): Tone {
  if (tones.has("both") || (tones.has("permission") && tones.has("obligation"))) return "both";
  return (["permission", "obligation", "neither"] as const).find((tone) => tones.has(tone)) ?? "plain";
}

/** Names each node by its edges, and its marks, so that nodes with the same name are alike in both. */
export function signatures(
  view: View,
  counts: (far: Node, edge: Edge) => boolean = () => true,
): (node: Node) => string {
  const codes = new Map<string, number>();
  const lists = new Map<Node, string[]>();
  for (const edge of view.edges) {
    checkMemory(PICTURE);
    const code = entry(codes, meaningOf(edge), () => codes.size);
    const [from, to] = [edge.from.node, edge.to.node];
    if (counts(to, edge)) entry(lists, from, () => []).push(`${code}>${to.id}`);
    if (counts(from, edge)) entry(lists, to, () => []).push(`${code}<${from.id}`);
  }
  return (node) => [...LOOKS.map((name) => node.get(name)), ...[...new Set(lists.get(node))].sort()].join();
}

/**
 * Loses no grant: a `Pr` node names its action and its resource, so those nodes go unless they show a grouping.
 * Then principals, and `Pr` nodes, that have the same edges become one.
 */
export function compact(view: View): View {
  const grouped = new Set(
    view.edges.flatMap(({ type, from, to }) => (type === "AA" || type === "RR" ? [from.node, to.node] : [])),
  );
  const lean = restricted(
    view,
    (node) => !["A", "R"].includes(node.type) || grouped.has(node) || view.pinned.has(node),
  );
  const signature = signatures(lean);
  const result = folded(lean, (node) => (node.type === "P" || node.type === "Pr" ? signature(node) : undefined));
  if (result.nodes.length === view.nodes.length) return view;
  return noted(
    result,
    "Actions and resources are folded into the hexagons, and nodes with the same edges are stacked.",
  );
}
