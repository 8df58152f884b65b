// The results of `cbaco run` as text and JSON.

import type { ChangeFeed, NetChange } from "../portgraph/change-feed.js";
import type { Region } from "../portgraph/elements.js";
import { type Edge, type Key, Node } from "../portgraph/elements.js";
import { edgeJson, nodeJson, writeGraph } from "../portgraph/graph-json.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Outcome } from "../rewrite/machine.js";
import { whereIs } from "../source/source.js";
import { counted, figure, listed } from "../source/wording.js";
import { edgeText, linkText, nodeName, nodeText, valueText } from "./graph-words.js";
import type { Output } from "./output.js";
import { visible } from "./visible.js";

/** Prints the results of a run. Each is given while the graph is in its state. */
export interface ResultPrinter {
  result(outcome: Outcome): void;
  end(): void;
}

const MOST_RESULTS = 20;
const MOST_CHANGES = 30;
const MOST_NAMES = 8;
const THE_REST = "--format json has them all";

export function jsonResults(graph: PortGraph, output: Output): ResultPrinter {
  let count = 0;
  return {
    result({ status, steps }: Outcome): void {
      output.write(count++ === 0 ? '{\n  "results": [\n' : ",\n");
      output.write(`    {\n      "status": "${status}",\n      "steps": ${steps},\n      "graph": `);
      writeGraph(graph, (text) => output.write(text), "      ");
      output.write("\n    }");
    },
    end: () => output.write(count === 0 ? '{ "results": [] }\n' : "\n  ]\n}\n"),
  };
}

/** Shows each of `total` results by how it differs from the graph at the start of `feed`. */
export function textResults(graph: PortGraph, feed: ChangeFeed, total: number, output: Output): ResultPrinter {
  const { paint, write } = output;
  let count = 0;
  let successes = 0;
  const names = (region: Region): string => {
    const nodes = graph.nodesIn(region);
    return listed(nodes.slice(0, MOST_NAMES).map(nameOf), MOST_NAMES, nodes.length) || "empty";
  };
  return {
    result({ status, steps, failed }: Outcome): void {
      if (status === "id") successes++;
      if (++count > MOST_RESULTS) return;
      const verdict = status === "id" ? paint.green.bold("succeeded") : paint.red.bold("failed");
      const place = failed ? `, at ${visible(whereIs(failed))}` : "";
      write(`${total > 1 ? `result ${count}: ` : ""}${verdict} after ${counted(steps, "step")}${place}\n`);
      const changes = feed.peek();
      for (const change of changes.slice(0, MOST_CHANGES)) write(`  ${changeText(change, output)}\n`);
      if (changes.length > MOST_CHANGES)
        write(`  … ${counted(changes.length - MOST_CHANGES, "more change")}; ${THE_REST}\n`);
      if (!graph.position.isWhole) write(`  position: ${names(graph.position)}\n`);
      if (graph.banned.listed.size > 0) write(`  banned: ${names(graph.banned)}\n`);
    },
    end(): void {
      if (count > MOST_RESULTS) write(`… ${counted(count - MOST_RESULTS, "more result")}; ${THE_REST}\n`);
      if (count > 1)
        write(`${figure(count)} results: ${figure(successes)} succeeded, ${figure(count - successes)} failed\n`);
    },
  };
}

const nameOf = (node: Node): string => nodeName(node.key, node.get("ent"));

function changeText(change: NetChange, { paint }: Output): string {
  const { element } = change;
  const endName = (key: Key): string => {
    const { from, to } = element as Edge;
    return nameOf(from.node.key === key ? from.node : to.node);
  };
  if (change.kind === "set") {
    const owner = element instanceof Node ? nameOf(element) : `(${linkText(edgeJson(element), endName)})`;
    const was = change.before === undefined ? "" : `, was ${valueText(change.before)}`;
    return paint.yellow(`~ ${owner}.${visible(change.attribute)} = ${valueText(change.after)}${was}`);
  }
  const text = element instanceof Node ? nodeText(nodeJson(element)) : edgeText(edgeJson(element), endName);
  return change.kind === "added" ? paint.green(`+ ${text}`) : paint.red(`- ${text}`);
}
