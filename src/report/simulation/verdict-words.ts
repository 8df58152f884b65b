// Words for a run's verdict, and for the reasons to doubt it.
import { judgesAccess } from "../../compile/judges-access.js";
import {
  DOUBTS,
  type Doubt,
  decidedNothing,
  doubted,
  doubtsOf,
  FAULTS,
  faultsOf,
  ownCounts,
  type Tally,
  verdictOf,
} from "../../simulate/summary.js";
import { counted, listed } from "../../source/wording.js";
import type { Run } from "./wording.js";

/** The reasons to doubt a run, each with the name of its count. */
export function doubtWords(run: Tally & Pick<Run, "simulation">): string[] {
  const { simulation } = run;
  const examples: Partial<Record<Doubt, () => string[]>> = {
    strangers: () => simulation.strangers(),
    neverOpened: () =>
      simulation.policy.obligations
        .filter(({ index }) => simulation.duties.totals[index]?.duties === 0)
        .map(({ name }) => name),
    unseenAttributes: () => simulation.unseenAttributes(),
    misspelt: () => simulation.misspeltSchemes().map(({ name }) => name),
  };
  const doubts = doubtsOf(run).map((name) => {
    const which = examples[name]?.();
    return `${name}: ${counted(doubted(run, name), DOUBTS[name][0], DOUBTS[name][1])}${which ? `: ${listed(which, 3)}` : ""}`;
  });
  return decidedNothing(run) ? ["no event got a decision", ...doubts] : doubts;
}

/** The names of the schemes that no event matched. */
export function idleSchemes({ simulation }: Run): string[] {
  const idle = simulation.policy.schemes.filter(({ index }) => simulation.schemeTotals[index]?.events === 0);
  return idle.map(({ name }) => name);
}

/** What follows the verdict's word. */
export function verdictWords(run: Run): string {
  const { simulation } = run;
  const summary = ownCounts(run);
  const scope = run.earlier ? " in this run" : "";
  const verdict = verdictOf(run);
  if (verdict === "breached")
    return listed(faultsOf(run).map((name) => counted(summary[name], FAULTS[name][0], FAULTS[name][1]))) + scope;
  const { policy } = simulation;
  const absent = [
    policy.obligations.length > 0 || policy.nevers.length === 0 ? ["no duty violated"] : [],
    policy.nevers.length > 0 ? ["no breach"] : [],
    judgesAccess(policy) ? ["no access denied"] : [],
  ].flat();
  const pending = summary.pending > 0 ? `; ${counted(summary.pending, "duty is", "duties are")} still pending` : "";
  const held = run.held ? `; ${counted(run.held, "event is", "events are")} left for a later run` : "";
  const found = `${listed(absent)}${scope}${pending}${held}`;
  return verdict === "clean" ? found : `${found}, but that is no all-clear`;
}
