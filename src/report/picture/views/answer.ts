// The view for `--query`.

import { askedCategory, askedRegion } from "../../../analysis/asked.js";
import { decide } from "../../../analysis/decision.js";
import type { PolicyGraph } from "../../../analysis/graph/policy-graph.js";
import { along, endsOf } from "../../../analysis/graph/typing.js";
import { AUTH } from "../../../analysis/graph/vocabulary.js";
import type { Edge, Node } from "../../../portgraph/elements.js";
import { quoted } from "../../../source/wording.js";
import { categoriesOver, isStatement, membersUnder, overlapOf, pathsTo, type Selection, selected } from "./paths.js";
import { noted, type View, viewOf } from "./view.js";

type Kind = "principal" | "action" | "resource";

/** The paths that answer a question of `cbaco query`, which must have the right number of names. */
export function answerView(policy: PolicyGraph, question: string, names: readonly string[]): View {
  const { state, graph } = policy;
  const [first = "", second = "", third = ""] = names;
  const asked = (kind: Kind, name: string): Node[] => {
    const { own, roots } = askedRegion(state, kind, name);
    return [...new Set([own, ...roots])].flatMap((id) => policy.nodes[kind].get(id) ?? []);
  };
  const statements = (type: string): Edge[] =>
    graph.edges.toArray().filter((edge) => edge.type === type && isStatement(edge));
  const shown = (pinned: Node[], selections: Selection[], verdict: string = ""): View =>
    noted(
      selected(viewOf(graph), pinned, selections),
      `These paths answer ${quoted([question, ...names].join(" "))}${verdict}.`,
    );

  if (question === "members") {
    const category = policy.node("category", askedCategory(state, first));
    return shown([category], [membersUnder(category)]);
  }
  if (question === "who-can") {
    const request = [asked("action", first), asked("resource", second)] as const;
    const { grants, groups } = covering(statements("CPr"), ...request);
    const permitted = pathsTo(grants.filter(isPermit));
    const denied = pathsTo(
      grants,
      [...new Set(permitted.nodes)].filter((node) => node.type === "P"),
    );
    return shown(request.flat(), [permitted, denied, groups([...permitted.statements, ...denied.statements])]);
  }
  const who = asked("principal", first).slice(0, 1);
  if (question === "categories") return shown(who, who.map(categoriesOver));
  if (question === "what-can") return shown(who, [pathsTo(statements("CPr"), who)]);
  if (question === "obligations") {
    const duties = who.flatMap((node) => along(node, "DP", "down"));
    return shown(who, [pathsTo(statements("CO"), who), { nodes: duties }]);
  }
  const request = [asked("action", second), asked("resource", third)] as const;
  const { grants, groups } = covering(statements("CPr"), ...request);
  const paths = pathsTo(grants, who);
  const own = (kind: Kind, name: string): number => askedRegion(state, kind, name).own;
  const decision = decide(state, own("principal", first), own("action", second), own("resource", third));
  // With no path to show, the principal's categories show why there is none.
  const standing = paths.statements.length === 0 ? who.map(categoriesOver) : [];
  return shown(
    [...who, ...request.flat()],
    [paths, groups(paths.statements), ...standing],
    `, whose decision is ${decision}`,
  );
}

const isPermit = (edge: Edge): boolean => edge.get("auth") === AUTH.permit;

/** The grants that cover some of a request, and a way to select the groups through which some of them do. */
function covering(
  all: readonly Edge[],
  actions: readonly Node[],
  resources: readonly Node[],
): { grants: Edge[]; groups(used: readonly Edge[]): Selection } {
  const sides = [
    { type: "PrA", overlap: overlapOf(actions) },
    { type: "PrR", overlap: overlapOf(resources) },
  ];
  // A request's node is read once, however many categories it is granted to.
  const known = new Map<Node, Node[][]>();
  const endsFor = (grant: Edge): Node[][] => {
    const request = endsOf(grant, "CPr")[1];
    if (!known.has(request))
      known.set(
        request,
        sides.map(({ type }) => along(request, type, "up")),
      );
    return known.get(request) as Node[][];
  };
  return {
    grants: all.filter((grant) => sides.every(({ overlap }, i) => endsFor(grant)[i]?.some(overlap.has))),
    groups: (used) => ({
      nodes: sides.flatMap(({ overlap }, i) => overlap.wayTo(used.flatMap((grant) => endsFor(grant)[i] ?? []))),
    }),
  };
}
