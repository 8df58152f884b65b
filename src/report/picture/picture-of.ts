// Turns a view of a graph into a picture.

import { endsOf } from "../../analysis/graph/typing.js";
import { DIRECTED_EDGES, EDGE_ENDS, grantKindOf, ROLES } from "../../analysis/graph/vocabulary.js";
import type { Edge, Node, Port } from "../../portgraph/elements.js";
import { attributeLines, captionOf, groupCaption, nameOf } from "./captions.js";
import { TONES } from "./look.js";
import { colourOf, marksOf } from "./marks.js";
import type { Picture, PictureEdge, PictureEnd, PictureNode, Stroke, Tone } from "./picture.js";
import { shortened } from "./text.js";
import { membersOf, type View } from "./views/view.js";

export function pictureOf(view: View): Picture {
  // The fewer the nodes, the more lines a stack may take to list its members.
  const room = Math.min(20, Math.max(4, Math.floor(140 / view.nodes.length)));
  return {
    nodes: view.nodes.map((node) => {
      const drawn = pictureNode(node, view.tone(node), membersOf(view, node), room);
      const remark = view.remarks?.get(node);
      return remark === undefined ? drawn : { ...drawn, detail: [...drawn.detail, remark] };
    }),
    edges: view.edges.map((edge) => pictureEdge(edge, membersOf(view, edge))),
    notes: view.notes,
  };
}

export function pictureNode(node: Node, tone: Tone, members: readonly Node[] = [node], room: number = 1): PictureNode {
  const caption = members.length > 1 ? groupCaption(node, members, room) : captionOf(node);
  const colour = colourOf(node);
  return {
    id: `n${node.id}`,
    type: node.type,
    ...caption,
    // The legend would be wrong about a node in a colour of its own.
    tone: colour === undefined || colour === TONES[tone].fill ? tone : "plain",
    colour,
    members: members.map(({ key }) => key),
    marks: marksOf(node),
  };
}

/** A policy's edge runs as its type reads, whichever way round it was added. */
export function pictureEdge(edge: Edge, members: readonly Edge[] = [edge]): PictureEdge {
  const isReversed = EDGE_ENDS.has(edge.type) && endsOf(edge, edge.type)[0] !== edge.from.node;
  const [from, to] = isReversed ? [edge.to, edge.from] : [edge.from, edge.to];
  const end = ({ node, name }: Port): PictureEnd => ({ node: `n${node.id}`, port: name });
  const ends = [from, to].map(({ node }) => shortened(nameOf(node), 120)).join(" – ");
  return {
    id: `e${edge.id}`,
    type: edge.type,
    from: end(from),
    to: end(to),
    stroke: strokeOf(edge),
    colour: colourOf(edge),
    marks: marksOf(edge),
    tooltip: [`${shortened(edge.type)} ${ends}`.trim(), ...attributeLines(edge)].join("\n"),
    members: members.map(({ key }) => key),
  };
}

const ROLE_STROKES = new Map<string, Stroke>([
  [ROLES.after, "opens"],
  [ROLES.before, "closes"],
  [ROLES.unless, "cancels"],
  [ROLES.from, "pauses"],
  [ROLES.until, "resumes"],
  [ROLES.past, "past"],
  ["late", "late"],
]);

export function strokeOf(edge: Pick<Edge, "type" | "get">): Stroke {
  const { type } = edge;
  if (edge.get("aux") === true) return "auxiliary";
  const grant = type === "CPr" ? grantKindOf(edge.get("auth")) : undefined;
  if (edge.get("partial") === true) return (grant ?? "permit") === "permit" ? "partial" : "partial-denial";
  if (grant) return grant;
  const role = type === "OG" || type === "NG" ? edge.get("ge") : type === "DE" ? edge.get("ev") : undefined;
  const stroke = type === "NG" && role === ROLES.after ? "judges" : ROLE_STROKES.get(String(role));
  if (stroke) return stroke;
  if (type === "CC" && edge.get("obl") === false) return "permissions-only";
  if (type === "CC" && edge.get("auth") === false) return "obligations-only";
  return DIRECTED_EDGES.has(type) || type === "AA" || type === "RR" ? "directed" : "plain";
}
