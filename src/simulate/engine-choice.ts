import type { Policy } from "../compile/policy.js";
import { type EngineMaker, monitorAlone } from "./engine.js";
import type { EngineRequest } from "./graph-engine.js";

/** Unless `tracker` says otherwise, the monitor is taken, but never if the run needs events or duties in the graph. */
export type EngineOptions = Partial<Omit<EngineRequest, "strategies">>;

/** A policy, and what its `run` effects name. */
export type Runnable = Pick<EngineRequest, "strategies"> & { readonly policy: Policy };

export async function engineFor(
  { strategies }: Runnable,
  options: EngineOptions,
): Promise<{ engine: EngineMaker; inGraph: boolean }> {
  const needsGraph = options.tracker === "rewrite" || options.strategy || options.trace || options.keepsHistory;
  if (!needsGraph && strategies.size === 0) return { engine: monitorAlone, inGraph: false };
  const { graphEngine, showsHistory } = await import("./graph-engine.js");
  const request = { ...options, strategies };
  return { engine: graphEngine(request), inGraph: showsHistory(request) };
}
