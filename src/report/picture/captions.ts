// The text under a node, and in its tooltip.

import { durationText, NODE_TYPES } from "../../analysis/graph/vocabulary.js";
import type { Element, Node } from "../../portgraph/elements.js";
import { entry } from "../../source/multimap.js";
import { figure } from "../../source/wording.js";
import { nodeName } from "../graph-words.js";
import { kindOf } from "./look.js";
import type { PictureNode } from "./picture.js";
import { shortened, wrapped } from "./text.js";

export type Caption = Pick<PictureNode, "label" | "detail" | "status" | "tooltip">;

const MOST_LINES = 4;
const MOST_IN_TOOLTIP = 20;
const DETAIL = 30;

export function nameOf(node: Node): string {
  const [action, resource] = [node.get("action"), node.get("resource")];
  if (node.type === "Pr" && action !== undefined && resource !== undefined) return `${action} ${resource}`;
  return String(node.get("ent") ?? nodeName(node.key, undefined));
}

export function attributeLines({ attributes }: Element): string[] {
  const shown = [...attributes].filter(([name]) => name !== "ent").slice(0, MOST_IN_TOOLTIP);
  return shown.map(([name, value]) => `${shortened(name, 60)} = ${shortened(String(value), 120)}`);
}

export function captionOf(node: Node): Caption {
  const kind = NODE_TYPES.has(node.type) ? kindOf(node.type).one : shortened(node.type);
  return {
    label: wrapped(labelOf(node), 3),
    status: statusOf(node),
    detail: detailOf(node).flatMap((line) =>
      wrapped(line, node.type === "N" || node.type === "O" ? MOST_LINES : 2, DETAIL),
    ),
    tooltip: [`${kind} ${shortened(nameOf(node))}`, ...attributeLines(node)].join("\n"),
  };
}

function labelOf(node: Node): string {
  const [action, resource] = [node.get("action"), node.get("resource")];
  if (node.type === "D" && action !== undefined)
    return `${node.get("holder") ?? "someone"} must ${action} ${resource ?? ""}`;
  return node.type === "E" && node.get("now") === true ? `${nameOf(node)} (now)` : nameOf(node);
}

function statusOf(node: Node): string | undefined {
  if (node.type === "E") return node.get("decision") === "deny" ? "denied" : undefined;
  const state = node.type === "D" ? node.get("state") : undefined;
  if (state === "pending" && node.attributes.has("pausedAt")) return "paused";
  return state === undefined ? undefined : shortened(String(state), DETAIL);
}

function detailOf(node: Node): string[] {
  const words = (...names: string[]): string => names.flatMap((name) => node.get(name) ?? []).join(" ");
  if (node.type === "O" || node.type === "N") return clausesOf(node);
  if (node.type === "E") return [words("subject", "action", "resource")];
  return NODE_TYPES.has(node.type) ? [] : attributeLines(node).slice(0, MOST_LINES);
}

/** What the edges of an obligation or a `never` rule do not show. */
function clausesOf(node: Node): string[] {
  const [holders, within] = [node.get("holders"), node.get("within")];
  const clauses = {
    on: holders === "any" ? "any one member" : holders === "anyone" ? holders : undefined,
    except: node.get("except"),
    where: node.get("condition"),
    unless: node.get("exception"),
    within: typeof within === "number" ? durationText(within) : node.get("period"),
    by: node.get("by"),
  };
  return Object.entries(clauses).flatMap(([word, text]) =>
    text === undefined ? [] : `${word} ${text}`.replace(/\s+/g, " "),
  );
}

/** A group lists its members if they fit in `room` lines. Otherwise it gives their number, and the first. */
export function groupCaption(group: Node, members: readonly Node[], room: number): Caption {
  const names = members.slice(0, MOST_IN_TOOLTIP).map((node) => shortened(nameOf(node), 120));
  const more = members.length - names.length;
  const tooltip = [nameOf(group), ...names, ...(more > 0 ? [`and ${figure(more)} more`] : [])].join("\n");
  const listed = members.length > 5 * room ? [] : members;
  const lines = group.type === "Pr" ? requestLines(listed) : [listed.map(nameOf).join(", ")];
  const label = lines.flatMap((line) => wrapped(line, room + 1, DETAIL + room));
  if (label.length > 0 && label.length <= room && !label.some((line) => line.includes("…")))
    return { label, detail: [], tooltip };
  return { label: [nameOf(group)], detail: [`${shortened(names[0] ?? "", DETAIL - 3)}, …`], tooltip };
}

/** "read, write record/*": a line for each resource. */
function requestLines(requests: readonly Node[]): string[] {
  const actions = new Map<string, string[]>();
  for (const node of requests) {
    entry(actions, String(node.get("resource") ?? nameOf(node)), () => []).push(String(node.get("action") ?? ""));
  }
  return [...actions].map(([resource, names]) => `${names.join(", ")} ${resource}`.trim());
}
