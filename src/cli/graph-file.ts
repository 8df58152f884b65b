// Reads a file that holds a port graph, and judges it as a policy for `check`, `query` and `relations`.

import { NO_FILES, policyOf, sourceOf } from "../analysis/graph/graph-policy.js";
import { graphFindings } from "../analysis/graph/well-formed.js";
import { type Compiled, compile, refuse } from "../compile/compile.js";
import type { Policy } from "../compile/policy.js";
import { readSource } from "../files/text-file.js";
import { isTulip, spansIn } from "../portgraph/element-spans.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { readGraph } from "../portgraph/read-graph.js";
import type { Diagnostic } from "../source/diagnostic.js";
import type { Source } from "../source/source.js";
import { tell } from "./streams.js";

const HINTS = {
  "ill-typed": "docs/policy-graph.md lists the nodes and edges of a policy; an edge with `aux = true` is free",
  duplicate: "delete one of them",
  redundant: "delete it, or set its `aux` to true",
};

/** A port graph in JSON or in Tulip's format, whatever the file is called. */
export async function graphIn(source: Source): Promise<PortGraph> {
  return isTulip(source) ? (await import("../portgraph/tulip/read-tulip.js")).readTulip(source) : readGraph(source);
}

interface GraphAsPolicy {
  readonly source: Source;
  readonly graph: PortGraph;
  /** About the graph itself. */
  readonly findings: readonly Diagnostic[];
  /** None if the graph is ill-typed. */
  readonly compiled: Compiled | undefined;
}

/** `rest` gives what a graph does not hold. */
export async function readAsPolicy(path: string, rest: Policy | undefined): Promise<GraphAsPolicy> {
  const source = readSource(path);
  const graph = await graphIn(source);
  const spanOf = spansIn(source, graph);
  const findings = graphFindings(graph).map(({ code, element, message }) => {
    return { code, message, span: spanOf(element), hint: HINTS[code] };
  });
  if (findings.some(({ code }) => code === "ill-typed")) return { source, graph, findings, compiled: undefined };
  const policy = policyOf(graph, rest, path);
  for (const message of policy.warnings) tell({ severity: "warning", message });
  return { source, graph, findings, compiled: compile(sourceOf(policy, path, spanOf), NO_FILES) };
}

/** For a question. A graph with any error answers nothing. */
export async function loadAsPolicy(
  path: string,
  rest: Policy | undefined,
): Promise<{ graph: PortGraph; policy: Policy }> {
  const { graph, findings, compiled } = await readAsPolicy(path, rest);
  refuse(path, compiled?.diagnostics ?? findings.filter(({ code }) => code === "ill-typed"));
  return { graph, policy: (compiled as Compiled).policy };
}
