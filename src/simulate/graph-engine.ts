import { FlowBack } from "../analysis/graph/flow-back.js";
import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import type { GraphJson } from "../portgraph/graph-json.js";
import { standardScript } from "../rewrite/scripts.js";
import { Session, type UpdateFunction } from "../rewrite/session.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import type { Strategy } from "../syntax/strategy/script.js";
import { type Engine, type EngineMaker, monitorAlone, type RunContext } from "./engine.js";
import { Monitor } from "./monitor.js";
import { GraphEffects } from "./reactions/graph-effects.js";
import { Driver } from "./rewriting/driver.js";
import { seesHistory } from "./rewriting/sight.js";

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
  const view = new PolicyGraph(state, store.graph.get("graph") as GraphJson | undefined);
  const session = new Session(view.graph, { maxSteps });
  session.randomState = (store.graph.get("random") as number | undefined) ?? session.randomState;
  return {
    tracker: new Monitor(context),
    effects: new GraphEffects(view, new FlowBack(view), session, strategies),
    save() {
      store.graph.set("graph", view.save());
      store.graph.set("random", session.randomState);
    },
  };
}

function rewriting(context: RunContext, request: EngineRequest): Engine {
  const { strategies, maxSteps } = request;
  const view = new PolicyGraph(context.state);
  const flowBack = new FlowBack(view);
  const isOwn = request.strategy !== undefined;
  flowBack.checksHistory = isOwn;
  const driver = new Driver(context, {
    view,
    flowBack,
    strategy: request.strategy ?? (standardScript().strategy("processEvent") as Strategy),
    isStandard: !isOwn,
    keepsHistory: showsHistory(request),
    session: (updates: ReadonlyMap<string, UpdateFunction>) =>
      new Session(view.graph, { maxSteps, updates, trace: request.trace?.() }),
  });
  const { session } = driver;
  return {
    tracker: driver,
    effects: new GraphEffects(view, flowBack, session, strategies),
    graph: view,
    changesPolicy: isOwn,
    finish: () => session.finish(),
  };
}
