// Runs the tests of several policies.
import type { Source } from "../../source/source.js";
import { engineFor, type Runnable } from "../engine-choice.js";
import { periodNeedingDates } from "../periods/deadlines.js";
import { SharedState } from "../shared-state.js";
import type { Coverage } from "./coverage.js";
import type { TestResult } from "./result.js";
import { runTest } from "./test-run.js";

/** Runs each file's tests once, on the first policy that holds the file. Each file must have one `Source` in all of them. */
export async function runSuites(policies: readonly Runnable[], coverage: Coverage | undefined): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const done = new Set<Source>();
  for (const runnable of policies) {
    const { policy } = runnable;
    coverage?.add(policy);
    const tests = policy.tests.filter(({ source }) => !done.has(source));
    if (tests.length === 0) continue;
    const needsDates = periodNeedingDates(policy) !== undefined;
    const { engine } = await engineFor(runnable, {});
    const shared = isWorthSharing(runnable) ? new SharedState(policy) : undefined;
    for (const test of tests) {
      results.push(runTest(test, { policy, engine, coverage, shared, needsDates }));
      done.add(test.source);
    }
  }
  return results;
}

/**
 * A state that is used again gives the same verdicts, but may name its counterexamples in another order, so a small
 * policy gets a new one for each test. So does one with `run` effects, whose graph is made anew in any case.
 */
function isWorthSharing({ policy, strategies }: Runnable): boolean {
  const size = Object.values(policy.names).reduce((sum, table) => sum + table.size, policy.grants.length);
  return strategies.size === 0 && size > 200;
}
