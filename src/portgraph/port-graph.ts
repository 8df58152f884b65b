// The graph that rules rewrite. Every change to it goes through this class.

import { checkMemory } from "../source/memory.js";
import { ChangeFeed } from "./change-feed.js";
import { type Cause, Edge, type Element, type Key, MAIN, Node, Port, Region, type RegionName } from "./elements.js";
import { GraphIndexes } from "./graph-indexes.js";
import type { NodeIndex } from "./node-index.js";
import type { ReadonlyOrderedSet } from "./ordered-set.js";
import { type Mark, UndoLog } from "./undo-log.js";
import { type Attributes, NO_ATTRIBUTES, sameValue, type Value, withAttribute } from "./value.js";

/** Hears of every change as it is made, and of none that is undone. */
export interface Journal {
  added(element: Element): void;
  removed(element: Element): void;
  portAdded(port: Port): void;
  set(owner: Element | Port, attribute: string, value: Value | undefined): void;
  located(name: RegionName, region: Region): void;
  placed(name: RegionName, node: Node, inside: boolean): void;
}

const ONLY_MAIN = [MAIN];
const LARGEST_ID = 2 ** 52;

/** A port graph with a position and a banned set, whose changes can be undone and followed. */
export class PortGraph {
  /** Stamped on whatever changes from now on. */
  cause: Cause | undefined = undefined;
  journal: Journal | undefined = undefined;
  private readonly regions = { position: new Region(true), banned: new Region(false) };
  private readonly indexes = new GraphIndexes();
  private readonly log = new UndoLog();
  private readonly feeds: ChangeFeed[] = [];
  private nextNode = 0;
  private nextEdge = 0;

  get nodes(): ReadonlyOrderedSet<Node> {
    return this.indexes.all.nodes;
  }

  get edges(): ReadonlyOrderedSet<Edge> {
    return this.indexes.edges;
  }

  get position(): Region {
    return this.regions.position;
  }

  get banned(): Region {
    return this.regions.banned;
  }

  /** The nodes of a type, or of every type. Keep the result: it stays current. */
  index(type: string | undefined): NodeIndex {
    return type === undefined ? this.indexes.all : this.indexes.ofType(type);
  }

  /** How many edges have a type. Keep the result: it stays current. */
  tally(edgeType: string): { readonly count: number } {
    return this.indexes.tally(edgeType);
  }

  /** The nodes of a type whose attribute has this value. */
  find(type: string, attribute: string, value: Value): Node[] {
    const candidates = this.index(type).by([attribute]).candidates(value).toArray();
    return candidates.filter((node) => sameValue(node.get(attribute) as Value, value));
  }

  nodesIn({ inverted, listed }: Region): Node[] {
    return inverted ? this.nodes.toArray().filter((node) => !listed.has(node)) : listed.toArray();
  }

  node(key: Key): Node | undefined {
    return this.indexes.node(key);
  }

  edge(key: Key): Edge | undefined {
    return this.indexes.edge(key);
  }

  /** Holds every edge of the type between two ports, and perhaps others. It never scans a hub. */
  candidatesBetween(a: Port, b: Port, type: string | undefined): ReadonlyOrderedSet<Edge> {
    const ofA = a.candidates(type);
    if (ofA.size <= 1) return ofA;
    const ofB = b.candidates(type);
    if (Math.min(ofA.size, ofB.size) <= 64) return ofA.size <= ofB.size ? ofA : ofB;
    return a.arity <= b.arity ? a.edgesTo(b) : b.edgesTo(a);
  }

  /** The edges between two ports, in either direction. */
  edgesBetween(a: Port, b: Port, type?: string): Edge[] {
    const joins = ({ from, to }: Edge): boolean => (from === a && to === b) || (from === b && to === a);
    const candidates = this.candidatesBetween(a, b, type).toArray();
    return candidates.filter((edge) => joins(edge) && (type === undefined || edge.type === type));
  }

  /** The graph keeps `attributes` as it is: share it freely, and never change it. A `key` must be new. */
  addNode(type: string, attributes = NO_ATTRIBUTES, ports: readonly string[] = ONLY_MAIN, key?: Key): Node {
    const id = idFor(key, this.nextNode);
    const node = new Node(id, key ?? id, type, attributes);
    for (const name of ports) node.ports.push(new Port(node, name));
    this.insert(node);
    this.nextNode = id + 1;
    return node;
  }

  /** A node's port, which is added if the node lacks it. */
  port(node: Node, name: string = MAIN): Port {
    const known = node.port(name);
    if (known) return known;
    const port = new Port(node, name);
    node.ports.push(port);
    this.log.add(() => node.ports.pop());
    this.journal?.portAdded(port);
    return port;
  }

