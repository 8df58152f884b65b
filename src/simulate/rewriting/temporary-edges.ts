// The auxiliary edges that tell the rules about one event. They are removed when its run ends.

import type { TemporaryType } from "../../analysis/graph/vocabulary.js";
import type { Edge, Node } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import type { Value } from "../../portgraph/value.js";

export class TemporaryEdges {
  private edges: Edge[] = [];

  constructor(private readonly graph: PortGraph) {}

  draw(type: TemporaryType | "EG", from: Node, to: Node, attributes: Map<string, Value>): Edge {
    const edge = this.graph.addEdge(type, from, to, attributes.set("aux", true));
    this.edges.push(edge);
    return edge;
  }

  /** Takes the edges of a type out of the graph, and returns those that no rule had used up. */
  lift(type: TemporaryType): Edge[] {
    const lifted = this.edges.filter((edge) => edge.type === type && edge.alive);
    for (const edge of lifted) this.graph.remove(edge);
    return lifted;
  }

  clear(): void {
    if (this.edges.length === 0) return;
    for (const edge of this.edges) this.graph.remove(edge);
    this.edges = [];
  }
}
