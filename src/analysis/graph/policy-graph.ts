// A policy's state as the paper's port graph, which follows each change to the state.

import { NONE } from "../../compile/name-table.js";
import type { EntityKind, Grant, Inclusion, Link } from "../../compile/policy.js";
import type { Edge, Node } from "../../portgraph/elements.js";
import { type GraphJson, graphJson } from "../../portgraph/graph-json.js";
import { JsonField } from "../../portgraph/json-field.js";
import { PortGraph } from "../../portgraph/port-graph.js";
import { graphFrom } from "../../portgraph/read-graph.js";
import { type Attributes, attributesOf, type Value } from "../../portgraph/value.js";
import type { StateListener } from "../state/changes.js";
import type { PolicyState } from "../state/policy-state.js";
import { addRuleNodes, whenTexts } from "./rule-nodes.js";
import { endsOf } from "./typing.js";
import { AUTH, DIRECTED_PORTS, ENTITY_KIND, entityName, NODE_TYPE, nodeAttribute } from "./vocabulary.js";

const OWN = attributesOf({ own: true });
const DERIVED = attributesOf({ own: false });
const GRANTS = new Map(Object.entries(AUTH).map(([kind, auth]) => [kind, attributesOf({ auth })]));

export class PolicyGraph implements StateListener {
  readonly graph: PortGraph;
  /** True while the graph is being made to follow the state, as opposed to being rewritten. */
  mirroring = false;
  readonly nodes: Readonly<Record<EntityKind, Map<number, Node>>> = {
    principal: new Map(),
    category: new Map(),
    action: new Map(),
    resource: new Map(),
  };
  /** The entity, obligation or scheme that a node stands for. */
  readonly ids = new Map<Node, number>();
  readonly obligations: Node[] = [];
  readonly schemes: Node[] = [];
  /** The action and resource of each `Pr` node, and the nodes of each such pair: a rule may have made several. */
  readonly requests = new Map<Node, readonly [action: number, resource: number]>();
  private readonly whens: ReadonlyMap<string, readonly string[]>;
  private readonly requestNodes = new Map<string, Node[]>();

  /** `saved` is what `save` gave for an equal state. */
  constructor(
    readonly state: PolicyState,
    saved?: GraphJson,
  ) {
    this.whens = whenTexts(state.policy);
    this.graph = saved ? graphFrom(new JsonField(saved, "the saved graph")) : new PortGraph();
    this.mirror(() => (saved ? this.identifyNodes() : this.build()));
    state.listener = this;
  }

  /**
   * The graph as plain data. Rules can read things in it that the state lacks: auxiliary edges, attributes of categories
   * and edges, `Pr` nodes that nothing is granted on, and which nodes are the older.
   */
  save(): GraphJson {
    return graphJson(this.graph);
  }

  /** Runs changes to the graph that the state need not follow. */
  mirror<Result>(change: () => Result): Result {
    const { mirroring, graph } = this;
    const { cause } = graph;
    this.mirroring = true;
    graph.cause = undefined;
    try {
      return change();
    } finally {
      this.mirroring = mirroring;
      graph.cause = cause;
    }
  }

  node(kind: EntityKind, id: number): Node {
    return this.nodes[kind].get(id) ?? this.mirror(() => this.addEntity(kind, id));
  }

  /** The `Pr` node of an action on a resource. */
  request(action: number, resource: number): Node {
    const [known] = this.nodesOfRequest(action, resource);
    if (known) return known;
    const ends = [this.node("action", action), this.node("resource", resource)] as const;
    return this.mirror(() => {
      const node = this.graph.addNode("Pr", this.requestLabel(action, resource));
      this.graph.addEdge("PrA", node, ends[0]);
      this.graph.addEdge("PrR", node, ends[1]);
      this.setRequest(node, [action, resource]);
      return node;
    });
  }

