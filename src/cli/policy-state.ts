import type { Command } from "commander";
import { allConflicts, conflictMessage } from "../analysis/conflicts.js";
import { PolicyState } from "../analysis/state/policy-state.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { CbacoError } from "../source/error.js";
import { counted } from "../source/wording.js";
import { addHistoryOptions } from "./history-options.js";
import type { FinishedRun, RunFlags, RunSetup } from "./history-run.js";
import { addPolicyOption, type GraphOptions, graphChoice, loadPolicy } from "./policy-options.js";
import { tell } from "./streams.js";

export interface StateOptions extends GraphOptions, RunFlags {
  readonly history?: readonly string[];
}

/** `-p`, and the flags that move the policy on to a moment of a history. */
export function addStateOptions(command: Command): Command {
  addPolicyOption(command)
    .option("--history <file>", "take the state after these events; repeatable", (path, paths: string[] = []) => [
      ...paths,
      path,
    ])
    .option("--now <time>", "with --history: take the state at this time");
  return addHistoryOptions(command);
}

/** The policy as written, after a history, or in a graph file. With `always`, there is a run even if there is no history. */
export async function stateFor(
  options: StateOptions,
  setup: RunSetup & { readonly always?: boolean } = { keeps: "totals" },
): Promise<{ state: PolicyState; run?: FinishedRun; graph?: PortGraph }> {
  const { history = [], now } = options;
  if (now !== undefined && history.length === 0) {
    throw new CbacoError("--now needs a history", { hint: "add `--history FILE`" });
  }
  const chosen = await graphChoice(options);
  if (chosen) {
    if (history.length > 0) {
      throw new CbacoError("a history cannot be run on a graph file", {
        hint: "make a policy of it first, with `cbaco graph --graph FILE --format cbaco`",
      });
    }
    const { graph, policy } = await (await import("./graph-file.js")).loadAsPolicy(chosen.path, chosen.rest);
    return { state: new PolicyState(policy), graph };
  }
  const loaded = await loadPolicy(options);
  if (history.length === 0 && !setup.always) return { state: new PolicyState(loaded.policy) };
  const run = await (await import("./history-run.js")).runHistory(loaded, history, options, setup);
  return { state: run.simulation.state, run };
}

export function warnOfConflicts(state: PolicyState): void {
  const conflicts = allConflicts(state);
  const [first] = conflicts;
  if (!first) return;
  const more = conflicts.length > 1 ? ` (and ${counted(conflicts.length - 1, "more conflict")})` : "";
  tell({
    severity: "warning",
    code: "conflict",
    message: `${conflictMessage(state, first)}${more}`,
    span: first.ban.origin.span,
    related: [{ span: first.permit.origin.span, message: "the permit" }],
    hint: "the answer is deny; `cbaco check` shows how both arrive",
  });
}
