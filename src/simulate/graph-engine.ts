import { FlowBack } from "../analysis/graph/flow-back.js";
import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import { standardScript } from "../rewrite/scripts.js";
import { Session, type UpdateFunction } from "../rewrite/session.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import type { Strategy } from "../syntax/strategy/script.js";
import type { Engine, EngineMaker, Workshop } from "./engine.js";
import { Monitor } from "./monitor/monitor.js";
import { Reactor } from "./reactions/reactor.js";
import { Driver } from "./rewriting/driver.js";
import { seesHistory } from "./rewriting/sight.js";

/** A sparse graph holds nothing that the state lacks, so it is begun afresh before it grows large. */
const EVENTS_ON_A_SPARSE_GRAPH = 100;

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

/** An engine with the interpreter in it: for reactions, and if asked or needed for the duties too. */
export function graphEngine(request: EngineRequest): EngineMaker {
  const make = request.tracker === "rewrite" || showsHistory(request) ? rewriting : monitoring;
  return (workshop) => make(workshop, request);
}

function monitoring(workshop: Workshop, { strategies, maxSteps }: EngineRequest): Engine {
  const extent = strategies.size > 0 ? "whole" : "sparse";
  const fresh = (): Reactor => {
    const view = new PolicyGraph(workshop.state, extent);
    const session = new Session(view.graph, { maxSteps });
    return new Reactor(workshop, { view, session, strategies, flowBack: new FlowBack(view) });
  };
  let reactor = fresh();
  let uses = 0;
  return {
    tracker: new Monitor(workshop),
    react(firings, event) {
      if (extent === "sparse" && ++uses % EVENTS_ON_A_SPARSE_GRAPH === 0) reactor = fresh();
      reactor.react(firings, event);
    },
  };
}

function rewriting(workshop: Workshop, request: EngineRequest): Engine {
  const { strategies, maxSteps } = request;
  const view = new PolicyGraph(workshop.state, "whole");
  const flowBack = new FlowBack(view);
  const isOwn = request.strategy !== undefined;
  flowBack.checksHistory = isOwn;
  const driver = new Driver(workshop, {
    view,
    flowBack,
    strategy: request.strategy ?? (standardScript().strategy("processEvent") as Strategy),
    isStandard: !isOwn,
    keepsHistory: showsHistory(request),
    session: (updates: ReadonlyMap<string, UpdateFunction>) =>
      new Session(view.graph, { maxSteps, updates, trace: request.trace?.() }),
  });
  const { session } = driver;
  const reactor = new Reactor(workshop, { view, session, strategies, flowBack });
  return {
    tracker: driver,
    react: (firings, event) => reactor.react(firings, event),
    graph: view,
    changesPolicy: isOwn,
    finish: () => session.finish(),
  };
}
