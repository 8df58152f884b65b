// Reads a trace back.

import type { Edge, Node } from "../../portgraph/elements.js";
import { Region } from "../../portgraph/elements.js";
import type { JsonField } from "../../portgraph/json-field.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { checkVersion, existing, graphFrom, newKey, readEdge, readNode } from "../../portgraph/read-graph.js";
import type { Mark } from "../../portgraph/undo-log.js";
import { type Change, type Step, TRACE_FORMAT, TRACE_VERSION } from "./format.js";

const KINDS: readonly Step["kind"][] = ["rule", "direct", "setPos", "setBan", "fail", "test", "result"];
const OPERATIONS: readonly Change["op"][] = [
  ...(["addNode", "addEdge", "addPort", "removeNode", "removeEdge", "setNode", "setPort", "setEdge"] as const),
  ...(["locate", "enter", "leave"] as const),
];
const REGIONS = ["position", "banned"] as const;

/** Rebuilds the states of a trace from its changes alone. A trace that does not add up is refused. */
export class Replay {
  /** The initial graph, until `run` is called. */
  readonly graph: PortGraph;

  constructor(private readonly trace: JsonField) {
    if (trace.get("format").raw !== TRACE_FORMAT) {
      throw trace.error("is not a trace", "`cbaco run --trace FILE` and `cbaco simulate --trace FILE` write one");
    }
    checkVersion(trace.get("version"), TRACE_VERSION);
    this.graph = graphFrom(trace.get("graph"));
  }

  /**
   * Visits each step with the graph in the state just after it, and the number of rule steps that led there.
   * `before` sees the state just before it, when its changes are not yet checked.
   */
  run(visit: (step: Step, applications: number) => void, before?: (step: Step) => void): void {
    const { graph } = this;
    const path: { id: number; mark: Mark; applications: number }[] = [];
    for (const [id, field] of this.trace.get("steps").items().entries()) {
      const parent = field.get("parent");
      while (path.length > 0 && path.at(-1)?.id !== parent.raw) graph.rollback(path.pop()?.mark as Mark);
      if (path.length === 0 && parent.raw !== null)
        throw parent.expected("null, or a step on the way to the one before");
      const applications = (path.at(-1)?.applications ?? 0) + Number(this.check(field, id) === "rule");
      path.push({ id, mark: graph.mark(), applications });
      before?.(field.raw as Step);
      for (const change of field.get("changes").items()) this.apply(change);
      visit(field.raw as Step, applications);
    }
  }

  private check(step: JsonField, id: number): Step["kind"] {
    if (step.get("id").raw !== id) throw step.get("id").expected(String(id));
    const kind = step.get("kind").oneOf(KINDS);
    const at = step.get("at");
    for (const part of at.isAbsent ? [] : ["file", "line"]) at.get(part).key();
    if (kind === "direct") step.get("by").text("");
    if (kind === "result") step.get("status").oneOf(["id", "fail"]);
    if (kind === "rule") {
      step.get("rule").text();
      const nodes = step.get("match").get("nodes");
      if (nodes.isAbsent) throw nodes.expected("an object");
      for (const name of nodes.names()) this.node(nodes.get(name));
      for (const edge of step.get("match").get("edges").items()) this.edge(edge);
    }
    return kind;
  }

  private apply(change: JsonField): void {
    const { graph } = this;
    const op = change.get("op").oneOf(OPERATIONS);
    const [node, edge] = [change.get("node"), change.get("edge")];
    if (op === "addNode")
      readNode(
        graph,
        node,
        newKey(node.get("id"), (key) => graph.node(key)),
      );
    else if (op === "addEdge")
      readEdge(
        graph,
        edge,
        (key) => graph.node(key),
        newKey(edge.get("id"), (key) => graph.edge(key)),
      );
    else if (op === "addPort") graph.port(this.node(node), change.get("port").text());
    else if (op === "removeNode") graph.remove(this.node(node));
    else if (op === "removeEdge") graph.remove(this.edge(edge));
    else if (op === "enter" || op === "leave")
      graph.place(change.get("region").oneOf(REGIONS), this.node(node), op === "enter");
    else if (op === "locate") {
      const { listed } = Region.of(
        change
          .get("nodes")
          .items()
          .map((item) => this.node(item)),
      );
      graph.locate(change.get("region").oneOf(REGIONS), new Region(change.get("allBut").value() === true, listed));
    } else {
      const attribute = change.get("attribute").text();
      if (op === "setPort" && attribute === "name") throw change.error("renames a port, which no step can do");
      const element = op === "setEdge" ? this.edge(edge) : this.node(node);
      const owner = op === "setPort" ? graph.port(element as Node, change.get("port").text()) : element;
      graph.set(owner, attribute, change.get("value").value());
    }
  }

  private node(field: JsonField): Node {
    return existing(field, (key) => this.graph.node(key), "node");
  }

  private edge(field: JsonField): Edge {
    return existing(field, (key) => this.graph.edge(key), "edge");
  }
}
