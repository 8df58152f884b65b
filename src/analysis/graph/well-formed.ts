// Judges a whole graph by the paper's conditions on a policy graph. Conflicts, and most redundant edges, are left to
// the checks of a policy, which run on the graph once it is known to be one.

import { connectedComponents } from "graphology-components";
import type { Edge, Element, Node } from "../../portgraph/elements.js";
import { topologyOf } from "../../portgraph/graphology.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { quoted } from "../../source/wording.js";
import { reachable } from "./history-rows.js";
import {
  along,
  choiceFault,
  edgeFault,
  edgeWords,
  endsOf,
  isStated,
  nodeFault,
  nodeWords,
  roleFault,
  statedEdges,
  targetFault,
} from "./typing.js";
import { EDGE_ENDS, ROLES } from "./vocabulary.js";

export interface GraphFinding {
  readonly code: "ill-typed" | "duplicate" | "redundant";
  readonly element: Element;
  readonly message: string;
}

/** The edges that a node may have only one of, and whether it must have that one. */
const DEGREES: ReadonlyMap<string, readonly (readonly [type: string, least: 0 | 1, role?: string])[]> = new Map([
  [
    "Pr",
    [
      ["PrA", 1],
      ["PrR", 1],
    ],
  ],
  [
    "O",
    [["OPr", 1], ...Object.values(ROLES).flatMap((role) => (role === ROLES.past ? [] : [["OG", 0, role] as const]))],
  ],
  ["N", [["NG", 1, ROLES.after]]],
  [
    "D",
    [
      ["DPr", 1],
      ["DP", 0],
      ["DE", 0, "i"],
      ["DE", 0, "f"],
    ],
  ],
  [
    "E",
    [
      ["EP", 0],
      ["EA", 0],
      ["ER", 0],
      ["EE", 0],
    ],
  ],
]);

export function graphFindings(graph: PortGraph): GraphFinding[] {
  const nodes = graph.nodes.toArray();
  const edges = graph.edges.toArray().filter(isStated);
  const faults = <Kind extends Element>(
    elements: readonly Kind[],
    judge: (element: Kind) => string | undefined,
  ): GraphFinding[] =>
    elements.flatMap((element) => {
      const message = judge(element);
      return message === undefined ? [] : { code: "ill-typed", element, message };
    });
  const untyped = [
    ...faults(nodes, (node) => nodeFault(node) ?? choiceFault(node)),
    ...faults(edges, (edge) => edgeFault(edge) ?? roleFault(edge) ?? targetFault(edge)),
  ];
  // The other conditions go by the types.
  if (untyped.length > 0) return untyped;
  const events = graph.index("E").nodes.toArray();
  const named = nodes.filter((node) => node.type !== "Pr" && node.type !== "D" && node.get("ent") !== undefined);
  const requests = nodes.filter((node) => node.type === "Pr" && node.get("template") !== true);
  return [
    ...faults(nodes, degreeFault),
    ...faults(repeats(named, identity), (node) => `there are two of ${nodeWords(node)}`),
    ...faults(events.filter((node) => node.get("now") === true).slice(1), () => "only one event may be `now`"),
    ...faults(eventsInCircles(events), (node) => `${nodeWords(node)} comes after itself`),
    ...repeats(requests, requestKey).map((element): GraphFinding => {
      return {
        code: "duplicate",
        element,
        message: `${nodeWords(element)} has the action and the resource of another`,
      };
    }),
    ...repeats(edges, meaning).map((element): GraphFinding => {
      return { code: "duplicate", element, message: `${edgeWords(element)} is there twice` };
    }),
    ...redundantInstances(graph),
  ];
}

function degreeFault(node: Node): string | undefined {
  for (const [type, least, role] of DEGREES.get(node.type) ?? []) {
    const hasRole = (edge: Edge): boolean => role === undefined || (edge.get("ge") ?? edge.get("ev")) === role;
    const count = new Set(along(node, type, "up", hasRole)).size;
    const isTemplate = type === "PrR" && node.get("template") === true;
    if (count <= 1 && (count >= least || isTemplate)) continue;
    const edges = `${quoted(type)} edges${role ? ` with the role "${role}"` : ""}`;
    return `${nodeWords(node)} has ${edges} to ${count} ${EDGE_ENDS.get(type)?.[1]} nodes, and ${least ? "needs exactly" : "may have at most"} one`;
  }
  if (node.type === "E" && new Set(along(node, "EE", "down")).size > 1) return `${nodeWords(node)} follows two events`;
  const isGranted = node.get("template") === true && statedEdges(node, "CPr").length > 0;
  return isGranted ? `${nodeWords(node)} has variables, so nothing can be granted on it` : undefined;
}

function repeats<Kind extends Element>(elements: readonly Kind[], keyOf: (element: Kind) => string): Kind[] {
  const seen = new Set<string>();
  return elements.filter((element) => seen.size === seen.add(keyOf(element)).size);
}

const identity = (node: Node): string => `${node.type} ${node.get("pattern") === true} ${node.get("ent")}`;

const requestKey = (node: Node): string =>
  [...along(node, "PrA", "up"), ...along(node, "PrR", "up")].map(({ id }) => id).join();

/** The same for two edges that say the same. An event has an `EG` edge for each binding of a scheme's parameters. */
function meaning(edge: Edge): string {
  const [from, to] = endsOf(edge, edge.type);
  const said = [...edge.attributes].filter(([name]) => /^(?:auth|obl|ge|ev|arguments|\$.*)$/s.test(name));
  return `${from.id} ${to.id} ${JSON.stringify(said.sort())}`;
}

/** One event from each history that has no first event. */
function eventsInCircles(events: readonly Node[]): Node[] {
  const links = events.flatMap((event) => along(event, "EE", "up").map((next) => [event, next] as const));
  const topology = topologyOf(events, links);
  const circles = connectedComponents(topology).filter((keys) => keys.every((key) => topology.inDegree(key) > 0));
  return circles.map(([key]) => topology.getNodeAttribute(key, "node"));
}

/** An event is an instance of a scheme with no parameters already, if it is an instance of a narrower one. */
function redundantInstances(graph: PortGraph): GraphFinding[] {
  const broader = reachable(graph, "G", "GG");
  return Array.from(graph.index("E").nodes).flatMap((event) => {
    const schemes = along(event, "EG", "up");
    return statedEdges(event, "EG").flatMap((element): GraphFinding | [] => {
      const scheme = endsOf(element, "EG")[1];
      const narrower = schemes.find((other) => broader(other).includes(scheme) && !broader(scheme).includes(other));
      if (!narrower || scheme.get("parameters")) return [];
      return {
        code: "redundant",
        element,
        message: `${edgeWords(element)} is implied, through ${nodeWords(narrower)}`,
      };
    });
  });
}
