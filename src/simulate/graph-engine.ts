// The engines that hold a port graph: the monitor for a policy with `run` effects, and the rewriting engine.

import { FlowBack } from "../analysis/graph/flow-back.js";
import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import { HISTORY_TYPES } from "../analysis/graph/vocabulary.js";
import type { GraphJson } from "../portgraph/graph-json.js";
import { standardScript } from "../rewrite/scripts.js";
import { Session, type UpdateFunction } from "../rewrite/session.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import type { Strategy } from "../syntax/strategy/script.js";
import { type Engine, type EngineMaker, monitorAlone, type RunContext } from "./engine.js";
import { Monitor } from "./monitor.js";
import { GraphEffects } from "./reactions/graph-effects.js";
import { Driver } from "./rewriting/driver.js";
import type { DutyKeys } from "./rewriting/duty-nodes.js";
import { seesHistory } from "./rewriting/sees-history.js";
import type { Store } from "./store/store.js";

export interface EngineRequest {
  /** The monitor by default. It gives way whenever the run `showsHistory`. */
  readonly tracker?: "monitor" | "rewrite";
  /** What the policy's `run` effects name. */
  readonly strategies: ReadonlyMap<string, Strategy>;
  /** Replaces the standard strategy. */
  readonly strategy?: Strategy;
  /** Gives a fresh sink each time that the history is read from its start. */
  trace?(): TraceSink;
  /** The graph is to be shown, so every event and duty stays in it. */
  readonly keepsHistory?: boolean;
  readonly maxSteps?: number;
}

/** Whether anything but the standard rules looks at events and duties. They then stay in the graph, with every field. */
export function showsHistory({ strategies, strategy, trace, keepsHistory }: EngineRequest): boolean {
  return keepsHistory === true || (strategy ?? trace) !== undefined || [...strategies.values()].some(seesHistory);
}

/** An engine with the interpreter in it: for `run` effects, and if asked or needed for the duties too. */
export function graphEngine(request: EngineRequest): EngineMaker {
  const make = request.tracker === "rewrite" || showsHistory(request) ? rewriting : monitoring;
  return (context) => make(context, request);
}

function monitoring(context: RunContext, { strategies, maxSteps }: EngineRequest): Engine {
  if (strategies.size === 0) return monitorAlone(context);
  const { state, store } = context;
  const saved = loadGraph(store, false);
  const view = new PolicyGraph(state, saved?.graph);
  const session = new Session(view.graph, { maxSteps });
  if (saved) session.randomState = saved.random;
  return {
    tracker: new Monitor(context),
    effects: new GraphEffects(view, new FlowBack(view), session, strategies),
    save: () => saveGraph(store, view, session),
  };
}

function rewriting(context: RunContext, request: EngineRequest): Engine {
  const { state, store } = context;
  const { strategies, maxSteps } = request;
  const isOwn = request.strategy !== undefined;
  const keepsHistory = showsHistory(request);
  // The standard rules read nothing that the other tables lack.
  const isSaved = isOwn || strategies.size > 0;
  const saved = isSaved ? loadGraph(store, keepsHistory) : undefined;
  const view = new PolicyGraph(state, saved?.graph);
  const flowBack = new FlowBack(view);
  flowBack.checksHistory = isOwn;
  const driver = new Driver(context, {
    view,
    flowBack,
    strategy: request.strategy ?? (standardScript().strategy("processEvent") as Strategy),
    isStandard: !isOwn,
    keepsHistory,
    dutyKeys: saved?.duties,
    session: (updates: ReadonlyMap<string, UpdateFunction>) =>
      new Session(view.graph, { maxSteps, updates, trace: request.trace?.() }),
  });
  const { session } = driver;
  if (saved) session.randomState = saved.random;
  return {
    tracker: driver,
    effects: new GraphEffects(view, flowBack, session, strategies),
    graph: view,
    changesPolicy: isOwn,
    save: isSaved ? () => saveGraph(store, view, session, keepsHistory ? driver.duties.keys() : undefined) : undefined,
    finish: () => session.finish(),
  };
}

/** What users' rules can read, and the store's other tables lack. */
interface SavedGraph {
  readonly graph: GraphJson;
  readonly random: number;
  /** Present if the graph holds the events and duties. */
  readonly duties: DutyKeys | undefined;
  /** How many events the run had taken. */
  readonly events: number;
}

function saveGraph(store: Store, view: PolicyGraph, { randomState }: Session, duties?: DutyKeys): void {
  const graph = duties ? view.save() : withoutHistory(view.save());
  store.graph.set("saved", { graph, random: randomState, duties, events: store.counts.events } satisfies SavedGraph);
}

/** None if an engine with no graph has taken events since it was saved. */
function loadGraph(store: Store, keepsHistory: boolean): SavedGraph | undefined {
  const saved = store.graph.get("saved") as SavedGraph | undefined;
  if (saved?.events !== store.counts.events) return undefined;
  return keepsHistory || !saved.duties ? saved : { ...saved, graph: withoutHistory(saved.graph), duties: undefined };
}

function withoutHistory(graph: GraphJson): GraphJson {
  const nodes = graph.nodes.filter(({ type }) => !HISTORY_TYPES.has(type));
  const position = nodes.map(({ id }) => id);
  const kept = new Set(position);
  const edges = graph.edges.filter(({ from, to }) => kept.has(from.node) && kept.has(to.node));
  return { ...graph, nodes, edges, position, banned: [] };
}
