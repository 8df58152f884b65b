import type { Policy } from "../compile/policy.js";
import { runEffects } from "../compile/run-effects.js";
import { type EngineMaker, monitorAlone } from "./engine.js";
import type { EngineRequest } from "./graph-engine.js";

/** Without a `tracker`, the monitor is taken unless the run needs events or duties in the graph. */
export type EngineWishes = Partial<Omit<EngineRequest, "strategies">>;

/** A policy, and what its `run` effects name. */
export type Runnable = Pick<EngineRequest, "strategies"> & { readonly policy: Policy };

export async function engineFor(
  { policy, strategies }: Runnable,
  wishes: EngineWishes,
): Promise<{ engine: EngineMaker; inGraph: boolean }> {
  const needsGraph = wishes.strategy || wishes.trace || wishes.keepsHistory || runEffects(policy).length > 0;
  const tracker = wishes.tracker ?? (needsGraph ? "rewrite" : "monitor");
  if (tracker === "monitor" && policy.reactions.length === 0) return { engine: monitorAlone, inGraph: false };
  const { graphEngine, showsHistory } = await import("./graph-engine.js");
  const request = { ...wishes, tracker, strategies };
  return { engine: graphEngine(request), inGraph: showsHistory(request) };
}
