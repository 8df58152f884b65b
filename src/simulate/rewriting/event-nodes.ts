// The history as a chain of `E` nodes. Unless it is kept, only the last one stays, with what the standard rules read.

import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { DIRECTED_PORTS, fieldAttribute } from "../../analysis/graph/vocabulary.js";
import { NONE } from "../../compile/name-table.js";
import type { Scheme } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import { attributesOf, type Value } from "../../portgraph/value.js";
import { detached } from "../../source/detached.js";
import { checkMemory } from "../../source/memory.js";
import type { Instance, Occurrence } from "../occurrence.js";
import type { TemporaryEdges } from "./temporary-edges.js";

/** A kept event is a node with its ports, edges and attributes. */
const ITEMS_FOR_AN_EVENT = 8;
const FEWER_EVENTS = { instead: "a picture, a trace or a rule of your own needs them all, so use fewer events" };

export class EventNodes {
  last: Node | undefined = undefined;
  /** Only the duties of `any` member ask whose event it is. */
  private readonly linksSubject: boolean;

  constructor(
    private readonly view: PolicyGraph,
    private readonly temporary: TemporaryEdges,
    private readonly keepsHistory: boolean,
  ) {
    this.linksSubject = keepsHistory || view.state.policy.obligations.some(({ holders }) => holders === "any");
  }

  /** For a run that goes on from the store: takes up the last event of a saved graph, or adds one that is only a time. */
  resume(time: number | undefined): void {
    const { graph } = this.view;
    this.last = graph.index("E").nodes.toArray().at(-1);
    if (time !== undefined) this.last ??= graph.addNode("E", attributesOf({ now: true, time }), DIRECTED_PORTS);
  }

  add(occurrence: Occurrence): Node {
    const { view, last } = this;
    const { graph } = view;
    const { subject, action, resource, instances } = occurrence;
    if (last && !this.keepsHistory) graph.remove(last);
    const node = this.keepsHistory
      ? graph.addNode("E", described(occurrence), DIRECTED_PORTS)
      : graph.addNode("E", essentials(occurrence));
    this.last = node;
    if (last?.alive) {
      graph.set(last, "clock", undefined);
      graph.addEdge("EE", graph.port(last, "Out"), graph.port(node, "In"), attributesOf({ target: node.get("ent") }));
    }
    if (subject !== NONE && this.linksSubject) graph.addEdge("EP", node, view.node("principal", subject));
    if (!this.keepsHistory) {
      for (const { scheme } of instances) graph.addEdge("EG", node, view.schemes[scheme] as Node);
      return node;
    }
    checkMemory("the graph that keeps every event", ITEMS_FOR_AN_EVENT, FEWER_EVENTS);
    if (action !== NONE) graph.addEdge("EA", node, view.node("action", action));
    if (resource !== NONE) graph.addEdge("ER", node, view.node("resource", resource));
    this.addInstances(node, instances);
    return node;
  }

  /** An edge to a more general scheme is redundant, and so only auxiliary. */
  private addInstances(node: Node, instances: readonly Instance[]): void {
    const { graph, schemes, state } = this.view;
    const implied = new Set<number>();
    for (const { scheme, values } of instances) {
      const { parameters, parents } = state.policy.schemes[scheme] as Scheme;
      const binding = new Map<string, Value>(parameters.map((name, i) => [`$${name}`, detached(values[i] as string)]));
      if (implied.has(scheme)) this.temporary.draw("EG", node, schemes[scheme] as Node, binding);
      else graph.addEdge("EG", node, schemes[scheme] as Node, binding);
      for (const parent of parents) implied.add(parent.scheme);
    }
  }
}

function essentials({ event }: Occurrence): Map<string, Value> {
  const attributes = new Map<string, Value>().set("now", false).set("time", event.time);
  return event.subject === undefined ? attributes : attributes.set("subject", event.subject);
}

function described({ event, decision }: Occurrence): Map<string, Value> {
  const { number, time, subject, action, resource, fields } = event;
  const attributes = new Map<string, Value>();
  const put = (name: string, value: Value | undefined): void => {
    if (value !== undefined) attributes.set(name, typeof value === "string" ? detached(value) : value);
  };
  if (event.attempt) put("attempted", true);
  const own = { ent: `e${number}`, now: false, number, time, subject, action, resource, decision };
  for (const [name, value] of Object.entries(own)) put(name, value);
  for (const [name, value] of fields ?? []) put(fieldAttribute(name), value);
  return attributes;
}
