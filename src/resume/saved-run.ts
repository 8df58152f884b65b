// Turns a simulation into what a state file holds, and back.
import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import type { Policy } from "../compile/policy.js";
import { type Bookmark, NOTHING_READ } from "../history/resume/bookmark.js";
import type { GraphJson } from "../portgraph/graph-json.js";
import type { Warning } from "../simulate/records/warnings.js";
import type { Simulation } from "../simulate/simulation.js";
import { stateFrom } from "../simulate/store/policy-changes.js";
import { type Dump, Store } from "../simulate/store/store.js";
import type { Summary } from "../simulate/summary.js";
import { counted, listed, quoted } from "../source/wording.js";
import { rulesOf } from "./policy-edits.js";
import type { SavedRun } from "./state-format.js";

export function savedRun(simulation: Simulation, reading: Bookmark, reminded: SavedRun["reminded"]): SavedRun {
  const { policy } = simulation;
  const store = simulation.dump();
  const graph = (simulation.store.graph.get("saved") as { graph: GraphJson } | undefined)?.graph;
  const rules = rulesOf(policy, !graph ? "none" : holdsMore(graph, policy, store) ? "marked" : "plain");
  const isPending = ([order]: SavedRun["reminded"][number]): boolean =>
    simulation.store.duties.get(order)?.state === "pending";
  return { rules, store, reading, reminded: reminded.filter(isPending) };
}

/** Of a history that has had no event yet. */
export function unbegunRun(policy: Policy): SavedRun {
  const store = { counts: {}, progress: {}, tables: {} };
  return { rules: rulesOf(policy, "none"), store, reading: NOTHING_READ, reminded: [] };
}

/** The summary of the history before this run. Call it before the first event. */
export function summaryBefore(simulation: Simulation): Summary | undefined {
  const { from } = simulation.options;
  if (from?.counts.events === undefined) return undefined;
  // An edit to the policy may have broken an assertion just now, and that is this run's finding.
  return { ...simulation.summary(), ...from.counts };
}

/** Held events have only the attributes that the policy tested when they were read. If it now tests more, that is a doubt. */
export function doubtHeldEvents(simulation: Simulation, { unjudged }: Bookmark): Warning[] {
  const lacking = simulation.policy.eventAttributes.filter(({ name }) => !unjudged.attributes.includes(name));
  const count = unjudged.held.length + unjudged.waiting.length;
  if (lacking.length === 0 || count === 0) return [];
  simulation.store.counts.unreadable += count;
  const names = listed(lacking.map(({ name }) => quoted(name)));
  const message = `${counted(count, "held event was", "held events were")} read before the policy tested ${names}, and will be judged without that`;
  return [{ count: "unreadable", message, hint: "before such an edit, run once with no --lateness and no --now" }];
}

/** Whether a graph has nodes, edges or attributes that one built from the store would lack. */
function holdsMore(graph: GraphJson, policy: Policy, { tables: { policyChanges = [] } }: Dump): boolean {
  const store = Store.load(policy, { counts: {}, progress: {}, tables: { policyChanges } });
  const built = new Set(partsOf(new PolicyGraph(stateFrom(policy, store, false)).save()));
  return partsOf(graph).some((part) => !built.has(part));
}

/** A `Pr` node that nothing is granted on outlasts its grants, and is no loss. */
function partsOf({ nodes, edges }: GraphJson): string[] {
  const names = new Map(nodes.map(({ id, type, ent }) => [id, `${type} ${ent}`]));
  const sorted = (attributes: object = {}): unknown => Object.entries(attributes).sort();
  const parts = [
    ...nodes.flatMap(({ id, type, attributes }) =>
      type === "Pr" && !attributes ? [] : [[names.get(id), sorted(attributes)]],
    ),
    ...edges.flatMap(({ type, aux, from, to, attributes }) =>
      /^Pr[AR]$/.test(type) && !aux && !attributes
        ? []
        : [[type, aux, [names.get(from.node), names.get(to.node)].sort(), sorted(attributes)]],
    ),
  ];
  return parts.map((part) => JSON.stringify(part));
}
