// The outcome of one test, for the reports.
import type { Related } from "../../source/diagnostic.js";
import type { Span } from "../../source/source.js";
import type { TestStatement } from "../../syntax/policy/ast.js";

/** What was expected and what happened, with the lines that say why. */
export interface Remark {
  readonly message: string;
  readonly span?: Span;
  readonly related?: readonly Related[];
  readonly hint?: string;
}

export interface TestResult {
  readonly test: TestStatement;
  /** A test passes when it has none. */
  readonly failures: readonly Remark[];
  readonly warnings: readonly Remark[];
}
