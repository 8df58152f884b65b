// Holds a port graph's nodes and edges by type and by key. `PortGraph` adds undoing.

import { Edge, type Element, type Key, type Node, type Port } from "./elements.js";
import { NodeIndex } from "./node-index.js";
import { OrderedSet } from "./ordered-set.js";
import type { Attributes } from "./value.js";

const byId = (a: Element, b: Element): number => a.id - b.id;

function byKey<Kind extends Element>(elements: Iterable<Kind>): Map<string, Kind> {
  return new Map(Array.from(elements, (element) => [String(element.key), element]));
}

export class GraphIndexes {
  private readonly types = new Map<string, NodeIndex>();
  private readonly tallies = new Map<string, { count: number }>();
  /** These four are made when first asked for, since the duty rules need none of them. */
  private allNodes: NodeIndex | undefined = undefined;
  private allEdges: OrderedSet<Edge> | undefined = undefined;
  private nodeKeys: Map<string, Node> | undefined = undefined;
  private edgeKeys: Map<string, Edge> | undefined = undefined;

  get all(): NodeIndex {
    if (!this.allNodes) {
      const nodes = [...this.types.values()].flatMap((index) => index.nodes.toArray());
      this.allNodes = new NodeIndex();
      for (const node of nodes.sort(byId)) this.allNodes.add(node);
    }
    return this.allNodes;
  }

  get edges(): OrderedSet<Edge> {
    const leaving = (port: Port): Edge[] => port.edges.toArray().filter(({ from }) => from === port);
    this.allEdges ??= OrderedSet.of(
      this.all.nodes
        .toArray()
        .flatMap(({ ports }) => ports.flatMap(leaving))
        .sort(byId),
    );
    return this.allEdges;
  }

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

  node(key: Key): Node | undefined {
    this.nodeKeys ??= byKey(this.all.nodes);
    return this.nodeKeys.get(String(key));
  }

  edge(key: Key): Edge | undefined {
    this.edgeKeys ??= byKey(this.edges);
    return this.edgeKeys.get(String(key));
  }

  insert(element: Element): void {
    element.alive = true;
    if (element instanceof Edge) {
      this.allEdges?.add(element);
      this.tally(element.type).count++;
      element.from.attach(element);
      element.to.attach(element);
      element.from.outgoing++;
      element.to.incoming++;
      this.edgeKeys?.set(String(element.key), element);
    } else {
      this.allNodes?.add(element);
      this.ofType(element.type).add(element);
      this.nodeKeys?.set(String(element.key), element);
    }
  }

  remove(element: Element): void {
    element.alive = false;
    if (element instanceof Edge) {
      this.allEdges?.delete(element);
      this.tally(element.type).count--;
      element.from.detach(element);
      element.to.detach(element);
      element.from.outgoing--;
      element.to.incoming--;
      this.edgeKeys?.delete(String(element.key));
    } else {
      this.allNodes?.delete(element);
      this.ofType(element.type).delete(element);
      this.nodeKeys?.delete(String(element.key));
    }
  }

  relabel(element: Element, type: string, attributes: Attributes): void {
    if (!(element instanceof Edge)) {
      this.allNodes?.update(element, attributes);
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
}