  /** Names a `Pr` node after the action and the resource that a rule has given it. */
  nameRequest(node: Node): void {
    const label = this.requestLabel(...(this.requests.get(node) as readonly [number, number]));
    this.mirror(() => {
      for (const [name, value] of label) this.graph.set(node, name, value);
    });
  }

  nodesOfRequest(action: number, resource: number): readonly Node[] {
    return this.requestNodes.get(`${action} ${resource}`) ?? [];
  }

  /** `undefined` forgets the node. */
  setRequest(node: Node, request: readonly [number, number] | undefined): void {
    const old = this.requests.get(node);
    if (old)
      this.requestNodes.set(
        old.join(" "),
        this.nodesOfRequest(...old).filter((other) => other !== node),
      );
    if (!request) this.requests.delete(node);
    else {
      this.requests.set(node, request);
      this.requestNodes.set(request.join(" "), [...this.nodesOfRequest(...request), node]);
    }
  }

  /** The edges of a type that are not auxiliary, between two `Main` ports. */
  stated(type: string, a: Node, b: Node): Edge[] {
    const { graph } = this;
    return graph.edgesBetween(graph.port(a), graph.port(b), type).filter((edge) => edge.get("aux") !== true);
  }

  entityAdded(kind: EntityKind, id: number): void {
    const node = this.node(kind, id);
    if (kind === "category") return;
    const { order } = this.state.entities(kind);
    this.mirror(() => {
      if (kind === "principal") {
        for (const category of this.state.membership.standing(id).direct.keys()) this.assignmentChanged(id, category);
        return;
      }
      for (const parent of order.parentsOf(id)) this.addGroupEdge(node, this.node(kind, parent));
      for (const child of order.childrenOf(id)) this.addGroupEdge(this.node(kind, child), node);
    });
  }

  /** A direct category has one `PC` edge. It is not `own` if only a pattern or a `when` gives it. */
  assignmentChanged(principal: number, category: number): void {
    const { graph } = this;
    const { membership } = this.state;
    const ends = [this.node("principal", principal), this.node("category", category)] as const;
    if (!ends[0].alive || !ends[1].alive) return;
    const own = membership.link(principal, category, "own") !== undefined;
    const direct = own || membership.standing(principal).direct.has(category);
    const edges = this.stated("PC", ...ends);
    if (edges.length === (direct ? 1 : 0) && (!direct || edges[0]?.get("own") === own)) return;
    this.mirror(() => {
      const kept = direct ? edges.shift() : undefined;
      for (const edge of edges) graph.remove(edge);
      if (kept) graph.set(kept, "own", own);
      else if (direct) graph.addEdge("PC", ...ends, own ? OWN : DERIVED);
    });
  }

  /** Two statements on the same categories share one edge, as in the paper. */
  inclusionAdded(link: Inclusion): void {
    const { graph } = this;
    const [from, to] = [this.node("category", link.from), this.node("category", link.to)];
    const [out, into] = [graph.port(from, "Out"), graph.port(to, "In")];
    const known = graph.edgesBetween(out, into, "CC").find((edge) => edge.get("aux") !== true);
    this.mirror(() => {
      if (!known)
        graph.addEdge("CC", out, into, attributesOf({ auth: link.auth, obl: link.obl, target: to.get("ent") }));
      else for (const order of ["auth", "obl"] as const) if (link[order]) graph.set(known, order, true);
    });
  }

  grantAdded({ kind, category, action, resource }: Grant): void {
    const from = this.node("category", category);
    const to = this.request(action, resource);
    const isThere = (node: Node): boolean =>
      this.stated("CPr", from, node).some((edge) => edge.get("auth") === AUTH[kind]);
    if (this.nodesOfRequest(action, resource).some(isThere)) return;
    this.mirror(() => this.graph.addEdge("CPr", from, to, GRANTS.get(kind)));
  }

  obligedAdded({ from, to }: Link): void {
    const ends = [this.node("category", to), this.obligations[from] as Node] as const;
    if (!ends[1].alive || this.stated("CO", ...ends).length > 0) return;
    const family = !this.state.obliged[from]?.named.has(to);
    this.mirror(() => this.graph.addEdge("CO", ...ends, attributesOf({ family })));
  }

