// The words that may start a line, for error recovery and hints.
import { LOG_FIELDS, LOG_SETTINGS, LOG_TESTS } from "./log-settings.js";

/** The words that start a statement. */
export const STATEMENT_WORDS: readonly string[] = [
  ...["include", "use", "action", "resource", "category", "principal", "permit", "ban", "forbid"],
  ...["event", "obligation", "never", "calendar", "on", "assert", "test", "log", "names"],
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

/** The words that start a line of a `log` block. */
export const LOG_WORDS: readonly string[] = [
  ...LOG_FIELDS,
  ...LOG_TESTS,
  ...["let", "split", "line", "columns"],
  ...Object.keys(LOG_SETTINGS),
];

/** The words that start a line of a `calendar` block. */
export const CALENDAR_WORDS: readonly string[] = ["zone", "open", "closed"];

/** A line that starts with one of these goes on with the statement above it. */
export const CONTINUING_WORDS: ReadonlySet<string> = new Set([
  "where",
  "and",
  "or",
  "after",
  "before",
  "within",
  "by",
  "unless",
  "paused",
]);
