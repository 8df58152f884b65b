import type { Source } from "../../source/source.js";
import { engineFor, type Runnable } from "../engine-choice.js";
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
    const { engine } = await engineFor(runnable, {});
    for (const test of tests) {
      results.push(runTest(test, { policy, engine, coverage }));
      done.add(test.source);
    }
  }
  return results;
}
