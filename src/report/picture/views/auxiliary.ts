// The view for `--aux`.

import type { Node } from "../../../portgraph/elements.js";
import { mainOf, standardScript } from "../../../rewrite/scripts.js";
import { Session } from "../../../rewrite/session.js";
import { CbacoError } from "../../../source/error.js";
import { figure } from "../../../source/wording.js";
import { graphOf, type View } from "./view.js";

const MOST_STEPS = 200_000;

/** Runs the standard auxiliary rules on a copy of a view that has nothing folded. */
export function withAuxiliary(view: View): View {
  const graph = graphOf(view);
  const originals = new Map(graph.nodes.toArray().map((copy, i) => [copy, view.nodes[i] as Node]));
  const strategy = mainOf(standardScript(), "std", "closeAll");
  try {
    new Session(graph, { maxSteps: MOST_STEPS }).run(strategy);
  } catch (error) {
    if (!(error instanceof CbacoError)) throw error;
    throw new CbacoError(`this view has too many auxiliary edges; at most ${figure(MOST_STEPS)} are added`, {
      hint: "narrow it with --focus or --query",
    });
  }
  const nodes = [...originals.keys()];
  const original = (copy: Node): Node => originals.get(copy) as Node;
  return {
    ...view,
    nodes,
    edges: graph.edges.toArray(),
    pinned: new Set(nodes.filter((node) => view.pinned.has(original(node)))),
    tone: (node) => view.tone(original(node)),
  };
}
