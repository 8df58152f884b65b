import { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { PolicyState } from "../../analysis/state/policy-state.js";
import type { Policy } from "../../compile/policy.js";
import type { Edge, Element, Node } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { append, entry } from "../../source/multimap.js";
import { meaningOf } from "../picture/views/fold.js";
import type { Moment } from "./steps.js";

/** Each change costs a pass over the whole graph, so following stops after this many nodes and edges in all. */
const BUDGET = 200_000;

/** One graph with every node and edge that the policy ever had, and the moments at which each came and went. */
export class Evolution {
  /** An element starts absent, and `undefined` is the start. One that is not here is always there. */
  readonly turns = new Map<Element, (Moment | undefined)[]>();
  readonly moments: Moment[] = [];
  /** The first change that was not followed. */
  lostAt: Moment | undefined;
  private start: PortGraph | undefined;
  private readonly named = new Map<string, Element>();
  private spent = 0;

  constructor(private readonly policy: Policy) {}

  get graph(): PortGraph {
    this.start ??= new PolicyGraph(new PolicyState(this.policy)).graph;
    return this.start;
  }

  /** Takes the state just after an event or an instant that changed it. */
  follow(state: PolicyState, moment: Moment): void {
    if (this.lostAt) return;
    const { graph, named, turns } = this;
    this.spent += graph.nodes.size + graph.edges.size;
    if (this.spent > BUDGET) {
      this.lostAt = moment;
      return;
    }
    if (this.moments.length === 0) {
      for (const node of graph.nodes) named.set(nodeName(node), node);
      for (const edge of graph.edges) named.set(edgeName(edge), edge);
    }
    this.moments.push(moment);
    const present = this.merge(snapshotOf(state));
    for (const element of named.values()) {
      const wasThere = (turns.get(element)?.length ?? 1) % 2 === 1;
      if (wasThere === present.has(element)) continue;
      if (!turns.has(element)) turns.set(element, [undefined]);
      append(turns, element, moment);
    }
  }

  /** Adds what is new, and returns this graph's own elements for all of the other's. */
  private merge(other: PortGraph): Set<Element> {
    const { graph } = this;
    const present = new Set<Element>();
    const own = <Kind extends Element>(name: string, add: () => Kind): Kind => {
      const element = entry(this.named, name, () => {
        const added = add();
        this.turns.set(added, []);
        return added;
      });
      present.add(element);
      return element as Kind;
    };
    const ownNode = (node: Node): Node =>
      own(nodeName(node), () =>
        graph.addNode(
          node.type,
          node.attributes,
          node.ports.map(({ name }) => name),
        ),
      );
    for (const node of other.nodes) ownNode(node);
    for (const edge of other.edges) {
      const { type, from, to, attributes } = edge;
      own(edgeName(edge), () =>
        graph.addEdge(
          type,
          graph.port(ownNode(from.node), from.name),
          graph.port(ownNode(to.node), to.name),
          attributes,
        ),
      );
    }
    return present;
  }
}

function snapshotOf(state: PolicyState): PortGraph {
  // A whole graph makes itself the state's listener, which must stay the engine's.
  const { listener } = state;
  const { graph } = new PolicyGraph(state);
  state.listener = listener;
  return graph;
}

function nodeName(node: Node): string {
  return JSON.stringify([node.type, ...["ent", "pattern", "action", "template"].map((name) => node.get(name))]);
}

function edgeName(edge: Edge): string {
  return `${meaningOf(edge)} ${nodeName(edge.from.node)} ${nodeName(edge.to.node)}`;
}
