// Chooses which events and duties of a history to draw.

import { along } from "../../../analysis/graph/typing.js";
import type { Edge, Node } from "../../../portgraph/elements.js";
import { counted, figure, listed } from "../../../source/wording.js";
import { noted, restricted, type View } from "./view.js";

export const USUAL_EVENTS = 8;

const STATES = ["violated", "invalid", "pending", "fulfilled", "cancelled"];

const stateOf = (duty: Node): string => String(duty.get("state") ?? "other");

const SPOKEN = ["EP", "EA", "ER"];
const FEW_EVENTS = 3;

/** An event's caption names its subject, action and resource. For more than a few, the edges to those are clutter. */
export function uncluttered(view: View): View {
  if (view.nodes.filter((node) => node.type === "E").length <= FEW_EVENTS) return view;
  const pinned = ({ from, to }: Edge): boolean => view.pinned.has(from.node) || view.pinned.has(to.node);
  const edges = view.edges.filter((edge) => !SPOKEN.includes(edge.type) || pinned(edge));
  if (edges.length === view.edges.length) return view;
  return noted(
    { ...view, edges },
    "Each event's subject, action and resource are in its caption, and not drawn as edges.",
  );
}

/** Keeps `most` duties, the violated and the pending first, with their events, and the latest `most` events. */
export function recent(view: View, most: number = USUAL_EVENTS): View {
  const ofType = (type: string): Node[] => view.nodes.filter((node) => node.type === type);
  const [events, duties] = [ofType("E"), ofType("D")];
  const urgency = (duty: Node): number => STATES.indexOf(stateOf(duty));
  const ranked = duties.toSorted((a, b) => urgency(a) - urgency(b) || b.id - a.id);
  const kept = new Set([
    ...view.pinned,
    ...events.slice(Math.max(0, events.length - most)),
    ...ranked.slice(0, most).flatMap((duty) => [duty, ...along(duty, "DE", "up")]),
  ]);
  const gone = new Set([...events, ...duties].filter((node) => !kept.has(node)));
  if (gone.size === 0) return view;
  const part = restricted(view, (node) => !gone.has(node));
  const lostEvents = events.filter((node) => gone.has(node)).length;
  const states = new Map<string, number>();
  for (const duty of ranked.filter((node) => gone.has(node)))
    states.set(stateOf(duty), (states.get(stateOf(duty)) ?? 0) + 1);
  const lostDuties = [...states].map(([state, count]) => counted(count, `${state} duty`, `${state} duties`));
  const lost = lostEvents > 0 ? [`${figure(lostEvents)} of ${counted(events.length, "event")}`] : [];
  return noted(part, `Left out: ${listed([...lost, ...lostDuties])}.`);
}
