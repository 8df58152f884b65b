import { FlowBack } from "../analysis/graph/flow-back.js";
import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import { Session } from "../rewrite/session.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { CbacoError } from "../source/error.js";
import type { Strategy } from "../syntax/strategy/script.js";
import type { EngineMaker } from "./engine.js";
import { Monitor } from "./monitor/monitor.js";
import { Reactor } from "./reactions/reactor.js";

export interface EngineRequest {
  readonly tracker: "monitor" | "rewrite";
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

/** An engine with the interpreter in it: for reactions, and if asked for the duties too. */
export function graphEngine(request: EngineRequest): EngineMaker {
  const { strategies, maxSteps } = request;
  if (request.tracker === "rewrite") throw new CbacoError("the `rewrite` engine is not built yet");
  return (workshop) => {
    const view = new PolicyGraph(workshop.state, strategies.size > 0 ? "whole" : "sparse");
    const session = new Session(view.graph, { maxSteps, trace: request.trace?.() });
    const reactor = new Reactor(workshop, { view, session, strategies, flowBack: new FlowBack(view) });
    return { tracker: new Monitor(workshop), react: (firings, event) => reactor.react(firings, event) };
  };
}
