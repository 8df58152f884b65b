// Gives `run` and `graph` the graph that they start from.

import { PolicyGraph } from "../analysis/graph/policy-graph.js";
import { type StateOptions, stateFor } from "./policy-state.js";

export { addStateOptions as addPolicyGraphOptions } from "./policy-state.js";

/** The policy's graph; after a history, with its events and duties. */
export async function policyGraphFor(options: StateOptions): Promise<PolicyGraph> {
  const { state, run } = await stateFor(options, { keeps: "totals", engine: { keepsHistory: true } });
  return run?.simulation.engine.graph ?? new PolicyGraph(state);
}
