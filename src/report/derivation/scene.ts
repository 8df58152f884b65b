// Chooses the part of the graph to show for each step of a derivation.

import { HISTORY_TYPES } from "../../analysis/graph/vocabulary.js";
import type { ChangeFeed } from "../../portgraph/change-feed.js";
import type { Edge, Key, Node } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import type { Change, Step } from "../../rewrite/trace/format.js";
import { tonesOf } from "../picture/marks.js";
import type { Mark, Picture, PictureEdge, PictureNode, Tone } from "../picture/picture.js";
import { pictureEdge, pictureNode } from "../picture/picture-of.js";
import { wrapped } from "../picture/text.js";
import { nearest } from "../picture/views/excerpt.js";

/** A step's part of the graph, just before it and just after. */
export interface Scene {
  readonly before: Picture;
  readonly after: Picture;
}

/** A graph this small is shown whole. Of a larger one, a scene shows what the step touches, and a little around it. */
const WHOLE = 14;
const AROUND = 8;
const MOST_NODES = 20;
const MOST_EDGES = 80;
/** Above this many nodes and edges, nodes keep the colours that they had at the start. */
const RECOLOURED = 500;

/** Makes the two pictures of each step, as a trace is replayed. */
export class SceneBuilder {
  private tone: ((node: Node) => Tone) | undefined;
  private shown: Node[] = [];
  private first: Picture = { nodes: [], edges: [], notes: [] };
  /** The changes that can move a node to another part of the policy. */
  private readonly feed: ChangeFeed;

  constructor(private readonly graph: PortGraph) {
    this.feed = graph.follow((_, type) => type === "DP" || !HISTORY_TYPES.has(type));
  }

  before(step: Step): void {
    const { graph } = this;
    const touched = [...new Set([...matchOf(step).keys(), ...touchedBy(step, graph)])].flatMap(
      (key) => graph.node(key) ?? [],
    );
    // A step that touches nothing, such as a result, keeps the last step's part in view.
    const seeds = touched.length > 0 ? touched : this.shown.filter((node) => node.alive);
    const most = graph.nodes.size <= WHOLE ? WHOLE : Math.min(MOST_NODES, Math.max(AROUND, seeds.length));
    const spare = graph.nodes.size <= WHOLE || seeds.length === 0 ? graph.nodes : [];
    this.shown = [...nearest(seeds, spare, neighbours, most)].sort((a, b) => a.id - b.id);
    this.first = this.take(step);
  }

  after(step: Step): Scene {
    const { graph } = this;
    const added = step.changes.flatMap((change) => (change.op === "addNode" ? (graph.node(change.node.id) ?? []) : []));
    this.shown = [...new Set([...this.shown.filter((node) => node.alive), ...added.slice(0, MOST_NODES)])];
    const nodes = matchOf(step);
    const edges = new Set(step.kind === "rule" ? step.match.edges : []);
    const newEdges = new Set(step.changes.flatMap((change) => (change.op === "addEdge" ? change.edge.id : [])));
    const marked = (picture: Picture, change: Mark, isNode: Test, isEdge: Test): Picture => ({
      nodes: picture.nodes.map((node) =>
        mark(
          mark(node, "matched", (key) => nodes.has(key)),
          change,
          isNode,
        ),
      ),
      edges: picture.edges.map((edge) =>
        mark(
          mark(edge, "matched", (key) => edges.has(key)),
          change,
          isEdge,
        ),
      ),
      notes: [],
    });
    return {
      before: marked(
        this.first,
        "removed",
        (key) => !graph.node(key),
        (key) => !graph.edge(key),
      ),
      after: marked(
        this.take(step),
        "added",
        (key) => added.some((node) => node.key === key),
        (key) => newEdges.has(key),
      ),
    };
  }

  private take(step: Step): Picture {
    const { graph, shown } = this;
    const isSmall = graph.edges.size + graph.nodes.size <= RECOLOURED;
    if (!this.tone || (isSmall && this.feed.take().length > 0)) this.tone = tonesOf(graph);
    const { tone } = this;
    const names = matchOf(step);
    const nodes = shown.map((node): PictureNode => {
      const drawn = pictureNode(node, tone(node));
      const marks = (["position", "banned"] as const).filter((region) => graph[region].has(node));
      const name = names.get(node.key);
      return {
        ...drawn,
        marks: [...(drawn.marks ?? []), ...marks],
        detail: [...(name === undefined ? [] : wrapped(`as ${name}`, 1)), ...drawn.detail],
      };
    });
    return { nodes, edges: edgesAmong(graph, shown).map((edge) => pictureEdge(edge)), notes: [] };
  }
}

type Test = (key: Key) => boolean;

function mark<Part extends PictureNode | PictureEdge>(part: Part, added: Mark, applies: Test): Part {
  return part.members.some(applies) ? { ...part, marks: [...(part.marks ?? []), added] } : part;
}

/** The name that the rule has for each node of its match. */
function matchOf(step: Step): Map<Key, string> {
  return new Map(step.kind === "rule" ? Object.entries(step.match.nodes).map(([name, key]) => [key, name]) : []);
}

function touchedBy({ changes }: Step, graph: PortGraph): Key[] {
  const keys = (change: Change): readonly Key[] => {
    if (change.op === "addNode") return [];
    if (change.op === "addEdge") return [change.edge.from.node, change.edge.to.node];
    if (change.op === "locate") return change.nodes.slice(0, AROUND);
    if ("node" in change) return [change.node];
    const edge = graph.edge(change.edge);
    return edge ? [edge.from.node.key, edge.to.node.key] : [];
  };
  return changes.slice(0, MOST_EDGES).flatMap(keys);
}

/** Lazily, since a node may have a million. */
function* neighbours(node: Node): Iterable<Node> {
  for (const port of node.ports) for (const edge of port.edges) yield edge.opposite(port).node;
}

function edgesAmong(graph: PortGraph, nodes: readonly Node[]): Edge[] {
  const ports = nodes.flatMap((node) => node.ports.filter((port) => port.arity > 0).slice(0, MOST_NODES));
  const edges = ports.flatMap((port, i) => ports.slice(i).flatMap((other) => graph.edgesBetween(port, other)));
  return edges.sort((a, b) => a.id - b.id).slice(-MOST_EDGES);
}
