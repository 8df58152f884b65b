import type { SourceFiles } from "../../compile/includes.js";
import type { Policy } from "../../compile/policy.js";
import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { monitorAlone } from "../engine.js";
import type { Coverage } from "./coverage.js";
import type { TestResult } from "./result.js";
import { runTest } from "./test-run.js";

/** Runs each file's tests once, on the first policy that holds the file. Each file must have one `Source` in all of them. */
export async function runSuites(
  policies: readonly Policy[],
  _files: SourceFiles,
  coverage: Coverage | undefined,
): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const done = new Set<Source>();
  for (const policy of policies) {
    coverage?.add(policy);
    const tests = policy.tests.filter(({ source }) => !done.has(source));
    if (tests.length === 0) continue;
    if (policy.reactions.length > 0) throw new CbacoError("tests cannot run reactions yet");
    const bed = { policy, coverage, engine: monitorAlone };
    for (const test of tests) {
      results.push(runTest(test, bed));
      done.add(test.source);
    }
  }
  return results;
}
