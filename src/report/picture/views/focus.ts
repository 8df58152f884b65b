// The views that leave things out: `--only`, `--focus` and `viewHidden`.

import { along, endsOf } from "../../../analysis/graph/typing.js";
import type { Edge, Element, Node } from "../../../portgraph/elements.js";
import { CbacoError } from "../../../source/error.js";
import { nfc } from "../../../source/normal-form.js";
import { nearest } from "../../../source/suggest.js";
import { counted, listed, quoted } from "../../../source/wording.js";
import { colourOf } from "../marks.js";
import {
  categoriesOver,
  closure,
  isStatement,
  membersUnder,
  overlapOf,
  pathsTo,
  type Selection,
  selected,
} from "./paths.js";
import { noted, restricted, type View } from "./view.js";

const PREFIXES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    principal: "P",
    category: "C",
    action: "A",
    resource: "R",
    obligation: "O",
    scheme: "G",
    never: "N",
  }),
);

/** One of the paper's two subgraphs. */
export function only(view: View, part: "permissions" | "obligations"): View {
  const [other, order, statement] =
    part === "permissions" ? ["obligation", "auth", "CO"] : ["permission", "obl", "CPr"];
  const outside = new Set([other, "neither", ...(part === "permissions" ? ["now"] : [])]);
  const shown = restricted(
    view,
    (node) => !outside.has(view.tone(node)) || view.pinned.has(node),
    (edge) => (edge.type === "CC" ? edge.get(order) === true : edge.type !== statement),
  );
  return noted(shown, `Only the ${part} are shown.`);
}

/** Leaves out what the visualisation rules hid. */
export function unhidden(view: View): View {
  const isShown = (element: Element): boolean => element.get("viewHidden") !== true;
  const shown = restricted(view, isShown, isShown);
  const [nodes, edges] = [view.nodes.length - shown.nodes.length, view.edges.length - shown.edges.length];
  return nodes + edges === 0
    ? view
    : noted(shown, `Hidden by \`viewHidden\`: ${counted(nodes, "node")} and ${counted(edges, "edge")}.`);
}

/** Says so if a `viewColor` is no colour. */
export function withColoursChecked(view: View): View {
  const isOdd = (element: Element): boolean => element.attributes.has("viewColor") && !colourOf(element);
  const odd = view.nodes.find(isOdd) ?? view.edges.find(isOdd);
  if (!odd) return view;
  const colour = quoted(String(odd.get("viewColor")));
  return noted(view, `The \`viewColor\` ${colour} is not drawn: write a name from CSS, or \`#rrggbb\`.`);
}

/** The nodes with these names, and all that bears on them. */
export function focused(view: View, names: readonly string[]): View {
  const nodes = names.flatMap((name) => named(view, nfc(name)));
  const statements = view.edges.filter(isStatement);
  const obligations = view.nodes.filter(({ type }) => type === "O");
  const selections = nodes.flatMap((node) => around(node, statements, obligations));
  return noted(selected(view, nodes, selections), `Only what bears on ${listed(names.map(quoted))} is shown.`);
}

/** A name that the policy only covers stands for the closest pattern above it. */
function named(view: View, text: string): Node[] {
  const nameOf = (node: Node): string => String(node.get("ent") ?? node.key);
  const exact = view.nodes.filter((node) => nameOf(node) === text);
  if (exact.length > 0) return exact;
  const [, prefix = "", rest = ""] = /^(\w+):(.*)$/s.exec(text) ?? [];
  const type = PREFIXES.get(prefix);
  const [name, candidates] = type ? [rest, view.nodes.filter((node) => node.type === type)] : [text, view.nodes];
  // A bare `*` covers every slip of the finger, so it counts only when the kind is given.
  const covers = (node: Node): boolean =>
    node.get("pattern") === true && name.startsWith(nameOf(node).slice(0, -1)) && (nameOf(node) !== "*" || !!type);
  const patterns = candidates.filter(covers).sort((a, b) => nameOf(b).length - nameOf(a).length);
  const found = candidates.find((node) => nameOf(node) === name) ?? patterns[0];
  if (found) return [found];
  const meant = nearest(name, candidates.map(nameOf));
  throw new CbacoError(`the graph has ${type ? `no ${prefix}` : "nothing"} called ${quoted(name)}`, {
    hint: meant
      ? `did you mean ${quoted(meant)}?`
      : "name a principal, category, action, resource, obligation or scheme",
  });
}

function around(node: Node, statements: readonly Edge[], allObligations: readonly Node[]): Selection[] {
  const about = (targets: ReadonlySet<Node>): Selection =>
    pathsTo(statements.filter((edge) => targets.has(endsOf(edge, edge.type)[1])));
  const from = (nodes: Iterable<Node>, type: string): Node[] => [...nodes].flatMap((each) => along(each, type, "down"));
  switch (node.type) {
    case "P":
      return [
        pathsTo(statements, [node]),
        categoriesOver(node),
        { nodes: [...from([node], "DP"), ...from([node], "EP")] },
      ];
    case "C":
      return [pathsTo(statements, [node]), categoriesOver(node), membersUnder(node)];
    case "A":
    case "R": {
      const overlap = overlapOf([node]);
      const type = `Pr${node.type}`;
      const isOver = (request: Node): boolean => along(request, type, "up").some(overlap.has);
      // No statement leads to an obligation on anyone, or to one on a family that is not in use.
      const targets = statements.map((edge) => endsOf(edge, edge.type)[1]).concat(allObligations);
      const requestsOf = (target: Node): Node[] => (target.type === "O" ? along(target, "OPr", "up") : [target]);
      const found = new Set(targets.filter((target) => requestsOf(target).some(isOver)));
      const ends = [...found].flatMap(requestsOf).flatMap((request) => along(request, type, "up"));
      return [about(found), { nodes: [...found, ...overlap.wayTo(ends), ...from([node], `E${node.type}`)] }];
    }
    case "G": {
      const general = closure([node], (each) => along(each, "GG", "up"));
      const special = closure([node], (each) => along(each, "GG", "down"));
      const obligations = new Set(from(general, "OG"));
      return [
        about(obligations),
        { nodes: [...general, ...special, ...obligations, ...from(general, "NG"), ...from(special, "EG")] },
      ];
    }
    case "O":
      return [about(new Set([node]))];
    default:
      return [about(new Set([node])), { nodes: node.neighbours() }];
  }
}
