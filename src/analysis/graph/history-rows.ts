// The relations about events and duties, as the paper defines them by the paths in a policy graph.

import { bfsFromNode } from "graphology-traversal";
import type { Node } from "../../portgraph/elements.js";
import { topologyOf } from "../../portgraph/graphology.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import type { Value } from "../../portgraph/value.js";
import { type DutyRelation, dutyRows, type Row } from "../relations.js";
import { along } from "./typing.js";

/** Gives the other nodes that the paths of one type of edge lead to from a node, the nearest first. */
export function reachable(graph: PortGraph, nodeType: string, edgeType: string): (start: Node) => Node[] {
  const nodes = graph.index(nodeType).nodes.toArray();
  const links = nodes.flatMap((node) => along(node, edgeType, "up").map((next) => [node, next] as const));
  const topology = topologyOf(nodes, links);
  return (start) => {
    const found: Node[] = [];
    bfsFromNode(topology, start.id, (_, { node }) => void found.push(node));
    return found.slice(1);
  };
}

const cell = (value: Value | undefined): Row[number] => (typeof value === "boolean" ? String(value) : (value ?? null));

/** An event goes by its number, as in a history, or else by its name. */
const eventCell = (event: Node | undefined): Row[number] =>
  cell(event?.get("number") ?? event?.get("ent") ?? event?.key);

export function historyRows(graph: PortGraph, name: DutyRelation | "ET" | "EI"): Iterable<Row> {
  if (name === "ET" || name === "EI") return name === "ET" ? instanceRows(graph) : intervalRows(graph);
  return dutyRows(name, Array.from(graph.index("D").nodes, dutyCells));
}

function* instanceRows(graph: PortGraph): Generator<Row> {
  const broader = reachable(graph, "G", "GG");
  for (const event of graph.index("E").nodes) {
    const schemes = new Set(along(event, "EG", "up").flatMap((scheme) => [scheme, ...broader(scheme)]));
    for (const scheme of [...schemes].sort((a, b) => a.id - b.id)) yield [eventCell(event), String(scheme.get("ent"))];
  }
}

function* intervalRows(graph: PortGraph): Generator<Row> {
  const later = reachable(graph, "E", "EE");
  for (const event of graph.index("E").nodes) {
    for (const other of later(event)) yield [eventCell(event), eventCell(other)];
  }
}

/** A duty as `dutyRows` takes it. What its node does not say is read from its edges. */
function dutyCells(duty: Node): Record<string, Row[number]> {
  const [request] = along(duty, "DPr", "up");
  const named = (name: string, [node]: readonly Node[]): Row[number] => cell(duty.get(name) ?? node?.get("ent"));
  const eventAs = (role: string): Row[number] =>
    eventCell(along(duty, "DE", "up", (edge) => edge.get("ev") === role)[0]);
  return {
    obligation: cell(duty.get("obligation")),
    holder: named("holder", along(duty, "DP", "up")),
    action: named("action", request ? along(request, "PrA", "up") : []),
    resource: named("resource", request ? along(request, "PrR", "up") : []),
    state: cell(duty.get("state") ?? "pending"),
    openedBy: eventAs("i") ?? cell(duty.get("joinedAt")),
    settledBy: eventAs("f"),
    lateEvent: eventAs("late"),
  };
}
