import type { Coverage } from "../../simulate/testing/coverage.js";
import type { TestResult } from "../../simulate/testing/result.js";

/** What a run of `test` found. */
export interface Tested {
  readonly results: readonly TestResult[];
  readonly coverage: Coverage | undefined;
}

export function failedIn(results: readonly TestResult[]): number {
  return results.filter(({ failures }) => failures.length > 0).length;
}