  private build(): void {
    const { state, graph } = this;
    for (const kind of ["principal", "category", "action", "resource"] as const) {
      for (const id of state.names(kind).ids()) this.node(kind, id);
    }
    for (const id of state.principals.names.ids()) this.entityAdded("principal", id);
    for (const id of state.categories.ids()) {
      const links = new Set([...state.orders.auth.linksOf(id), ...state.orders.obl.linksOf(id)]);
      for (const link of links) this.inclusionAdded(link as Inclusion);
    }
    for (const kind of ["action", "resource"] as const) {
      const { names, order } = state.entities(kind);
      for (const id of names.ids()) {
        for (const parent of order.parentsOf(id)) this.addGroupEdge(this.node(kind, id), this.node(kind, parent));
      }
    }
    for (const index of Object.values(state.grants)) {
      for (const { kind, category, action, resource } of index.all()) {
        graph.addEdge("CPr", this.node("category", category), this.request(action, resource), GRANTS.get(kind));
      }
    }
    addRuleNodes(this);
  }

  /** Finds what each node of a saved graph stands for. */
  private identifyNodes(): void {
    const { graph, state } = this;
    const ofType = (type: string): Node[] => graph.index(type).nodes.toArray();
    for (const [type, kind] of ENTITY_KIND) {
      for (const node of ofType(type)) {
        const { text, pattern } = entityName(node);
        const id = state.names(kind).find(text, pattern);
        this.nodes[kind].set(id, node);
        this.ids.set(node, id);
      }
    }
    for (const [type, nodes] of Object.entries({ O: this.obligations, G: this.schemes })) {
      for (const node of ofType(type)) this.ids.set(node, nodes.push(node) - 1);
    }
    for (const node of ofType("Pr")) this.setRequest(node, this.requestOf(node));
  }

  /** The action and the resource that a `Pr` node is joined to, if there is exactly one of each. */
  requestOf(node: Node): readonly [action: number, resource: number] | undefined {
    const [actions, resources] = ["PrA", "PrR"].map((type) => {
      const edges = node.edges(type).filter((edge) => edge.get("aux") !== true);
      return [...new Set(edges.map((edge) => this.ids.get(endsOf(edge, type)[1]) ?? NONE))];
    }) as [number[], number[]];
    const isWhole = actions.length === 1 && resources.length === 1 && node.get("template") !== true;
    return isWhole ? [actions[0] as number, resources[0] as number] : undefined;
  }

  private requestLabel(actionId: number, resourceId: number): Attributes {
    const [action, resource] = [this.state.actions.names.name(actionId), this.state.resources.names.name(resourceId)];
    return attributesOf({ ent: `(${action}, ${resource})`, action, resource });
  }

  private addEntity(kind: EntityKind, id: number): Node {
    const names = this.state.names(kind);
    const attributes = new Map<string, Value>().set("ent", names.name(id));
    if (names.get(id).pattern) attributes.set("pattern", true);
    const when = kind === "category" && this.whens.get(names.name(id));
    if (when) attributes.set("when", JSON.stringify(when));
    if (kind === "action" && names.parts) attributes.set("names", "kubernetes");
    if (kind === "principal")
      for (const [name, value] of this.state.attributes.of(id)) attributes.set(nodeAttribute(name), value);
    const node = this.graph.addNode(NODE_TYPE[kind], attributes, kind === "category" ? DIRECTED_PORTS : undefined);
    this.nodes[kind].set(id, node);
    this.ids.set(node, id);
    return node;
  }

  private addGroupEdge(child: Node, parent: Node): void {
    const type = child.type + parent.type;
    if (this.stated(type, child, parent).some(({ from }) => from.node === child)) return;
    this.graph.addEdge(type, child, parent, attributesOf({ target: parent.get("ent") }));
  }
}
