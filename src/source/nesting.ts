/** For brackets in a policy or a strategy, and for JSON and XML. Their readers recurse, so the stack sets a limit. */
export const DEEPEST_NESTING = 200;
