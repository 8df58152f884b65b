// The parts of a port graph: nodes, ports, edges, and sets of nodes.

import type { Span } from "../source/source.js";
import { NOTHING, OrderedSet, type ReadonlyOrderedSet } from "./ordered-set.js";
import { type Attributes, NO_ATTRIBUTES, type Value } from "./value.js";

/** What a node or an edge is called in files. */
export type Key = string | number;

/** The rule, or whatever else, that made a change. */
export interface Cause {
  readonly name: string;
  readonly span?: Span;
}

export const MAIN = "Main";

/** Up to this many edges, scanning a port is cheaper than keeping its edges by type. */
const FEW_EDGES = 8;

// Read these freely, but change them only through their `PortGraph`.

export class Node {
  readonly ports: Port[] = [];
  /** False once it is removed. It then keeps its type and attributes. */
  alive = false;
  /** What last added, changed or removed it. */
  cause: Cause | undefined = undefined;

  constructor(
    /** Rises in the order of creation, which is the order of every listing. */
    readonly id: number,
    readonly key: Key,
    public type: string,
    /** All but `type`. */
    public attributes: Attributes,
  ) {}

  get(name: string): Value | undefined {
    return name === "type" ? this.type : this.attributes.get(name);
  }

  port(name: string): Port | undefined {
    const { ports } = this;
    for (let i = 0; i < ports.length; i++) if ((ports[i] as Port).name === name) return ports[i];
    return undefined;
  }

  /** Its edges, or those of one type, at any port. */
  edges(type?: string): Edge[] {
    const found: Edge[] = [];
    for (const port of this.ports) {
      if (port.arity === 0) continue;
      for (const edge of port.candidates(type).toArray()) {
        const seenAtOtherEnd = edge.from !== port && edge.from.node === this;
        if (!seenAtOtherEnd && (type === undefined || edge.type === type)) found.push(edge);
      }
    }
    return found;
  }

  /** The far end of each of its edges of a type. */
  neighbours(type?: string): Node[] {
    return this.edges(type).map((edge) => (edge.from.node === this ? edge.to.node : edge.from.node));
  }
}

export class Port {
  /** All but `name`. */
  attributes: Attributes = NO_ATTRIBUTES;
  /** How many edges start here, and how many end here. */
  outgoing = 0;
  incoming = 0;
  private all: OrderedSet<Edge> | undefined = undefined;
  private byType: Map<string, OrderedSet<Edge>> | undefined = undefined;
  private byFarPort: Map<Port, OrderedSet<Edge>> | undefined = undefined;

  constructor(
    readonly node: Node,
    readonly name: string,
  ) {}

  get(name: string): Value | undefined {
    return name === "name" ? this.name : this.attributes.get(name);
  }

  get edges(): ReadonlyOrderedSet<Edge> {
    return this.all ?? NOTHING;
  }

  get arity(): number {
    return this.all === undefined ? 0 : this.all.size;
  }

  /** Holds every edge of the type, and at most a few others. */
  candidates(type: string | undefined): ReadonlyOrderedSet<Edge> {
    if (type === undefined || this.arity <= FEW_EDGES) return this.edges;
    if (!this.byType) {
      this.byType = new Map();
      for (const edge of this.edges) file(this.byType, edge.type, edge);
    }
    return this.byType.get(type) ?? NOTHING;
  }

  /** Its edges to one port. The first call builds an index, so ask only a port that has many edges. */
  edgesTo(far: Port): ReadonlyOrderedSet<Edge> {
    if (!this.byFarPort) {
      this.byFarPort = new Map();
      for (const edge of this.edges) file(this.byFarPort, edge.opposite(this), edge);
    }
    return this.byFarPort.get(far) ?? NOTHING;
  }

  /** @internal */
  attach(edge: Edge): void {
    this.all ??= new OrderedSet();
    this.all.add(edge);
    if (this.byType) file(this.byType, edge.type, edge);
    if (this.byFarPort) file(this.byFarPort, edge.opposite(this), edge);
  }

  /** @internal */
  detach(edge: Edge): void {
    this.all?.delete(edge);
    this.byType?.get(edge.type)?.delete(edge);
    const parallel = this.byFarPort?.get(edge.opposite(this));
    parallel?.delete(edge);
    if (parallel?.size === 0) this.byFarPort?.delete(edge.opposite(this));
  }
}

function file<Label>(index: Map<Label, OrderedSet<Edge>>, label: Label, edge: Edge): void {
  const known = index.get(label);
  if (known) known.add(edge);
  else index.set(label, OrderedSet.of([edge]));
}

export class Edge {
  alive = false;
  cause: Cause | undefined = undefined;

  constructor(
    readonly id: number,
    readonly key: Key,
    public type: string,
    /** All but `type`. */
    public attributes: Attributes,
    readonly from: Port,
    readonly to: Port,
  ) {}

  /** Every edge has `aux`, which is false unless it was set. */
  get(name: string): Value | undefined {
    if (name === "type") return this.type;
    return this.attributes.get(name) ?? (name === "aux" ? false : undefined);
  }

  opposite(port: Port): Port {
    return this.from === port ? this.to : this.from;
  }
}

export type Element = Node | Edge;

/** A set of nodes: those listed, or all but those listed, so that the whole graph costs nothing. */
export class Region {
  constructor(
    readonly inverted: boolean,
    readonly listed: OrderedSet<Node> = new OrderedSet(),
  ) {}

  static of(nodes: Iterable<Node>): Region {
    return new Region(false, OrderedSet.of(nodes));
  }

  get isWhole(): boolean {
    return this.inverted && this.listed.size === 0;
  }

  has(node: Node): boolean {
    return this.listed.has(node) !== this.inverted;
  }

  /** @internal */
  put(node: Node, inside: boolean): void {
    if (inside === this.inverted) this.listed.delete(node);
    else this.listed.add(node);
  }
}

/** The two regions of a located graph: where rewriting must happen, and where it must not. */
export type RegionName = "position" | "banned";
