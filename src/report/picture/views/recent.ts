import type { Node } from "../../../portgraph/elements.js";
import { counted, figure, listed } from "../../../source/wording.js";
import { along } from "./parts.js";
import { noted, restricted, type View } from "./view.js";

export const USUAL_EVENTS = 8;

const STATES = ["violated", "pending", "fulfilled"];

/** Keeps `most` duties, the violated and the pending first, with their events, and the latest `most` events. */
export function recent(view: View, most: number = USUAL_EVENTS): View {
  const [events, duties] = ["E", "D"].map((type) => view.nodes.filter((node) => node.type === type)) as [Node[], Node[]];
  const urgency = (duty: Node): number => STATES.indexOf(String(duty.get("state")));
  const shownDuties = duties.toSorted((a, b) => urgency(a) - urgency(b) || b.id - a.id).slice(0, most);
  const kept = new Set([
    ...view.pinned,
    ...events.slice(Math.max(0, events.length - most)),
    ...shownDuties.flatMap((duty) => [duty, ...along(duty, "DE", "up")]),
  ]);
  const gone = new Set([...events, ...duties].filter((node) => !kept.has(node)));
  if (gone.size === 0) return view;
  // What only the history mentions goes with the events and duties that mention it.
  const isNeeded = (node: Node): boolean => node.get("mentioned") !== true || node.neighbours().some((other) => kept.has(other));
  const part = restricted(view, (node) => !gone.has(node) && (kept.has(node) || isNeeded(node)));
  const lostEvents = events.filter((node) => gone.has(node)).length;
  const lostDuties = STATES.flatMap((state) => {
    const count = duties.filter((duty) => gone.has(duty) && duty.get("state") === state).length;
    return count > 0 ? [counted(count, `${state} duty`, `${state} duties`)] : [];
  });
  const lost = lostEvents > 0 ? [`${figure(lostEvents)} of ${counted(events.length, "event")}`] : [];
  return noted(part, `Left out: ${listed([...lost, ...lostDuties])}.`);
}
