// Records the steps of a run, and writes them as a trace.

import { type Element, Node, Port, type Region, type RegionName } from "../../portgraph/elements.js";
import { edgeJson, nodeJson, writeGraph } from "../../portgraph/graph-json.js";
import type { Journal, PortGraph } from "../../portgraph/port-graph.js";
import type { Value } from "../../portgraph/value.js";
import { placeOf, type Span, textOf } from "../../source/source.js";
import type { Rule } from "../../syntax/strategy/script.js";
import type { Match } from "../search.js";
import {
  type Change,
  type MatchJson,
  type RuleJson,
  type Step,
  type StepDetail,
  TRACE_FORMAT,
  TRACE_VERSION,
} from "./format.js";

/** Takes a trace as it is made, so that none need be held in memory. */
export interface TraceSink {
  start(graph: PortGraph): void;
  /** Called before a rule's first step. Rules are numbered from 0 in this order. */
  define(rule: Rule): void;
  /** The graph is in the state just after the step. */
  step(step: Step): void;
}

/** Gathers a graph's changes into steps. When the graph is rolled back, the next step starts a branch. */
export class Recorder implements Journal {
  /** The step that led to the graph's state, but for the pending changes. */
  at: number | undefined = undefined;
  private count = 0;
  private pending: Change[] = [];
  private readonly definitions = new Map<Rule, number>();

  constructor(
    private readonly graph: PortGraph,
    private readonly sink: TraceSink,
  ) {
    sink.start(graph);
  }

  step(detail: StepDetail, span: Span | undefined): void {
    const { at, pending } = this;
    this.graph.onRollback(() => {
      this.at = at;
      this.pending = pending;
    });
    this.at = this.count++;
    this.pending = [];
    const place = span && { at: placeOf(span) };
    this.sink.step({ id: this.at, parent: at ?? null, ...detail, ...place, changes: pending.slice() });
  }

  /** Makes a step of the changes that no rule made. */
  flush(): void {
    const { cause } = this.graph;
    if (this.pending.length > 0) this.step({ kind: "direct", ...(cause && { by: cause.name }) }, cause?.span);
  }

  applied(rule: Rule, match: Match): void {
    const definition = this.definitions.get(rule) ?? this.definitions.size;
    if (definition === this.definitions.size) this.sink.define(rule);
    this.definitions.set(rule, definition);
    this.step({ kind: "rule", rule: rule.name, definition, match: matchJson(rule, match) }, rule.span);
  }

  result(status: "id" | "fail", failed: Span | undefined): void {
    this.flush();
    this.step({ kind: "result", status }, failed);
  }

  added(element: Element): void {
    this.note(
      element instanceof Node ? { op: "addNode", node: nodeJson(element) } : { op: "addEdge", edge: edgeJson(element) },
    );
  }

  removed(element: Element): void {
    this.note(
      element instanceof Node ? { op: "removeNode", node: element.key } : { op: "removeEdge", edge: element.key },
    );
  }

  portAdded({ node, name }: Port): void {
    this.note({ op: "addPort", node: node.key, port: name });
  }

  set(owner: Element | Port, attribute: string, given: Value | undefined): void {
    const value = given ?? null;
    if (owner instanceof Port) this.note({ op: "setPort", node: owner.node.key, port: owner.name, attribute, value });
    else if (owner instanceof Node) this.note({ op: "setNode", node: owner.key, attribute, value });
    else this.note({ op: "setEdge", edge: owner.key, attribute, value });
  }

  located(region: RegionName, { inverted, listed }: Region): void {
    this.note({ op: "locate", region, allBut: inverted, nodes: listed.toArray().map(({ key }) => key) });
  }

  placed(region: RegionName, node: Node, inside: boolean): void {
    this.note({ op: inside ? "enter" : "leave", region, node: node.key });
  }

  private note(change: Change): void {
    this.pending.push(change);
    this.graph.onRollback(() => this.pending.pop());
  }
}

function matchJson({ match, parameters }: Rule, { slots, values }: Match): MatchJson {
  const keyAt = (slot: number): Element["key"] => (slots[slot] as Element).key;
  return {
    nodes: Object.fromEntries(match.nodes.map(({ name, slot }) => [name, keyAt(slot)])),
    edges: match.edges.map(({ slot }) => keyAt(slot)),
    ...(parameters.length > 0 && {
      parameters: Object.fromEntries(parameters.map((name, i) => [name, values[i] ?? null])),
    }),
  };
}

/** Writes a trace as JSON, a step to a line. It is complete after `end`. */
export class TraceWriter implements TraceSink {
  private readonly rules: RuleJson[] = [];

  constructor(private readonly write: (text: string) => void) {}

  start(graph: PortGraph): void {
    this.write(`{\n  "format": "${TRACE_FORMAT}",\n  "version": ${TRACE_VERSION},\n  "graph": `);
    writeGraph(graph, this.write, "  ");
    this.write(',\n  "steps": [');
  }

  define(rule: Rule): void {
    this.rules.push({ name: rule.name, at: placeOf(rule.span), text: textOf(rule.text) });
  }

  step(step: Step): void {
    this.write(`${step.id > 0 ? "," : ""}\n    ${JSON.stringify(step)}`);
  }

  end(): void {
    const rules = this.rules.map((rule) => `\n    ${JSON.stringify(rule)}`);
    this.write(`\n  ],\n  "rules": [${rules.join(",")}\n  ]\n}\n`);
  }
}
