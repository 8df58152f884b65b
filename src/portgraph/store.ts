import { MultiDirectedGraph } from "graphology";
import { Edge, type Element, type Key, type Node } from "./elements.js";
import { NodeIndex } from "./node-index.js";
import { OrderedSet } from "./ordered-set.js";
import type { Attributes } from "./value.js";

export type Topology = MultiDirectedGraph<{ node: Node }, { edge: Edge }>;

/** Graphology keeps neighbours in plain objects, where a user's key such as `__proto__` is not safe as it stands. */
export function topologyKey(key: Key): string {
  return `#${key}`;
}

/** The nodes and edges with their indexes. It knows nothing of undoing. */
export class Store {
  readonly all = new NodeIndex();
  readonly edges = new OrderedSet<Edge>();
  private readonly types = new Map<string, NodeIndex>();
  private readonly tallies = new Map<string, { count: number }>();
  private graph: Topology | undefined;
  /** Graphology holds exactly the nodes and edges with ids below these. */
  private nodesHeld = 0;
  private edgesHeld = 0;

  ofType(type: string): NodeIndex {
    let index = this.types.get(type);
    if (!index) {
      index = new NodeIndex();
      this.types.set(type, index);
    }
    return index;
  }

  tally(edgeType: string): { count: number } {
    let tally = this.tallies.get(edgeType);
    if (!tally) {
      tally = { count: 0 };
      this.tallies.set(edgeType, tally);
    }
    return tally;
  }

  /** New nodes and edges enter graphology only here, so the many that are short-lived never pay for it. */
  topology(): Topology {
    this.graph ??= new MultiDirectedGraph();
    this.all.nodes.some(Store.hold, this, this.nodesHeld);
    this.edges.some(Store.hold, this, this.edgesHeld);
    return this.graph;
  }

  insert(element: Element): void {
    element.alive = true;
    if (element instanceof Edge) {
      this.edges.add(element);
      this.tally(element.type).count++;
      element.from.attach(element);
      element.to.attach(element);
      element.from.outgoing++;
      element.to.incoming++;
      if (element.id < this.edgesHeld) Store.hold(element, this);
    } else {
      this.all.add(element);
      this.ofType(element.type).add(element);
      if (element.id < this.nodesHeld) Store.hold(element, this);
    }
  }

  remove(element: Element): void {
    element.alive = false;
    if (element instanceof Edge) {
      this.edges.delete(element);
      this.tally(element.type).count--;
      element.from.detach(element);
      element.to.detach(element);
      element.from.outgoing--;
      element.to.incoming--;
      if (element.id < this.edgesHeld) this.graph?.dropEdge(topologyKey(element.key));
    } else {
      this.all.delete(element);
      this.ofType(element.type).delete(element);
      if (element.id < this.nodesHeld) this.graph?.dropNode(topologyKey(element.key));
    }
  }

  /** Ids from these on are free again, after an undo. */
  release(nodeId: number, edgeId: number): void {
    this.nodesHeld = Math.min(this.nodesHeld, nodeId);
    this.edgesHeld = Math.min(this.edgesHeld, edgeId);
  }

  relabel(element: Element, type: string, attributes: Attributes): void {
    if (!(element instanceof Edge)) {
      this.all.update(element, attributes);
      this.ofType(element.type).update(element, attributes);
    }
    element.attributes = attributes;
    if (type === element.type) return;
    if (element instanceof Edge) {
      for (const port of [element.from, element.to]) port.detach(element);
      this.tally(element.type).count--;
      this.tally(type).count++;
      element.type = type;
      for (const port of [element.from, element.to]) port.attach(element);
    } else {
      this.ofType(element.type).delete(element);
      element.type = type;
      this.ofType(type).add(element);
    }
  }

  private static hold(element: Element, store: Store): boolean {
    const key = topologyKey(element.key);
    if (element instanceof Edge) {
      const { from, to } = element;
      store.graph?.addEdgeWithKey(key, topologyKey(from.node.key), topologyKey(to.node.key), { edge: element });
      store.edgesHeld = Math.max(store.edgesHeld, element.id + 1);
    } else {
      store.graph?.addNode(key, { node: element });
      store.nodesHeld = Math.max(store.nodesHeld, element.id + 1);
    }
    return false;
  }
}
