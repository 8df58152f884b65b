/** The words that start a statement. */
export const STATEMENT_WORDS: readonly string[] = [
  ...["include", "use", "action", "resource", "category", "principal", "permit", "ban", "forbid"],
  ...["event", "obligation", "on", "assert", "test"],
];

/** The words that start a line of an `on` block. */
export const EFFECT_WORDS: readonly string[] = [
  "assign",
  "unassign",
  "set",
  "permit",
  "ban",
  "forbid",
  "revoke",
  "run",
];

/** The words that start a line of a `test` block. */
export const TEST_WORDS: readonly string[] = ["at", "expect"];

/** A line that starts with one of these goes on with the statement above it. */
export const CONTINUING_WORDS: ReadonlySet<string> = new Set(["where", "and", "or", "after", "before", "within", "by"]);