  /** A node stands for its `Main` port. */
  addEdge(type: string, from: Node | Port, to: Node | Port, attributes = NO_ATTRIBUTES, key?: Key): Edge {
    const source = from instanceof Port ? from : this.port(from);
    const target = to instanceof Port ? to : this.port(to);
    if (!source.node.alive || !target.node.alive) throw new Error("an edge needs both its nodes in the graph");
    const id = idFor(key, this.nextEdge);
    const edge = new Edge(id, key ?? id, type, attributes, source, target);
    this.insert(edge);
    this.nextEdge = id + 1;
    return edge;
  }

  /** Removes an edge, or a node with its edges. Does nothing to one that is gone. */
  remove(element: Element): void {
    if (!element.alive) return;
    if (element instanceof Node) {
      for (const port of element.ports) while (port.arity > 0) this.remove(port.edges.first() as Edge);
      this.place("position", element, this.position.inverted);
      this.place("banned", element, false);
    }
    const { cause } = element;
    this.setAlive(element, false, this.cause);
    if (this.log.isOpen) this.log.add(() => this.setAlive(element, true, cause));
    this.journal?.removed(element);
  }

  /** `undefined` removes the attribute. A `type` is always text, and a port's `name` is fixed. */
  set(owner: Element | Port, attribute: string, value: Value | undefined): void {
    if (owner.get(attribute) === value) return;
    const { attributes } = owner;
    if (owner instanceof Port) {
      if (attribute === "name") throw new Error("a port cannot be renamed");
      owner.attributes = withAttribute(attributes, attribute, value);
      this.log.add(() => {
        owner.attributes = attributes;
      });
    } else {
      if (!owner.alive) throw new Error("what was removed cannot be changed");
      const { type, cause } = owner;
      if (attribute === "type") this.relabel(owner, String(value ?? ""), attributes, this.cause);
      else this.relabel(owner, type, withAttribute(attributes, attribute, value), this.cause);
      if (this.log.isOpen) this.log.add(() => this.relabel(owner, type, attributes, cause));
    }
    this.journal?.set(owner, attribute, value);
  }

  /** Replaces the position or the banned set. The graph takes `region` over. */
  locate(name: RegionName, region: Region): void {
    const before = this.regions[name];
    // The banned set is always listed, so that a new node is never born banned.
    this.regions[name] = name === "banned" && region.inverted ? Region.of(this.nodesIn(region)) : region;
    this.log.add(() => {
      this.regions[name] = before;
    });
    this.journal?.located(name, this.regions[name]);
  }

  /** Moves one node into or out of the position or the banned set. */
  place(name: RegionName, node: Node, inside: boolean): void {
    const region = name === "position" ? this.regions.position : this.regions.banned;
    if (region.has(node) === inside) return;
    region.put(node, inside);
    this.log.add(() => region.put(node, !inside));
    this.journal?.placed(name, node, inside);
  }

  mark(): Mark {
    return this.log.mark();
  }

  /** Keeps the changes since `mark`, unless an outer mark is rolled back. */
  commit(mark: Mark): void {
    this.log.commit(mark);
  }

  /** Restores the graph exactly, with its order and its next ids. */
  rollback(mark: Mark): void {
    this.log.rollback(mark);
  }

  /** For state outside the graph that must be undone with it. */
  onRollback(undo: () => void): void {
    this.log.add(undo);
  }

  /** Follows the nodes and edges that are `wanted`, from now on. */
  follow(wanted: (element: Element, type: string) => boolean = () => true): ChangeFeed {
    const feed = new ChangeFeed(wanted);
    this.feeds.push(feed);
    return feed;
  }

  private insert(element: Element): void {
    checkMemory("the graph");
    this.setAlive(element, true, this.cause);
    if (this.log.isOpen) {
      const { nextNode, nextEdge } = this;
      this.log.add(() => {
        this.setAlive(element, false, undefined);
        this.nextNode = nextNode;
        this.nextEdge = nextEdge;
      });
    }
    this.journal?.added(element);
  }

  private setAlive(element: Element, alive: boolean, cause: Cause | undefined): void {
    for (const feed of this.feeds) feed.notice(element, alive, element.type, element.attributes);
    element.cause = cause;
    if (alive) this.indexes.insert(element);
    else this.indexes.remove(element);
  }

  private relabel(element: Element, type: string, attributes: Attributes, cause: Cause | undefined): void {
    for (const feed of this.feeds) feed.notice(element, true, type, attributes);
    element.cause = cause;
    this.indexes.relabel(element, type, attributes);
  }
}

/** Ids skip past any key that is a number, since an id is the key of whatever is given none. */
function idFor(key: Key | undefined, next: number): number {
  if (key === undefined) return next;
  const number = Number(key);
  return Number.isInteger(number) && number > next && number < LARGEST_ID ? number : next;
}
