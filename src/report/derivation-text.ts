// A derivation as text, for `run --steps` and `replay`.

import type { Key } from "../portgraph/elements.js";
import { type EdgeJson, edgeJson } from "../portgraph/graph-json.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Change, Step } from "../rewrite/trace/format.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { listed } from "../source/wording.js";
import { edgeText, linkText, nodeName, nodeText, valueText } from "./graph-words.js";
import type { Output } from "./output.js";
import { visible } from "./visible.js";

const MOST_NAMES = 8;

/** Prints a derivation step by step. A step that does not follow the one above says which it does follow. */
export class DerivationText implements TraceSink {
  // A step names what it has just removed, so these outlive the graph's own.
  private readonly names = new Map<Key, string>();
  private readonly edges = new Map<Key, EdgeJson>();
  private readonly nameOf = (key: Key): string => this.names.get(key) ?? nodeName(key, undefined);

  constructor(private readonly output: Output) {}

  start(graph: PortGraph): void {
    for (const node of graph.nodes) this.names.set(node.key, nodeName(node.key, node.get("ent")));
    for (const edge of graph.edges) this.edges.set(edge.key, edgeJson(edge));
  }

  define(): void {}

  step(step: Step): void {
    const { paint, write } = this.output;
    const { id, parent, at } = step;
    if (parent !== (id > 0 ? id - 1 : null))
      write(paint.dim(`back to ${parent === null ? "the start" : `step ${parent}`}\n`));
    const place = at ? paint.dim(`  (${visible(String(at.file))}:${visible(String(at.line))})`) : "";
    write(`${String(id).padStart(4)}  ${this.title(step)}${place}\n`);
    for (const change of step.changes) write(`        ${this.change(change)}\n`);
  }

  title(step: Step): string {
    const { paint } = this.output;
    switch (step.kind) {
      case "rule": {
        const nodes = Object.entries(step.match.nodes).map(([name, key]) => `${visible(name)} = ${this.nameOf(key)}`);
        return `${paint.bold(visible(step.rule))}${nodes.length > 0 ? ` with ${nodes.join(", ")}` : ""}`;
      }
      case "direct":
        return step.by ? `update ${visible(step.by)}` : "changed by the program";
      case "fail":
        return paint.red("the attempt fails, and is undone");
      case "test":
        return "the test succeeds, and is undone";
      case "result":
        return (step.status === "id" ? paint.green : paint.red)(`result: ${step.status}`);
      default:
        return step.kind;
    }
  }

  /** It must be given every change, in order. */
  change(change: Change): string {
    const { paint } = this.output;
    const { nameOf } = this;
    const link = (key: Key): string => {
      const edge = this.edges.get(key);
      return edge ? linkText(edge, nameOf) : nodeName(key, undefined);
    };
    switch (change.op) {
      case "addNode":
        this.names.set(change.node.id, nodeName(change.node.id, change.node.ent));
        return paint.green(`+ ${nodeText(change.node)}`);
      case "addEdge":
        this.edges.set(change.edge.id, change.edge);
        return paint.green(`+ ${edgeText(change.edge, nameOf)}`);
      case "addPort":
        return paint.green(`+ ${nameOf(change.node)}.${visible(change.port)}`);
      case "removeNode":
        return paint.red(`- ${nameOf(change.node)}`);
      case "removeEdge":
        return paint.red(`- ${link(change.edge)}`);
      case "locate": {
        const names = listed(change.nodes.slice(0, MOST_NAMES).map(nameOf), MOST_NAMES, change.nodes.length);
        return `${change.region}: ${change.allBut ? (names ? `all but ${names}` : "the whole graph") : names || "empty"}`;
      }
      case "enter":
      case "leave":
        return `${change.region} ${change.op === "enter" ? "gains" : "loses"} ${nameOf(change.node)}`;
      default: {
        const port = change.op === "setPort" ? `.${visible(change.port)}` : "";
        const owner = change.op === "setEdge" ? `(${link(change.edge)})` : nameOf(change.node) + port;
        return paint.yellow(`~ ${owner}.${visible(change.attribute)} = ${valueText(change.value)}`);
      }
    }
  }
}
